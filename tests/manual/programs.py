"""Runs the manual's Rondo programs and scales, and holds its tables of examples to the program."""
import re
import struct
from functools import partial

from pages import ROOT, numbers_in, pieces, plain, rows, spans_in
from program import output_of


def rendered(words, folder):
    """The samples of the first 50 ms. The render must say nothing."""
    said = output_of(['rondo', 'render', *words, '--seconds', '0.05', '--format', 'double', '-o', 'a.wav'], folder)
    assert not said, said
    return [sample for sample, in struct.iter_unpack('<d', (folder / 'a.wav').read_bytes().partition(b'data')[2][4:])]


def run_program(text, folder):
    (folder / 'a.rondo').write_text(text)
    for name in re.findall(r'soundFile "(\w+\.wav)"', text):
        output_of(['sox', '-n', '-r', '44100', name, 'synth', '0.1', 'sine', '3000', 'gain', '-30'], folder)
    if re.search('^-- form: ', text, re.M):
        output_of('rondo series -f a.rondo', folder)
        return
    warnings = output_of('rondo check a.rondo', folder)
    assert not warnings, warnings
    assert 0 < max(map(abs, rendered(['a.rondo'], folder))) <= 1, 'it is silent, or it clips'


def run_scale(text, folder):
    (folder / 'a.scl').write_text(text)
    note = ['sine', '--notes', 'D4']
    assert rendered([*note, '--tuning', 'a.scl'], folder) != rendered(note, folder), 'it changes no pitch'


def compare_samples(row, folder):
    shown = numbers_in(row.cells['samples'])
    samples = rendered(['-e', *spans_in(row.cells['expression'])], folder)[:len(shown)]
    assert samples == shown, f'it gives {samples}'


def expect_faults(row, folder):
    for program in spans_in(row.cells['program']):
        (folder / 'a.rondo').write_text(program)
        said = output_of('rondo series -f a.rondo; [[ $? == 1 ]]', folder)
        assert 'a.rondo:1:' in said, said


def compare_knobs(table, _folder):
    listed = set()
    for patch, lines in re.findall(r'^(\w+) .*\n((?: .*\n)*)', output_of('rondo list'), re.M):
        for knob, *numbers in re.findall(r'(\w+)=(\S+) \((\S+) to (\S+)\)', lines):
            listed.add((patch, knob, *map(float, numbers)))
        listed |= {(patch, *choice) for choice in re.findall(r'(\w+)=(\w+) \((\w+, .*?)\)', lines)}
    shown = set()
    for row in table:
        patches, defaults = spans_in(row.cells['patch']), numbers_in(row.cells['default'])
        if not defaults:
            shown.add((*patches, *spans_in(row.cells['knob']), plain(row.cells['default']), plain(row.cells['range'])))
        for patch, default in zip(patches, defaults * len(patches)):
            shown.add((patch, *spans_in(row.cells['knob']), default, *numbers_in(row.cells['range'])))
    listed = {knob for knob in listed if knob[0] in {patch for patch, *_ in shown}}
    assert shown == listed, f'only in the table: {shown - listed}; only in `rondo list`: {listed - shown}'


def run_map(text, folder):
    (folder / 'a.band').write_text(text)
    (folder / 'mine.rondo').write_text('out = 0.1*gate*saw freq')
    said = output_of(f'rondo render {ROOT}/assets/tunes/round-trip.mid --band a.band --seconds 1 -o a.wav', folder)
    assert not said, said


def cases():
    for block in pieces('rondo'):
        yield 'programs', block.place, block.text, partial(run_program, block.text)
    for block in pieces('scl'):
        yield 'scales', block.place, block.text, partial(run_scale, block.text)
    for block in pieces('band'):
        yield 'maps', block.place, block.text, partial(run_map, block.text)
    for row in rows('expression', 'samples'):
        yield 'rows of examples', row.place, row.text, partial(compare_samples, row)
    for row in rows('program', 'fault'):
        yield 'rows of examples', row.place, row.text, partial(expect_faults, row)
    knobs = rows('patch', 'knob', 'default', 'range', 'meaning')
    yield 'tables of knobs', knobs[0].place, 'the knobs', partial(compare_knobs, knobs)
