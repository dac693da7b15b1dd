"""The equaliser, the echo and the modulated effects, against their transfer functions."""
import json

import numpy as np
from scipy import signal

from rig import RATE, Measurement, db, impulse, run, through, times, tone


def spectrum_of(patch, seconds, rate, **knobs):
    h = through(patch, impulse(seconds, rate), rate=rate, **knobs)[:, 0]
    hz = np.fft.rfftfreq(len(h), 1 / rate)
    heard = (hz >= 20) & (hz <= 20000)
    return hz[heard], np.fft.rfft(h)[heard]


def analogue(hz, corner, rate):
    """The s that the bilinear transform gives a frequency, with the corner at 1."""
    return 1j * np.tan(np.pi * hz / rate) / np.tan(np.pi * corner / rate)


def notches_of(hz, response):
    return hz[signal.find_peaks(-db(response), height=20)[0]]


class Equaliser(Measurement):
    def test_response(self):
        knobs = dict(cut='on', cutFreq=45, lowFreq=150, lowGain=9, freq1=400, q1=4, gain1=-24, freq2=1200, q2=0.3,
                     gain2=5, freq3=15000, q3=12, gain3=24, highFreq=6000, highGain=-7, level=-2)
        errors = []
        for rate in 44100, 192000:
            hz, found = spectrum_of('equaliser', 0.5, rate, **knobs)
            s = analogue(hz, 45, rate)
            expected = 10 ** (-2 / 20) * s * s / (s * s + np.sqrt(2) * s + 1)
            for s, a in (analogue(hz, 150, rate), 10 ** (9 / 40)), (1 / analogue(hz, 6000, rate), 10 ** (-7 / 40)):
                expected *= a * (s * s + np.sqrt(2 * a) * s + a) / (a * s * s + np.sqrt(2 * a) * s + 1)
            for k in '123':
                s, a, q = analogue(hz, knobs['freq' + k], rate), 10 ** (knobs['gain' + k] / 40), knobs['q' + k]
                expected *= (s * s + s * a / q + 1) / (s * s + s / (a * q) + 1)
            np.testing.assert_allclose(found, expected, rtol=1e-6)
            errors.append(np.abs(db(found / expected)).max())
        self.within('equaliser: response, dB', errors, 1e-6)

    def test_it_starts_flat(self):
        np.testing.assert_allclose(through('equaliser', impulse(0.1))[:, 0], impulse(0.1), atol=1e-12)

    def test_analyze_finds_a_band(self):
        found = json.loads(run('analyze', 'equaliser', '--set=gain2=-9', '--set=freq2=700', '--format=json'))
        gains = db(signal.freqz(found['b'], found['a'], [20, 700, 20000], fs=RATE)[1])
        np.testing.assert_allclose(gains, [0, -9, 0], atol=0.02)


class Echo(Measurement):
    def test_timing(self):
        errors = []
        for rate, bpm, note, beats in (48000, 120, '1/8D', 0.75), (44100, 97, '1/8T', 1 / 3), (192000, 333, '1/4', 1):
            apart = beats * 60 / bpm * rate
            out = through('echo', impulse(3.5 * apart / rate, rate), '--bpm', bpm, rate=rate, note=note, wet=1,
                          highCut=20000, lowCut=10)
            # Each pass through the low-pass smears a repeat, so its time is that of its first sample.
            for k, side in (1, 0), (2, 1), (3, 0):
                start = round((k - 0.5) * apart)
                self.assertEqual(np.argmax(np.abs(out[start:start + round(apart)]).max(0)), side)
                errors.append((start + np.argmax(np.abs(out[start:, side]) > 1e-3)) / k - apart)
        self.within('echo: time between repeats, samples', errors, 0.5)

    def test_each_note_value(self):
        for note in '1/8', '1/16', '1/4D', '1/4T', '1/2', '1/1':
            beats = 4 / int(note[2:].rstrip('DT')) * {'D': 3 / 2, 'T': 2 / 3}.get(note[-1], 1)
            out = through('echo', impulse(0.3, 8000), '--bpm=900', '--engine=lazy', rate=8000, note=note, wet=1)
            self.assertEqual(np.argmax(np.abs(out[:, 0]) > 1e-6), round(beats * 60 / 900 * 8000), note)

    def test_response(self):
        hz, found = spectrum_of('echo', 2, RATE, note='1/16', feedback=0.3, lowCut=200, highCut=3000, bounce=0, wet=0.5)
        high = analogue(hz, 200, RATE)
        trip = np.exp(-2j * np.pi * hz / 8) * high / (1 + high) / (1 + analogue(hz, 3000, RATE))
        np.testing.assert_allclose(found, np.sqrt(0.5) * (1 + trip / (1 - 0.3 * trip)), atol=1e-6)


