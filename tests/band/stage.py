"""A folder with a map of plain patches, whose samples can be worked out."""
import os
import subprocess
import tempfile
from pathlib import Path

import rig
from notes import midi_file
from programs import band

FILES = {
    'level.rondo': 'out = 0.1*volume*vel*gate*param "gain" 1 0 4\n-- preset: Twice as loud: gain=2',
    'tone.rondo': 'out = 0.1*vel*release 0.05 gate*sinusoid freq',
    'key.rondo': 'out = -gate*hzNote freq/1000',
    'late.rondo': 'out = delayBy 4800 input',
    'level.band': '1-128 level.rondo\ndrums key.rondo\nroom none',
    'tone.band': '1-128 tone.rondo\ndrums key.rondo\nroom none',
}


def exclusive(time, text):
    data = bytes.fromhex(text + ' f7')
    return [(time, 0xF0, len(data), *data)]


def program(number, time=0, channel=0):
    return [(time, 0xC0 + channel, number - 1)]


class Stage(rig.Measurement):
    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.addCleanup(os.chdir, os.getcwd())
        os.chdir(folder.name)
        for name, text in FILES.items():
            Path(name).write_text(text)

    def levels(self, messages, *flags):
        return band(messages, '--band', 'level.band', *flags)

    def tones(self, messages, *flags):
        return band(messages, '--band', 'tone.band', *flags)

    def told(self, messages, *words):
        """The exit status and the messages of a render of song.mid."""
        Path('song.mid').write_bytes(midi_file(messages))
        done = subprocess.run([rig.RONDO, 'render', *words, '-o', 'out.wav'], capture_output=True, text=True)
        return done.returncode, done.stderr
