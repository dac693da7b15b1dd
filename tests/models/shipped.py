"""What every shipped instrument must do."""
import json
import random

import numpy as np

from notes import between, control, note, play
from rig import Measurement, db, rms, run


def instruments():
    return [one for one in json.loads(run('list', '--format', 'json'))
            if one['kind'] == 'instrument' and one['name'] != 'shepard']


class EveryInstrument(Measurement):
    def test_volume_level_and_headroom(self):
        chord = sum((note(key, 1.5, 0.5, 127) for key in (36, 48, 55, 60, 64, 67, 72, 76)), [])
        song = note(60, 0, 1, 127) + control(120, 0, 1.2) + chord
        for name in (one['name'] for one in instruments()):
            with self.subTest(name):
                full, quiet = (play(name, control(7, value) + song, '--seconds', 2.2) for value in (100, 25))
                self.assertAlmostEqual(db(rms(quiet) / rms(full)), db(1 / 16), delta=0.1)
                self.assertTrue(0.03 < np.abs(between(full, 0, 1)).max() < 0.2)
                self.assertLess(np.abs(full).max(), 1)

    def test_wild_notes_and_knobs_are_bounded_and_end(self):
        """A sound that is not finite, or does not end, makes the render fail or warn."""
        song = control(1, 127) + [(0, 0xD0, 127)] + sum((note(key, 0, 0.3, 127) for key in (0, 21, 96, 108, 127)), [])
        for one in instruments():
            ends = random.Random(one['name'])
            knobs = [f"--set={knob['name']}={ends.choice([knob['lowest'], knob['highest']])}" for knob in one['knobs']]
            with self.subTest(one['name'], knobs=knobs):
                self.assertLess(np.abs(play(one['name'], song, *knobs, rate=8000)).max(), 1)
