"""The native engine beside STK, and how its cost grows."""
import tempfile
from pathlib import Path

from timing import BUILD, HERE, RONDO, elapsed, figure, output_of

RATE = 48000


def chord(count, seconds):
    return '--notes', '+'.join(str(33 + note % 64) for note in range(count)) + f':{seconds + 2}'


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
        return figure('ms from', [RONDO, 'bench', *patch, '--seconds', 0.01], runs=5)
    shelved = (HERE.parents[1] / 'instruments').glob('*/*.rondo')
    for path in sorted(path for path in shelved if path.parent.name not in ('library', 'series')):
        print(f'{path.stem}: {first_sample(path.stem):.0f} ms; live {first_sample(path.stem, "--live"):.0f} ms')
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
