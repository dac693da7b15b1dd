"""Runs and times programs, and builds the peers."""
import hashlib
import re
import resource
import subprocess
import time
from pathlib import Path

HERE = Path(__file__).resolve().parent
BUILD = HERE.parents[1] / 'build'
RONDO = BUILD / 'rondo'


def output_of(*command):
    return subprocess.run([str(word) for word in command], check=True, capture_output=True, text=True).stdout


def cpu_seconds():
    usage = resource.getrusage(resource.RUSAGE_CHILDREN)
    return usage.ru_utime + usage.ru_stime


def timed(command, runs=3, clock=cpu_seconds):
    """The least time of several runs, and what the command printed."""
    def once():
        before = clock()
        output = output_of(*command)
        return clock() - before, output
    return min(once() for _ in range(runs))


def elapsed(command, runs=3):
    return timed(command, runs, time.perf_counter)[0]


def figure(pattern, command, runs=3):
    """The least of the numbers that the command prints before `pattern`."""
    return min(float(re.search(r'([\d.]+) ' + pattern, output_of(*command))[1]) for _ in range(runs))


def built(recipe, *sources):
    """The program that the shell text `recipe` leaves at ./peer, with the peers' folder in $1."""
    texts = b''.join((HERE / 'peers' / source).read_bytes() for source in sources)
    folder = BUILD / 'peers' / hashlib.sha1(recipe.encode() + texts).hexdigest()
    if not (folder / 'peer').exists():
        folder.mkdir(parents=True, exist_ok=True)
        subprocess.run(['sh', '-c', recipe, 'sh', HERE / 'peers'], check=True, cwd=folder, stdout=subprocess.DEVNULL)
    return folder / 'peer'
