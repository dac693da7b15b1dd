"""Runs each command that the manual or --help shows, in a block, a table, a sentence or a caption."""
import os
import re
import shlex
import signal
import subprocess
import time
import wave
from functools import partial

from pages import ROOT, pieces
from program import helps, output_of

# What cannot run inside a test, and why. A script of the project's must at least be there.
NOT_RUN = {
    r'\./run (test|lint)\b|\.ci/|ctest\b': 'it is the check that this test is a part of',
    r'\./run (benchmarks|stress)\b|tests/cli/limits|tests/instruments/tuning': 'it takes minutes',
    r'\./run package|cmake (-B|--build)': 'it builds the program',
    r'assets/screenshots/make': 'it rewrites pictures in the checkout',
    r'tests/(effects|models)/measure|tests/signal/oversampling': 'it is a test of its own',
    r'tests/support/accept': 'the tests of tests/cases run it',
    r'sudo\b': 'it changes the system',
    r'cmake --install|update-mime-database|man rondo': 'tests/install does this in a scratch prefix',
}
# In a sentence, code is a command if it starts with one of these, or with a script of the project's.
PROGRAMS = {'rondo', 'sudo', 'apt', 'apt-get', 'cmake', 'ctest', 'git', 'man', 'update-mime-database'}
MEANT_TO_FAIL = {'rondo check -e "y = y + 1"': 'needs its own present value'}
# A synopsis is run with these, and without what it has in square brackets.
PLACEHOLDERS = {'-o FILE': '-o out.wav', 'FILE': 'mine.rondo', 'PATCH': 'pluck', 'PROGRAM': "'exp x'",
                'series NAME': 'series catalan', 'COMMAND': 'render', 'ARGUMENTS': '--version'}
# The first depends on the machine's load, and the second is true of the virtual card.
HARMLESS_WARNINGS = 'underflow|no MIDI input'

MADE_UP = {
    '.rondo': b'-- | half (Mixing): Halves a sound.\n--   s (signal): the sound\nhalf s = s/2\n'
              b'out = half input\naudition = 0.2*noise 0\n',
    '.mid': b'MThd\0\0\0\6\0\0\0\1\0\x60MTrk\0\0\0\x0c\0\x90\x3c\x64\x30\x80\x3c\0\0\xff\x2f\0',
    '.scl': b'Fifths and octaves\n2\n3/2\n2/1\n',
}


def words_of(command):
    """Without the variables that are set before it."""
    return re.sub(r'^([A-Z_]+=\S+ )+', '', command).split() or ['']


def is_script(word):
    path = ROOT / word
    return '/' in word and not word.startswith('build/') and path.is_file() and os.access(path, os.X_OK)


def shown_commands():
    for block in pieces('sh'):
        for line in filter(None, block.text.replace('\\\n', '').splitlines()):
            yield block.place, re.sub(r'\s+# .*', '', line)
    for span in pieces('span', 'caption'):
        first, *rest = words_of(span.text)
        if first in PROGRAMS or is_script(first) or (rest and first.startswith(('./', '.ci/', 'tests/'))):
            yield span.place, span.text
    for name, text in helps().items():
        for line in text.partition('Examples:\n')[2].strip().splitlines():
            yield f'rondo {name} --help', line.strip()


def made_runnable(command):
    command = re.sub(r'^\./run\b', 'rondo', re.sub(r' \[[A-Z. \[\]]+\]', '', command))
    for placeholder, example in PLACEHOLDERS.items():
        command = re.sub(f'(?<= ){placeholder}\\b', example, command)
    _, *rest = command.split()
    only_names_it = rest in (['render'], ['play'], ['bench'], ['series'], ['analyze'], ['check'])
    return command + ' --help' if only_names_it else command


def furnish(folder, words):
    """Makes up the files that a command reads, and gives those that it should write."""
    (folder / 'assets').symlink_to(ROOT / 'assets')
    written = []
    for before, word in zip(words, words[1:]):
        path = folder / word
        if before in ('-o', '--plot') and word != '-':
            written.append(path)
        elif re.fullmatch(r'\w+\.wav', word):
            with wave.open(str(path), 'wb') as sound:
                sound.setparams((1, 2, 44100, 0, 'NONE', ''))
                sound.writeframes((b'\0\x10' * 50 + b'\0\xf0' * 50) * 40)
        elif re.fullmatch(r'\w+\.\w+', word) and path.suffix in MADE_UP:
            path.write_bytes(MADE_UP[path.suffix])
    return written


