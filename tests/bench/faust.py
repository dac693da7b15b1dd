"""The native engine beside Faust: everyday patches played live, and the first workloads."""
import re
import statistics
import struct
import tempfile
from pathlib import Path

import numpy as np
from scipy.io import wavfile

from timing import HERE, RONDO, built, timed

RATE = 48000
DOUBLES = [(f'-double {mode}', compiler) for mode in ('-scal', '-vec') for compiler in ('g++', 'clang++-16')]
FLOATS = [*((f'-single {mode}', compiler) for mode in ('-scal', '-vec') for compiler in ('g++', 'clang++-16')),
          ('-single -vec -lv 1 -vs 64 -mcd 256', 'g++')]
# workload, notes, the knob that is moved
EVERYDAY = [('fdn16', 0, 'decay'), ('plate', 0, 'decay'), ('compressor', 0, 'threshold'), ('eq10', 0, 'db3'),
            ('flanger', 0, 'depth'), ('ladder', 0, 'cutoff'), ('fir128', 0, None), ('bell50', 1, 'ring'),
            ('bell50', 6, 'ring'), ('fm6', 6, 'index'), ('wavetable', 6, 'level')]
FIRST = [('sine', 64), ('string', 64), ('flute', 64), ('filter', 0), ('reverb', 0),
         ('sine', 1), ('string', 1), ('flute', 1)]


def peer(source, flags, compiler, processor):
    sample = 'double' if '-double' in flags else 'float'
    return built(f'faust {flags} "$1/{source}" -o voice.h && echo "dsp* new_voice() {{ return new mydsp; }}" >>voice.h && '
                 f'{compiler} -std=c++17 -O3 -march={processor or "native"} -ffast-math -DFAUSTFLOAT={sample} '
                 '-include faust/dsp/dsp.h -include faust/gui/UI.h -include faust/gui/meta.h -include voice.h '
                 '"$1/faust_host.cpp" -o peer', source, 'faust_host.cpp')


def costs(commands, rounds=5):
    """For each command, nanoseconds a frame without starting or compiling, and the RMS of its first 2 s.

    The commands take turns, so that a slow spell of the machine falls on all of them."""
    def once(command, seconds):
        return timed(command(seconds), runs=1)
    lengths = [int(min(1800, max(4, 5 / max(once(each, 12)[0] - once(each, 2)[0], 1e-3)))) for each in commands]
    runs = [[(once(each, 2), once(each, 2 + length)) for each, length in zip(commands, lengths)] for _ in range(rounds)]
    results = []
    for own, length in zip(zip(*runs), lengths):
        (short, output), (long, _) = (min(side) for side in zip(*own))
        results.append((1e9 * (long - short) / (length * RATE), float(re.search(r'rms: (\S+)', output)[1])))
    return results


def fastest_peer(source, builds, processor, *words):
    best = min((peer(source, *build, processor) for build in builds), key=lambda each: timed([each, 20, *words])[0])
    return lambda seconds: [best, seconds, *words]


def bench(patch, processor, *words):
    return lambda seconds: [RONDO, 'bench', patch, '--block', 256, '--seconds', seconds, *words,
                            *(('--processor', processor) if processor else ())]


def check_levels(name, results):
    levels = [level for _, level in results]
    assert max(levels) < 1.05 * min(levels), f'{name} sounds different: RMS {levels}'


def write_input(folder):
    """Plucks on the left, and a swelling tone on the right."""
    t, noise = np.arange(96256) / RATE, np.random.default_rng(1).uniform(-1, 1, (2, 96256))
    sound = np.stack([np.exp(-6 * (t % 0.5)) * (110.1 * t % 1 - 0.5 + 0.15 * noise[0]),
                      (0.3 + 0.2 * np.sin(2 * np.pi * t)) * (1.2 * (164.9 * t % 1) - 0.6 + 0.1 * noise[1])])
    sound.tofile(folder / 'input.f64')
    wavfile.write(folder / 'input.wav', RATE, sound.T)


def write_chord(path, keys):
    """The notes start 50 ms apart, and last 2,000 s."""
    track = b''.join(bytes([50 * (n > 0), 0x90, key, 102]) for n, key in enumerate(keys)) + b'\xfa\x89'
    track += b''.join(bytes([0, 0x80, key, 0]) for key in keys) + b'\0\xff\x2f\0'
    path.write_bytes(b'MThd' + struct.pack('>IHHH', 6, 0, 1, 500) + b'MTrk' + struct.pack('>I', len(track)) + track)


def everyday(options):
    ratios = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_input(folder)
        for name, notes, knob in EVERYDAY:
            keys = [48, 52, 55, 59, 62, 65][:notes]
            write_chord(folder / 'chord.mid', keys)
            live = (HERE / 'everyday' / f'{name}.rondo', options.processor, '--live',
                    *(('--midi', folder / 'chord.mid') if notes else ('--input', folder / 'input.wav')))
            peers = [fastest_peer(f'../everyday/{name}.dsp', builds, options.processor, folder / 'input.f64', 2400, *keys)
                     for builds in (FLOATS, DOUBLES)]
            results = costs([*peers, bench(*live), *([bench(*live, '--move', knob)] if knob else [])])
            check_levels(name, results[:3])
            floats, doubles, ours, *moving = (cost for cost, _ in results)
            ratios.append(min(floats, doubles) / ours)
            print(f'{name}, {notes} notes: {ours:.1f} ns a frame, {ratios[-1]:.2f}x Faust, {doubles / ours:.2f}x its doubles'
                  + ''.join(f'; with {knob} moving, {cost / ours:.2f} times the cost' for cost in moving), flush=True)
    print(f'geometric mean {statistics.geometric_mean(ratios):.2f}, least {min(ratios):.2f}')


def faust(options):
    for name, notes in FIRST:
        keys = range(33, 33 + notes)
        patch = (HERE / 'workloads' / f'{name}.rondo', options.processor,
                 *(('--notes', '+'.join(map(str, keys)) + ':2000') if notes else ()))
        results = costs([fastest_peer(f'{name}.dsp', DOUBLES, options.processor, '/dev/null', 0, *keys),
                         bench(*patch), bench(*patch, '--live')])
        check_levels(name, results)
        theirs, rendered, live = (cost for cost, _ in results)
        print(f'{name}, {notes} notes: {rendered / max(notes, 1):.3f} ns a note, {theirs / rendered:.2f}x Faust; '
              f'live {theirs / live:.2f}x', flush=True)
