"""The band's programs, as its map lists them, and scales played on them."""
import re
import tempfile
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from notes import between, control, hertz, midi_file, note, spectrum
from rig import RATE, render, run

HELD, STEP = 1, 1.25  # seconds


@dataclass
class Program:
    line: str
    number: int
    is_kit: bool
    name: str
    lowest: int
    highest: int

    @property
    def is_pitched(self):
        return not self.is_kit and 'unpitched' not in self.name

    @property
    def is_blown_or_bowed(self):
        return not self.is_kit and self.number in (*range(21, 25), *range(41, 46), 49, 50, *range(57, 63),
                                                   *range(65, 81), 110, 111, 112)

    def keys(self, count):
        return np.unique(np.linspace(self.lowest, self.highest, count).round().astype(int)).tolist()

    def scale(self, keys, velocity=100):
        """Each note is cut off before the next."""
        channel = 9 if self.is_kit else 0
        messages = [(0, 0xC0 + channel, self.number - 1)]
        for n, key in enumerate(keys):
            messages += note(key, n * STEP, HELD, velocity, channel) + control(120, 0, n * STEP + 1.1, channel)
        return messages


def programs():
    lines = re.finditer(r'(?m)^(drums|\d+) +(\d+ )?.* -- (.*); (\d+)-(\d+)$', run('list', '--band'))
    return [Program(line[0], int(line[2] or 1) if line[1] == 'drums' else int(line[1]), line[1] == 'drums',
                    line[3], int(line[4]), int(line[5])) for line in lines]


def band(messages, *flags):
    """Frames by sides. `messages` may be a whole file's bytes."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / 'song.mid'
        path.write_bytes(messages if isinstance(messages, bytes) else midi_file(messages))
        return render(path, *flags)


def held_notes(sound, count, rate=RATE):
    sound = np.pad(sound, ((0, round(count * STEP * rate)), (0, 0)))
    return [between(sound, n * STEP, n * STEP + HELD, rate) for n in range(count)]


def pitch_and_undertone(sound, key):
    """The cents by which the fundamental is off, and the dB of the strongest tone under it.

    The pitch is the centre of the power within 70 cents, so that vibrato and beats do not move it.
    """
    sound = sound[:, 0]
    rings_on = np.std(between(sound, 0.3, 0.6)) > 0.03 * np.std(between(sound, 0, 0.3))
    hz, amplitude = spectrum(between(sound, 0.2 if rings_on else 0, HELD))
    ratio = hz / hertz(key)
    near = np.abs(hz - hertz(key)) < max(0.04 * hertz(key), 4)
    under = (hz > 10) & (ratio < 0.8) & (hz < hertz(key) - 10)
    return (1200 * np.log2(np.average(ratio[near], weights=amplitude[near] ** 2)),
            20 * np.log10(amplitude[under].max() / amplitude.max()))
