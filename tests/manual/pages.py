"""README.md and the pages under docs/, as the pieces that can be checked."""
import re
from dataclasses import dataclass
from pathlib import Path

from markdown_it import MarkdownIt

ROOT = Path(__file__).resolve().parents[2]
# What a code block may be marked as. One that is only indented is `sh`, and `text` is a drawing.
BLOCK_KINDS = {'sh', 'console', 'rondo', 'scl', 'band', 'cpp', 'cmake', 'text'}


@dataclass
class Piece:
    page: Path
    line: int
    kind: str  # a block's, or `span` for code within a line, `link`, `caption`, `heading` or `row`
    text: str
    cells: dict = None  # of a row, by the columns' headings

    @property
    def place(self):
        return f'{self.page.relative_to(ROOT)}:{self.line}'


def plain(inline):
    return ''.join(child.content for child in inline.children)


def pieces_in_line(inline):
    for child in inline.children:
        if child.type == 'code_inline':
            yield 'span', child.content
        elif child.type == 'link_open':
            yield 'link', child.attrs['href']
        elif child.type == 'image':
            yield 'link', child.attrs['src']
            yield 'caption', child.content


def pieces_of(page):
    tokens = MarkdownIt().enable('table').parse(page.read_text())
    line, headings, cells = 0, [], []
    for before, token in zip([None, *tokens], tokens):
        line = token.map[0] + 1 if token.map else line
        if token.type == 'fence':
            kind = token.info.strip()
            yield Piece(page, line, kind if kind in BLOCK_KINDS else 'unknown', token.content)
        elif token.type == 'code_block':
            yield Piece(page, line, 'sh', token.content)
        elif token.type == 'table_open':
            headings = []
        elif token.type == 'tr_close' and cells:
            yield Piece(page, line, 'row', ' | '.join(cell.content for cell in cells), dict(zip(headings, cells)))
            cells = []
        elif token.type == 'inline':
            yield from (Piece(page, line, kind, text) for kind, text in pieces_in_line(token))
            if before.type == 'heading_open':
                yield Piece(page, line, 'heading', plain(token))
            elif before.type == 'th_open':
                headings.append(plain(token))
            elif before.type == 'td_open':
                cells.append(token)


PAGES = [ROOT / 'README.md', *sorted((ROOT / 'docs').rglob('*.md'))]
PIECES = [piece for page in PAGES for piece in pieces_of(page)]


def pieces(*kinds):
    return [piece for piece in PIECES if piece.kind in kinds]


def rows(*headings):
    """The rows of the tables that have just these columns, of which there must be some."""
    found = [row for row in pieces('row') if tuple(row.cells) == headings]
    assert found, f'no table has the columns {headings}'
    return found


def spans_in(cell):
    return [child.content for child in cell.children if child.type == 'code_inline']


def numbers_in(cell):
    return [float(number) for number in re.findall(r'-?[\d.]*\d', re.sub(r',(?=\d{3})', '', plain(cell)).replace('−', '-'))]
