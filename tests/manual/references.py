"""Follows what the manual points to: pages, headings, files and options."""
import re
from functools import partial
from urllib.parse import unquote

from pages import PAGES, ROOT, pieces
from program import helps

FLAG = re.compile(r'(?<![\w-])(--[a-z][a-z-]*|-[a-z](?!\w))')
FLAGS_OF_CMAKE = {'--component'}
# The options of a command are on this page, or else in command-line.md.
OWN_PAGES = {'gui': 'app.md', 'series': 'series.md', 'analyze': 'analysis.md'}


def refuse_block(_folder):
    raise AssertionError('mark this block with one of BLOCK_KINDS in tests/manual/pages.py')


def follow_link(link, _folder):
    path, _, anchor = unquote(link.text).partition('#')
    target = (link.page.parent / path).resolve() if path else link.page
    assert target.exists(), 'there is no such file'
    anchors = [re.sub(r'[^\w -]', '', heading.text.lower()).replace(' ', '-')
               for heading in pieces('heading') if heading.page == target]
    assert not anchor or anchor in anchors, 'there is no such heading'


def find_in_contents(page, _folder):
    contents = PAGES[0] if page.parent.name == 'docs' else page.parent.with_suffix('.md')
    assert any(link.page == contents and contents.parent / link.text == page
               for link in pieces('link')), f'{contents.name} omits it'


def find_path(pattern, _folder):
    assert any(ROOT.glob(pattern)) or any(ROOT.glob(pattern + '.?pp')), 'there is no such file'


def flags_of(name):
    return {flag for line in re.findall(r'^  (-\S+)', helps()[name], re.M) for flag in line.split(',')}


def find_in_manual(name, _folder):
    code = [piece.text for piece in pieces('span', 'sh') if piece.page.name in ('command-line.md', OWN_PAGES.get(name))]
    assert any(text.startswith(f'rondo {name}') for text in code), 'the manual omits the command'
    missing = flags_of(name) - set(FLAG.findall(' '.join(code)))
    assert not missing, f'the manual omits {sorted(missing)}'


def find_in_help(span, _folder):
    unknown = set(FLAG.findall(span)) - FLAGS_OF_CMAKE.union(*map(flags_of, helps()))
    assert not unknown, f'no command has {sorted(unknown)}'


def cases():
    for block in pieces('unknown'):
        yield 'blocks of no known kind', block.place, block.text, refuse_block
    for link in pieces('link'):
        if '://' not in link.text:
            yield 'links', link.place, link.text, partial(follow_link, link)
    for page in PAGES[1:]:
        yield 'pages', 'README.md', page.name, partial(find_in_contents, page)
    for span in pieces('span'):
        if re.fullmatch(r'(src|ui|tests|instruments|assets|cmake|docs|\.ci)/[\w./*-]*', span.text):
            yield 'paths', span.place, span.text, partial(find_path, span.text)
        elif re.match('--[a-z]', span.text):
            yield 'mentions of options', span.place, span.text, partial(find_in_help, span.text)
    for name in helps():
        yield 'lists of options', f'rondo {name} --help', name, partial(find_in_manual, name)
