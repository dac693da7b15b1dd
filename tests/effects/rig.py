"""Sends a sound through an effect, and holds what is measured to a bound."""
import subprocess
import tempfile
import unittest
from pathlib import Path

import numpy as np
from scipy.io import wavfile

RONDO = None
RATE = 48000


def run(*words):
    done = subprocess.run([RONDO, *map(str, words)], capture_output=True, text=True)
    assert done.returncode == 0 and not done.stderr, f'{words}\n{done.stderr}'
    return done.stdout


def render(*words):
    """Frames by channels."""
    with tempfile.TemporaryDirectory() as folder:
        run('render', *words, '--format', 'double', '-o', Path(folder) / 'out.wav')
        sound = wavfile.read(Path(folder) / 'out.wav')[1]
    return sound.reshape(len(sound), -1)


def through(patch, sound, *flags, rate=RATE, **knobs):
    """`patch` is a shipped name, or an expression."""
    source = [patch] if patch.isalpha() else ['-e', patch]
    with tempfile.TemporaryDirectory() as folder:
        wavfile.write(Path(folder) / 'in.wav', rate, np.asarray(sound, float))
        return render(*source, '--input', Path(folder) / 'in.wav', '--seconds', len(sound) / rate,
                      *flags, *(f'--set={name}={value}' for name, value in knobs.items()))


def times(seconds, rate=RATE):
    return np.arange(round(seconds * rate)) / rate


def impulse(seconds, rate=RATE):
    return 1.0 * (times(seconds, rate) == 0)


def tone(hz, seconds, rate=RATE):
    return np.sin(2 * np.pi * hz * times(seconds, rate))


def db(amplitude):
    return 20 * np.log10(np.maximum(np.abs(amplitude), 1e-300))


def rms(sound):
    return np.sqrt(np.mean(np.square(sound)))


class Measurement(unittest.TestCase):
    def within(self, what, errors, bound):
        self.under(what, np.abs(errors), bound)

    def under(self, what, values, bound):
        print(f'{what}: {np.max(values):.3g} (at most {bound})')
        self.assertLessEqual(np.max(values), bound, f'{what}: {values}')

    def over(self, what, values, bound):
        print(f'{what}: {np.min(values):.3g} (at least {bound})')
        self.assertGreaterEqual(np.min(values), bound, f'{what}: {values}')