def has_window(process, _said):
    search = ['xdotool', 'search', '--all', '--onlyvisible', '--pid', str(process.pid), '--name', 'Rondo']
    return subprocess.run(search, capture_output=True).returncode == 0


def is_playing(_process, said):
    return 'Playing on' in said


def interrupted_once(is_ready, words, folder):
    """For what goes on until Ctrl-C. Gives the status and the messages."""
    log = folder / 'said'
    homes = {'XDG_CONFIG_HOME': str(folder), 'XDG_STATE_HOME': str(folder)}
    with log.open('w') as said, subprocess.Popen(words, cwd=folder, env=os.environ | homes, stdin=subprocess.DEVNULL,
                                                 stdout=said, stderr=said) as process:
        try:
            deadline = time.monotonic() + 60
            while process.poll() is None and not is_ready(process, log.read_text()):
                assert time.monotonic() < deadline, f'it never started: {log.read_text()}'
                time.sleep(.05)
            time.sleep(.2)
            process.send_signal(signal.SIGINT)
            return process.wait(60), log.read_text()
        finally:
            process.kill()


def run(command, folder):
    words = shlex.split(command)
    assert words[0] == 'rondo', 'it is neither a command of rondo nor listed in NOT_RUN'
    written = furnish(folder, words)
    name = words[1] if words[1:] else 'gui'
    if command in MEANT_TO_FAIL:
        said = output_of(f'{command}; [[ $? == 1 ]]', folder)
        assert MEANT_TO_FAIL[command] in said, said
    elif name == 'play' and '--help' not in words:
        status, said = interrupted_once(is_playing, words, folder)
        assert status == 0, f'status {status}: {said}'
    elif name == 'gui' or name not in (*helps(), 'help', '--help', '--version'):
        status, said = interrupted_once(has_window, words, folder)
        assert status == -signal.SIGINT, f'status {status}: {said}'
    else:  # sox stands in for aplay, and reads the sound without taking its time
        said = output_of(f'aplay() {{ sox -t wav - -n; }}; {command}', folder)
    assert not re.search(f'warning: (?!.*({HARMLESS_WARNINGS}))', said), said
    for path in written:
        assert path.stat().st_size > 1000, f'{path.name} is all but empty'


def look_for(command, _folder):
    first, *rest = words_of(command)
    assert first in PROGRAMS or is_script(first), f'there is no script {first}'
    if first == './run':
        assert f'\n{rest[0]})\n' in (ROOT / 'run').read_text(), f'./run has no `{rest[0]}`'
        if rest[0] == 'stress' and rest[1:] and rest[1].islower():
            assert is_script(f'tests/stress/{rest[1]}'), f'there is no tool {rest[1]}'


def replay(transcript, folder):
    """`cat` shows a file that the reader is to make, and any other command what it prints."""
    before, *steps = re.split(r'^\$ ', transcript, flags=re.M)
    assert steps and not before, 'a transcript starts with `$ `'
    for step in steps:
        command, _, shown = step.partition('\n')
        first, *rest = shlex.split(command)
        if first == 'cat':
            (folder / rest[0]).write_text(shown)
        else:
            assert first == 'rondo', f'`{first}` is not rondo'
            printed = output_of(f'{command} || true', folder)
            assert printed == shown, f'{command} prints\n{printed}and not\n{shown}'


def cases():
    seen = set()
    for place, command in shown_commands():
        if any(re.match(pattern, ' '.join(words_of(command))) for pattern in NOT_RUN):
            yield 'commands only looked for', place, command, partial(look_for, command)
        elif (runnable := made_runnable(command)) not in seen:
            seen.add(runnable)
            yield 'commands', place, runnable, partial(run, runnable)
    for block in pieces('console'):
        yield 'transcripts', block.place, block.text, partial(replay, block.text)
