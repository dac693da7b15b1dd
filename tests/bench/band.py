"""The General MIDI band: its programs and its speed, beside FluidSynth with the FluidR3 sound font."""
import re
import sys
import tempfile
import warnings
from pathlib import Path

import numpy as np
from scipy import signal
from scipy.io import wavfile

from timing import HERE, RONDO, cpu_seconds, output_of

sys.path += [str(HERE.parent / folder) for folder in ('band', 'models', 'effects')]
import programs as band
import rig
from notes import midi_file

rig.RONDO = RONDO
FONT = '/usr/share/sounds/sf2/FluidR3_GM.sf2'
SONGS = Path('/usr/share/games/openttd/baseset/openmsx')
MAP = HERE.parent.parent / 'instruments/general-midi.band'
OVERALL = 3  # dB by which the band is louder than FluidSynth at its default gain


def fluidsynth(song, output, *flags):
    return ['fluidsynth', '-niq', *flags, '-r', str(rig.RATE), '-O', 'float', '-F', output, FONT, song]


def dry_reference(messages):
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings():
        warnings.simplefilter('ignore')
        song, output = Path(folder) / 'song.mid', Path(folder) / 'song.wav'
        song.write_bytes(midi_file(messages))
        output_of(*fluidsynth(song, output, '-R0', '-C0'))
        return wavfile.read(output)[1].astype(float)


def loudness(sound):
    """In dB, with the K weighting of ITU-R BS.1770 at 48 kHz."""
    shelf = [1.53512485958697, -2.69169618940638, 1.19839281085285, 1, -1.69065929318241, 0.73248077421585]
    high_pass = [1, -2, 1, 1, -1.99004745483398, 0.99007225036621]
    return rig.db(rig.rms(signal.sosfilt([shelf, high_pass], sound, axis=0)))


def loudness_gaps(program):
    """Ours less the font's, for each of its keys."""
    keys = list(range(35, 82)) if program.is_kit else program.keys(11)[1:-1]
    messages = program.scale(keys, 96)
    ours, theirs = (band.held_notes(sound, len(keys))
                    for sound in (band.band(messages, '--reverb', 0), dry_reference(messages)))
    return np.array([loudness(a) - loudness(b) - OVERALL for a, b in zip(ours, theirs) if rig.rms(b) > 1e-7])


def levels(options):
    text, means, worst = MAP.read_text(), [], []
    for program in band.programs():
        gaps = loudness_gaps(program)
        gap = gaps.mean()
        print(f'{program.name:32} {gap:+5.1f} dB; keys from {gaps.min():+5.1f} to {gaps.max():+5.1f}', flush=True)
        means.append(abs(gap))
        worst += list(np.abs(gaps)) if program.is_pitched else []
        text = text.replace(program.line, re.sub(r'trim:(\S+)dB +', string=program.line, repl=lambda
                                                 trim: f'trim:{float(trim[1]) - gap:+.1f}dB'.ljust(13)))
    print(f'worst program: {max(means):.1f} dB; pitched notes within 4 dB: {np.mean(np.array(worst) <= 4):.0%}')
    if options.write_trims:
        MAP.write_text(text)


def pitches(_):
    errors, undertones = [], []
    for program in filter(lambda program: program.is_pitched, band.programs()):
        keys = program.keys(128)
        sounds = band.held_notes(band.band(program.scale(keys), '--reverb', 0), len(keys))
        cents, under = np.array([band.pitch_and_undertone(*pair) for pair in zip(sounds, keys)]).T
        errors += list(np.abs(cents))
        undertones += list(under) if program.is_blown_or_bowed else []
        print(f'{program.name:32} {np.abs(cents).max():4.1f} cents on key {keys[np.abs(cents).argmax()]}'
              + program.is_blown_or_bowed * f'; {under.max():.0f} dB under key {keys[under.argmax()]}', flush=True)
    print(f'{len(errors)} notes: median {np.median(errors):.2f} cents, worst {max(errors):.1f}; '
          f'strongest tone under a blown or bowed note {max(undertones):.0f} dB')


def processor_seconds(command):
    before = cpu_seconds()
    output_of(*command)
    return cpu_seconds() - before


def songs(options):
    rows = []
    print(f'{"":28} render, times FluidSynth   live: share of a core, ms to start')
    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder) / 'song.wav'
        for song in map(Path, options.midi or sorted(SONGS.glob('*.mid'))):
            speed = processor_seconds(fluidsynth(song, output)) / processor_seconds(
                [RONDO, 'render', song, '--format', 'float', '-o', output])
            live = output_of(RONDO, 'bench', song, '--live', '--block', 256)
            rows.append((speed, 1e-9 * rig.RATE * float(re.search(r'([\d.]+) ns', live)[1]),
                         float(re.search(r'([\d.]+) ms', live)[1])))
            print('{:28.28} {:24.2f} {:23.1%} {:12.0f}'.format(song.stem, *rows[-1]), flush=True)
    for name, figure in ('least', np.min), ('median', np.median), ('most', np.max):
        print('{:28} {:24.2f} {:23.1%} {:12.0f}'.format(name, *figure(rows, axis=0)))
