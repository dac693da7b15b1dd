"""Every line of the shipped map."""
from collections import Counter

import numpy as np

import programs
from rig import Measurement, db, rms


class EveryProgram(Measurement):
    def test_each_sounds_at_its_pitch(self):
        listed = programs.programs()
        self.assertEqual(Counter(one.number for one in listed if not one.is_kit), Counter(range(1, 129)))
        errors, undertones = {}, {}
        for program in listed:
            keys = list(range(35, 82)) if program.is_kit and program.number == 1 else program.keys(4)
            sounds = programs.held_notes(programs.band(program.scale(keys), '--reverb', 0), len(keys))
            self.assertGreater(min(db(rms(sound)) for sound in sounds), -80, program.name)
            if program.is_pitched:
                cents, under = np.array([programs.pitch_and_undertone(*pair) for pair in zip(sounds, keys)]).T
                errors[program.name] = np.abs(cents).max()
                undertones[program.name] = under.max() if program.is_blown_or_bowed else -np.inf
        self.assertEqual({name: cents for name, cents in errors.items() if cents > 5}, {})
        self.assertEqual({name: level for name, level in undertones.items() if level > -50}, {})
