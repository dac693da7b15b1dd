"""The plate and the hall, from their impulse responses."""
import numpy as np
from scipy import signal, special

from rig import RATE, Measurement, db, impulse, through, times


def response(patch, seconds, rate=RATE, **knobs):
    return through(patch, impulse(seconds, rate), rate=rate, **{'wet': 1, 'predelay': 0, **knobs})


def band(sound, low, high, rate=RATE):
    return signal.sosfilt(signal.butter(4, [low, high], 'band', fs=rate, output='sos'), sound, axis=0)


def decay_time(sound, rate):
    """T60, from the slope of Schroeder's backward integral between -5 and -35 dB."""
    left = np.cumsum(np.sum(sound**2, axis=1)[::-1])[::-1]
    level = db(left / left[0]) / 2
    fitted = np.flatnonzero((level < -5) & (level > -35))
    return -60 / np.polyfit(fitted / rate, level[fitted], 1)[0]


def echo_density(sound):
    """The share of samples over one standard deviation, against that share in Gaussian noise."""
    return np.mean(np.abs(sound) > np.std(sound)) / special.erfc(np.sqrt(0.5))


class Reverbs(Measurement):
    def test_decay_and_damping(self):
        for patch, cases in {
            'plate': [(48000, 0.3, 8000, {}), (192000, 1, 5000, {}), (44100, 10, 8000, {})],
            'hall': [(192000, 0.5, 6000, {'size': 0.25}), (48000, 2.4, 4500, {}),
                     (44100, 30, 5000, {'size': 2, 'modulation': 1})],
        }.items():
            middles, highs = [], []
            for rate, decay, damping, others in cases:
                h = response(patch, 0.9 * decay + 0.1, rate, decay=decay, damping=damping, **others)
                middles.append(decay_time(band(h, 354, 1414, rate), rate) / decay - 1)
                high = band(h, 0.95 * damping, 1.05 * damping, rate)
                highs.append(decay_time(high, rate) / (decay / 2) - 1)
            self.within(f'{patch}: decay time, %', 100 * np.array(middles), 5)
            self.within(f'{patch}: decay time at `damping`, %', 100 * np.array(highs), 12)

    def test_the_tail_is_like_noise(self):
        for patch, dense_from, flatness in ('plate', 0.02, 0.85), ('hall', 0.04, 0.9):
            h = response(patch, 2, decay=2, damping=20000, lowCut=10)
            steady = h * 1000 ** (times(2) / 2)[:, None]
            windows = steady[round(dense_from * RATE):RATE, 0].reshape(-1, round(0.02 * RATE))
            self.over(f'{patch}: echo density', [echo_density(w) for w in windows], 0.8)

            hz, power = signal.welch(steady[round(0.3 * RATE):], RATE, nperseg=8192, axis=0)
            power = power[(hz > 100) & (hz < 4000)]
            self.over(f'{patch}: spectral flatness', np.exp(np.log(power).mean(0)) / power.mean(0), flatness)
            self.under(f'{patch}: highest peak, dB', db(power.max(0) / power.mean(0)) / 2, 8)
            self.within(f'{patch}: correlation of the sides', np.corrcoef(h.T)[0, 1], 0.1)

            hz, gain = np.fft.rfftfreq(len(h), 1 / RATE), np.abs(np.fft.rfft(h, axis=0))
            octaves = [np.mean(gain[(hz > low) & (hz < 2 * low)] ** 2) for low in 88 * 2 ** np.arange(6)]
            self.within(f'{patch}: level of each octave, dB', db(octaves) / 2, 1.5)

    def test_predelay_moves_the_reverb_and_not_the_sound(self):
        for patch, still in ('plate', {}), ('hall', {'modulation': 0}):
            wet = response(patch, 0.3, **still)
            mixed = response(patch, 0.3, predelay=0.1, wet=0.5, **still)
            expected = np.vstack([np.zeros((4800, 2)), wet[:-4800]]) + impulse(0.3)[:, None]
            np.testing.assert_allclose(mixed, np.sqrt(0.5) * expected, atol=1e-12)
