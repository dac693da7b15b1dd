"""What a player does to every effect: presets, knobs that move, and a chain after an instrument."""
import json

import numpy as np
from scipy import signal

from rig import RATE, Measurement, db, render, rms, run, through, times, tone

# Each effect's block, with the ends of its arguments' ranges.
BLOCKS = {
    'plate': ('plate', [(0.3, 10), (20000, 1000), (10, 1000), (0, 0.25), (1, 0)]),
    'hall': ('hall', [(0.25, 2), (0.5, 30), (20000, 1000), (10, 1000), (0, 1), (0, 0.25), (1, 0)]),
    'echo': ('beatEcho', [(0.0625, 0.3), (0, 0.95), (10, 2000), (20000, 500), (0, 1), (1, 0)]),
    'chorus': ('ensemble', [(0.05, 8), (0.005, 0), (0.006, 0.04), (1, 0)]),
    'flanger': ('flanger', [(0, 10), (0.5, 3), (0.0002, 0.01), (-0.95, 0.95), (0, 1), (1, 0)]),
    'phaser': ('phaser', [(12, 2), (0, 10), (0.5, 3), (100, 5000), (-0.95, 0.95), (0, 1), (1, 0)]),
    'overdrive': ('overdrive', [(0, 24), (0, 1), (20000, 500), (1, 0)]),
    'compressor': ('compressor', [(-60, 0), (20, 1), (0, 24), (0.01, 0.2), (2, 0.1)]),
    'limiter': ('limiter', [(-40, 0), (0.005, 2)]),
    'equaliser': (r'(\a b c d e f g -> equaliser a b [[c, d, e]] f g)',
                  [(20, 1000), (12, -24), (100, 20000), (0.2, 20), (12, -24), (1000, 20000), (-24, 24)]),
}


def music():
    """Two seconds of plucked sawtooths, at -23 dB."""
    t = times(2)
    sound = sum(signal.sawtooth(2 * np.pi * hz * t) * (t >= k / 4) * np.exp(-3 * (t - k / 4))
                for k, hz in enumerate([110, 164.8, 277.2, 440, 146.8, 370, 587.3]))
    return 0.07 * sound / rms(sound)


class Playing(Measurement):
    def test_defaults_and_presets_keep_the_level(self):
        listed = {patch['name']: patch for patch in json.loads(run('list', '--format', 'json'))}
        sound = music()
        defaults, presets = [], []
        for name in BLOCKS:
            self.assertEqual(listed[name]['kind'], 'effect')
            self.assertGreaterEqual(len(listed[name]['presets']), 4)
            self.assertTrue(all(knob['about'] for knob in listed[name]['knobs']))
            for preset in None, *listed[name]['presets']:
                out = through(name, sound, *(['--preset', preset] if preset else []))
                self.assertLess(np.abs(out).max(), 1, (name, preset))
                asked = {'Master': 4, 'Loud': 10}.get(preset, 0) * (name == 'limiter')
                (presets if preset else defaults).append(db(rms(out) / rms(sound)) - asked)
        self.within('level of the defaults, dB', defaults, 2)
        self.within('level of the presets, dB', presets, 5)

    def test_knobs_move_without_clicks(self):
        """Each in turn goes to its other end and back, in the 20 ms that a knob takes."""
        residues = {}
        for name, (block, ranges) in BLOCKS.items():
            moved = [f'(mix (there {0.3 + 0.4 * k} - there {0.5 + 0.4 * k}) ({a}) ({b}))' for k, (a, b) in enumerate(ranges)]
            out = through(f'{block} {" ".join(moved)} input where there t = clamp 0 1 ((elapsed - t)/0.02)',
                          0.1 * tone(223, 0.4 * len(ranges) + 0.4))
            highs = signal.sosfilt(signal.butter(8, 8000, 'high', fs=RATE, output='sos'), out, axis=0)
            residues[name] = db(np.abs(highs[round(0.29 * RATE):]).max() / 0.1)
        self.under('sound over 8 kHz while knobs move, dB', list(residues.values()), -45)

    def test_sweeps_with_most_feedback_die_away(self):
        burst = np.random.default_rng(2).uniform(-0.1, 0.1, 4 * RATE) * (times(4) < 0.5)
        for patch, knobs in ('flanger', {'time': 0.001}), ('phaser', {'stages': 12, 'centre': 100}):
            for feedback in -0.95, 0.95:
                out = through(patch, burst, '--set=rate=10', depth=3, feedback=feedback, **knobs)
                self.assertLess(np.abs(out).max(), 1)
                self.assertLess(rms(out[-4800:]), 1e-3 * rms(out[:24000]))

    def test_as_a_master_each_does_what_it_does_to_an_input(self):
        score = '--notes', 'A3+E4:0.1', '--seconds', 0.4
        sound = render('pluck', *score)[:, 0]
        for name in BLOCKS:
            sound = through(name, sound).squeeze()
        program = ''.join(f'import {name}\n' for name in ['pluck', *BLOCKS])
        program += 'out = pluck\nmaster = ' + ' . '.join(reversed(BLOCKS))
        self.assertGreater(rms(sound), 0.01)
        for engine in 'native', 'lazy':
            np.testing.assert_allclose(render('-e', program, *score, '--engine', engine), sound, atol=1e-9)
