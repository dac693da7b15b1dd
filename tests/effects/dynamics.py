"""The compressor, the limiter and the overdrive."""
import numpy as np
from scipy import signal

from rig import RATE, Measurement, db, impulse, rms, through, times, tone


def curve(level, threshold, ratio, knee):
    """A compressor's static curve, in dB."""
    over = level - threshold
    if 2 * abs(over) < knee:
        return level + (1 / ratio - 1) * (over + knee / 2) ** 2 / (2 * knee)
    return level if over < 0 else threshold + over / ratio


class Compressor(Measurement):
    def test_curve(self):
        levels = np.arange(-60, 7, 1.5)
        steps = np.repeat(10 ** (levels / 20), 2400)
        sine = tone(1000, len(steps) / RATE)
        squares, sines = [], []
        for threshold, ratio, knee, makeup in (-24, 3, 6, 4), (-40, 20, 0, 0), (-12, 1.5, 24, 9):
            expected = np.array([curve(level, threshold, ratio, knee) for level in levels]) + makeup
            for wave, errors in (np.where(sine < 0, -1, 1), squares), (sine, sines):
                out = through('compressor', steps * wave, threshold=threshold, ratio=ratio, knee=knee,
                              makeup=makeup, attack=0.002)
                errors.append(db(np.abs(out.reshape(-1, 2400)[:, -48:]).max(1)) - expected)
        self.within('compressor: curve for a square wave, dB', squares, 1e-6)
        self.within('compressor: curve for a sine, dB', sines, 0.1)

    def test_attack_and_release(self):
        errors = []
        for rate, attack, release in (44100, 0.001, 0.05), (192000, 0.02, 0.3):
            t = times(1, rate)
            sound = np.where(t < 0.4, 1, 0.01)
            out = through('compressor', sound, rate=rate, threshold=-20, ratio=4, knee=0, makeup=0,
                          attack=attack, release=release)
            # The release is heard through the attack's filter too.
            after = t - 0.4
            falling = (release * np.exp(-np.abs(after) / release)
                       - attack * np.exp(-np.abs(after) / attack)) / (release - attack)
            expected = -15 * np.where(after < 0, 1 - np.exp(-(t + 1 / rate) / attack), falling)
            errors.append(np.abs(db(out[:, 0] / sound) - expected).max())
        self.within('compressor: gain during attack and release, dB', errors, 0.02)

    def test_the_louder_side_turns_both_down(self):
        sound = np.repeat([[0.001, 1], [1, 0.001]], 9600, axis=0)
        gains = db(through('compressor', sound, threshold=-20, ratio=4, makeup=0) / sound)
        np.testing.assert_allclose(gains[9000:], -15, atol=1e-4)


class Limiter(Measurement):
    def test_ceiling(self):
        random = np.random.default_rng(1)
        overshoots = []
        for rate, ceiling, release in (44100, -1, 0.005), (48000, -40, 0.1), (192000, 0, 0.02):
            ahead = int(0.005 * rate + 0.5)
            loud = random.standard_cauchy(rate) * np.repeat(10 ** random.uniform(-6, 0, 20), rate // 20)
            loud[0] = 1000
            out = through('limiter', np.c_[loud, np.full(rate, 1e-3)], rate=rate, ceiling=ceiling,
                          release=release)[ahead:]
            overshoots.append(db(out).max() - ceiling)
            # The quiet side shows the gain. It is all that acts on the loud side, and it never jumps.
            gain = out[:, 1] / 1e-3
            np.testing.assert_allclose(out[:, 0], gain * loud[:-ahead], rtol=1e-6)
            self.assertLess(np.abs(np.diff(gain)).max(), 2 / ahead)
        self.within('limiter: highest sample against the ceiling, dB', overshoots, 1e-12)

    def test_a_quiet_sound_is_only_delayed(self):
        sound = 0.89 * tone(440, 0.1)
        np.testing.assert_allclose(through('limiter', sound)[240:, 0], sound[:-240], atol=1e-14)

    def test_a_low_tone_stays_pure(self):
        out = through('limiter', tone(25, 1.2), boost=20, ceiling=-6, release=0.005)[-RATE:, 0]
        spectrum = db(np.fft.rfft(out) / (RATE / 2))
        self.assertAlmostEqual(spectrum[25], -6, places=3)
        self.under('limiter: distortion of 25 Hz, dB', np.delete(spectrum, 25) - spectrum[25], -100)

    def test_release(self):
        sound = np.where(times(0.5) < 0.1, 2, 0.1)
        lost = 1 - through('limiter', sound, ceiling=0, release=0.1)[:, 0] / 0.1
        self.assertAlmostEqual(lost[14400] / lost[9600], np.exp(-1), places=6)


class Overdrive(Measurement):
    def test_aliases(self):
        for drive, bound in (24, -80), (36, -60), (48, -30):
            out = through('overdrive', 0.25 * tone(4001, 1.25), drive=drive, tone=20000)[-RATE:, 0]
            spectrum = db(np.fft.rfft(out))[:18000]
            self.under(f'overdrive: aliases at {drive} dB, dB', np.delete(spectrum, np.s_[::4001]) - spectrum[4001], bound)

    def test_harmonics_are_those_of_tanh(self):
        for bias in 0, 0.5:
            sound = 0.2 * tone(200, 0.5)
            out = through('overdrive', sound, drive=20, bias=bias, tone=20000)[-4800:, 0]
            found, expected = (np.abs(np.fft.rfft(s))[20:140:20] for s in (out, np.tanh(10 * sound[:4800] + bias)))
            np.testing.assert_allclose(found / found[0], expected / expected[0], atol=1e-3)

    def test_level(self):
        sound = 0.1 * np.sqrt(2) * tone(440, 0.3)
        levels = [db(rms(through('overdrive', sound, drive=drive)[4800:]) / 0.1) for drive in (0, 18, 48)]
        self.within('overdrive: level of a tone at -20 dB, dB', levels, 1)

    def test_the_clean_sound_is_in_step(self):
        """With nothing clipped, the two paths differ by the filters after the clipper alone."""
        for rate in 44100, 192000:
            clean, driven = (np.fft.rfft(through('overdrive', 1e-6 * impulse(0.4, rate), rate=rate, drive=0, bias=0,
                                                 tone=20000, wet=wet)[:, 0]) for wet in (0, 1))
            hz = np.fft.rfftfreq(round(0.4 * rate), 1 / rate)
            lowpass = signal.freqz(*signal.butter(2, 20000, fs=rate), hz, fs=rate)[1]
            heard = (hz > 1000) & (hz < 15000)
            self.assertLess(np.abs(driven[heard] / (clean * lowpass)[heard] - 1).max(), 0.02)