class Modulation(Measurement):
    def test_flanger_notches(self):
        errors = []
        for rate, time in (44100, 0.002), (192000, 0.0005):
            notches = notches_of(*spectrum_of('flanger', 1, rate, depth=0, time=time, feedback=0))[:5]
            errors.append(notches / (np.arange(1, 10, 2) / (2 * time)) - 1)
        self.within('flanger: first five notches, %', 100 * np.array(errors), 0.1)

    def test_flanger_feedback(self):
        hz, found = spectrum_of('flanger', 0.2, RATE, depth=0, time=0.001, feedback=-0.8, wet=1)
        late = np.exp(-2j * np.pi * hz * 0.001)
        np.testing.assert_allclose(found, 0.6 * late / (1 + 0.8 * late), atol=1e-9)

    def test_flanger_sweep(self):
        """A ramp comes out lower by just its delay."""
        t = times(1)
        out = through('flanger', t, rate=RATE, depth=2, time=0.002, feedback=0, spread=0.5, wet=1)
        turn = 2 * np.pi * 0.2 * t[:, None] + [0, np.pi / 2]
        np.testing.assert_allclose((t[:, None] - out)[480:], 0.002 * 4 ** np.sin(turn)[480:], atol=1e-9)

    def test_phaser_notches(self):
        errors = []
        for rate, stages, centre in (48000, 2, 700), (44100, 6, 3000), (192000, 12, 1000):
            notches = notches_of(*spectrum_of('phaser', 2, rate, stages=stages, depth=0, centre=centre, feedback=0))
            # Each stage turns a tone by 2 atan (f/centre), and a notch needs an odd number of half turns.
            warped = np.tan(np.pi * centre / rate) * np.tan(np.arange(1, stages, 2) * np.pi / (2 * stages))
            errors.extend(notches / (rate / np.pi * np.arctan(warped)) - 1)
        self.within('phaser: notches, %', 100 * np.array(errors), 0.2)

    def test_phaser_feedback(self):
        hz, found = spectrum_of('phaser', 0.5, RATE, depth=0, centre=900, feedback=0.6, wet=1)
        s = analogue(hz, 900, RATE)
        chain = ((1 - s) / (1 + s)) ** 4
        np.testing.assert_allclose(found, 0.8 * chain / (1 - 0.6 * chain * np.exp(-2j * np.pi * hz / RATE)), atol=1e-9)

    def test_chorus_is_three_wavering_copies_a_side(self):
        t = times(1)[:, None]
        out = through('chorus', tone(440, 1), depth=0.003, time=0.01, wet=1)
        for side, copies in enumerate((np.array([0, 2, 4]), np.array([1, 3, 5]))):
            late = 0.01 * 1.8 ** (copies / 5) + 0.003 * np.sin(2 * np.pi * (0.7 * t + copies / 6))
            expected = np.sin(2 * np.pi * 440 * (t - late)).sum(1) / np.sqrt(3)
            np.testing.assert_allclose(out[1200:, side], expected[1200:], atol=1e-5)
