"""The native engine beside Faust and STK, and how its cost grows."""
import re
import tempfile
from pathlib import Path

from timing import BUILD, HERE, RONDO, built, elapsed, figure, output_of, timed

# workload: notes, seconds of sound
WORKLOADS = {'sine': (64, 300), 'string': (64, 120), 'flute': (64, 30), 'filter': (1, 1200), 'reverb': (1, 1200)}
RATE = 48000


def chord(count, seconds):
    return '--notes', '+'.join(str(33 + note % 64) for note in range(count)) + f':{seconds + 2}'


def cost(command, seconds):
    """Nanoseconds a frame, without starting or compiling, and the sound's RMS."""
    (long, output), (short, _) = timed(command(seconds + 1)), timed(command(1))
    return 1e9 * (long - short) / (seconds * RATE), float(re.search(r'rms: (\S+)', output)[1])


def beside_faust(name, notes, seconds, processor='native'):
    peers = [built(f'faust -double {mode} "$1/{name}.dsp" -o voice.h && '
                   'echo "dsp* new_voice() { return new mydsp; }" >>voice.h && '
                   f'{compiler} -O3 -march={processor} -ffast-math -DFAUSTFLOAT=double -include faust/dsp/dsp.h '
                   '-include faust/gui/UI.h -include faust/gui/meta.h -include voice.h "$1/faust_host.cpp" -o peer',
                   f'{name}.dsp', 'faust_host.cpp')
             for mode in ('-scal', '-vec') for compiler in ('g++', 'clang++-16')]
    fastest = min(peers, key=lambda peer: timed([peer, notes, seconds / 10])[0])
    theirs, want = cost(lambda length: [fastest, notes, length], seconds)
    flags = [*(chord(notes, seconds) if WORKLOADS[name][0] > 1 else ()),
             *(('--processor', processor) if processor != 'native' else ())]
    patch = HERE / 'workloads' / f'{name}.rondo'
    ours, got = cost(lambda length: [RONDO, 'bench', patch, '--block', 256, '--seconds', length, *flags], seconds)
    assert abs(got / want - 1) < 0.05, f'{name} sounds different: RMS {got} and {want}'
    print(f'{name}, {notes} at once: {ours / notes:.3f} ns, Faust {theirs / notes:.3f} ns, {theirs / ours:.2f}x')
    if processor == 'native':
        live = figure('ns a frame', [BUILD / 'tests/bench/live_bench', patch.read_text(), notes])
        print(f'  played live: {live / notes:.3f} ns, {theirs / live:.2f}x')


def faust(_):
    for name, (notes, seconds) in WORKLOADS.items():
        beside_faust(name, notes, seconds)


def avx2(_):
    for name, (notes, seconds) in WORKLOADS.items():
        beside_faust(name, notes, seconds, 'haswell')


def solo(_):
    for name in ('sine', 'string', 'flute'):
        beside_faust(name, 1, 3000)


def polyphony(_):
    for patch in (*(HERE / 'workloads' / f'{name}.rondo' for name in ('sine', 'string', 'flute')), 'pluck', 'flute'):
        seconds = 30 if patch not in ('pluck', 'flute') else 5
        costs = [figure('ns a frame', [RONDO, 'bench', patch, '--seconds', seconds, *chord(notes, seconds)]) / notes
                 for notes in (64, 640)]
        print(f'{Path(patch).name}: {costs[0]:.3f} ns a note with 64, {costs[1]:.3f} with 640')


def stk(options):
    """Whole pieces, so each side pays for its own tails."""
    for tune in options.midi or sorted((HERE.parents[1] / 'assets' / 'tunes').glob('*.mid')):
        for ours, theirs in (('pluck', 'Plucked'), ('flute', 'Flute'), ('violin', 'Bowed')):
            costs = [figure('ns a frame', command, runs=1) for command in
                     ([RONDO, 'bench', ours, '--midi', tune], [BUILD / 'tests/bench/stk_host', theirs, tune])]
            print(f'{Path(tune).name}, {ours}: {costs[0]:.1f} ns a frame, STK {costs[1]:.1f}, {costs[1] / costs[0]:.2f}x')


def compiling(_):
    def first_sample(*patch):
        return figure('ms from', [RONDO, 'bench', *patch, '--seconds', 0.01])
    shelved = (HERE.parents[1] / 'instruments').glob('*/*.rondo')
    for path in sorted(path for path in shelved if path.parent.name not in ('library', 'series')):
        print(f'{path.stem}: {first_sample(path.stem):.0f} ms')
    for count in (200, 2000):
        blocks = [f'b{n} = ' + (f'onePole {n / count / 2} b{n - 1}', f'b{n - 1}*{1 - n / count / 9}',
                                f'b{n - 1} + delayBy {8 + n} b{n // 2}', f'tanh b{n - 1}')[n % 4] for n in range(1, count)]
        print(f'{count} blocks:', first_sample('-e', '\n'.join([f'out = b{count - 1}', 'b0 = vel*noise 0', *blocks])), 'ms')


def threads(_):
    with tempfile.TemporaryDirectory() as folder:
        files = [Path(folder, name) for name in ('one.wav', 'all.wav')]
        times = [elapsed([RONDO, 'render', 'violin', *chord(128, 10), '--format', 'double', '-o', file, *flags])
                 for file, flags in zip(files, (('--threads', 1), ()))]
        assert files[0].read_bytes() == files[1].read_bytes()
    print(f'128 violins: {times[0]:.2f} s on one thread, {times[1]:.2f} s on all, and the same bytes')


def lazy(_):
    nanoseconds = figure('ns a frame', [RONDO, 'bench', 'pluck', '--engine', 'lazy', '--seconds', 2, *chord(8, 2)])
    print(f'8 notes of pluck: {1e9 / RATE / nanoseconds:.1f}x real time')


def memory(_):
    with tempfile.TemporaryDirectory() as folder:
        for minutes in (1, 10):
            output_of('/usr/bin/time', '-f', '%M', '-o', f'{folder}/peak', RONDO, 'render', 'flute', '--notes',
                      f'A4:{60 * minutes}', '-o', f'{folder}/flute.wav')
            print(f'{minutes} min of flute: {int(Path(folder, "peak").read_text()) / 1024:.1f} MiB')
