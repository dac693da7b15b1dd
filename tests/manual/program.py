"""The built program, as a reader of the manual meets it."""
import functools
import re
import subprocess


def output_of(command, folder=None):
    """`command` is a line for the shell, or a list of words. It must succeed."""
    words = ['bash', '-o', 'pipefail', '-c', command] if isinstance(command, str) else command
    run = subprocess.run(words, cwd=folder, stdin=subprocess.DEVNULL, stdout=subprocess.PIPE,
                         stderr=subprocess.STDOUT, text=True, errors='replace', timeout=120)
    assert run.returncode == 0, f'status {run.returncode}: {run.stdout}'
    return run.stdout


@functools.cache
def helps():
    """Each command's help by its name, and the program's own under ''."""
    main = output_of(['rondo', '--help'])
    names = re.findall(r'^  (\w+)', main.partition('Commands:')[2].partition('Examples:')[0], re.M)
    assert names, 'the help lists no commands'
    return {'': main, **{name: output_of(['rondo', name, '--help']) for name in names}}
