"""The pianos and the tuned percussion, against the physics of strings, bars, skins and pickups."""
import numpy as np
from scipy import optimize, signal

from notes import between, centroid, cents, control, hertz, note, partial, play
from rig import RATE, Measurement, db, rms, times

PATCHES = ['piano', 'electricPiano', 'fmPiano', 'marimba', 'vibraphone', 'glockenspiel', 'kalimba', 'chimes',
           'timpani', 'steelDrum', 'dulcimer']
SUSTAIN, SOFT = 64, 67


def strike(patch, key, seconds=1, velocity=100, *messages, **knobs):
    """`patch` is a shipped name, or an expression."""
    source = patch if patch.isalpha() else '-e' + patch
    return play(source, [*messages, *note(key, 0, seconds, velocity)], '--seconds', seconds, **knobs)


def level(sound, start, end):
    return db(rms(between(sound, start, end)))


def track(sound, hz, window=0.05):
    """The level of one partial at each sample, in dB."""
    turned = sound * np.exp(-2j * np.pi * hz / RATE * np.arange(len(sound)))
    return db(signal.fftconvolve(turned, np.hanning(round(window * RATE)), 'same'))


def loss(sound, hz, start, end):
    """In dB a second."""
    levels = between(track(sound, hz), start, end)
    return -np.polyfit(np.arange(len(levels)) / RATE, levels, 1)[0]


def ratios(sound, hz, expected):
    """How many cents the nearest partials are from those multiples of `hz`."""
    return [cents(partial(sound, ratio * hz)[0], ratio * hz) for ratio in expected]


class Piano(Measurement):
    def test_all_88_keys_are_in_tune(self):
        keys = range(21, 109)
        for rate, step in (48000, 1), (44100, 7), (96000, 7):
            chosen = keys[::step]
            sound = play('piano', [m for k, key in enumerate(chosen) for m in note(key, 2 * k, 1)], rate=rate)
            errors = [cents(partial(between(sound, 2 * k, 2 * k + 1, rate), hertz(key), rate=rate)[0], hertz(key))
                      for k, key in enumerate(chosen)]
            self.within(f'the first partial at {rate} Hz, cents', errors, 3)

    def test_partials_follow_the_law_of_a_stiff_string(self):
        n = np.arange(1, 8)
        coefficients = []
        for key in 48, 60, 72:
            sound = strike('piano', key, unison=0, knock=0)
            found = np.array([partial(sound, k * hertz(key), 0.04)[0] for k in n])
            slope, offset = np.polyfit(n * n, (found / n) ** 2, 1)
            self.within('from n f sqrt(1 + B n^2), cents', cents(found, n * np.sqrt(offset + slope * n * n)), 0.1)
            coefficients.append(slope / offset)
        self.over('B at middle C', coefficients[1], 2e-4)
        self.under('B at middle C', coefficients[1], 5e-4)
        self.within('growth of B in an octave, less 2.8', np.divide(coefficients[1:], coefficients[:-1]) - 2.8, 0.5)

    def test_the_hammer_cannot_excite_a_partial_with_a_node_under_it(self):
        sound = strike('pianoStrings freq 0 (1/8) 0 4 4 (0.01*feltHammer 3000 vel)', 48)
        below, at, above = (partial(sound, n * hertz(48), 0.005)[1] for n in (7, 8, 9))
        self.under('partial 8 over its neighbours, dB', db(at / min(below, above)), -60)

    def test_a_note_decays_twice(self):
        sound = strike('piano', 72, 4, unison=0)
        self.over('early loss over late loss', loss(sound, hertz(72), 0.1, 0.4) / loss(sound, hertz(72), 2, 3.9), 2.5)

    def test_unisons_beat_at_the_difference_of_their_frequencies(self):
        sound = strike('pianoStrings freq 0 0.12 10 20 20 (0.01*feltHammer 3000 vel)', 69, 3)
        dips = signal.find_peaks(-between(track(sound, 440), 0.1, 2.9), prominence=4)[0]
        self.within('beats a second, error', RATE / np.diff(dips) - 440 * (2 ** (10 / 1200) - 1), 0.03)

    def test_dampers_stop_all_but_the_top_keys(self):
        def taken(key):
            short, held = (play('piano', note(key, 0, seconds), '--seconds', 1) for seconds in (0.2, 1))
            return level(held, 0.5, 0.6) - level(short, 0.5, 0.6)
        self.over('taken by a damper in 0.3 s, dB', [taken(33), taken(88)], 25)
        self.within('taken from F6, dB', taken(89), 0.01)

    def test_the_sustain_pedal_works_by_degrees(self):
        def after(depth):
            pedal = control(SUSTAIN, 127) + control(SUSTAIN, depth, 0.5) + control(SUSTAIN, 127, 0.6)
            pedal += control(SUSTAIN, 0, 1.5)  # or the file's end would lift it
            return level(play('piano', pedal + note(57, 0, 0.2), '--seconds', 1.5), 1, 1.5)
        taken = level(strike('piano', 57, 1.5), 1, 1.5) - np.array([after(depth) for depth in (127, 55, 40, 0)])
        self.within('taken with the pedal down, dB', taken[0], 0.01)
        self.over('taken by each further lift, dB', np.diff(taken), 2)
        self.under('taken by a lift of 0.1 s, dB', taken, 12)

    def test_the_soft_pedal_is_softer_and_darker(self):
        plain, soft = strike('piano', 60), strike('piano', 60, 1, 100, *control(SOFT, 127))
        self.under('level, dB', db(rms(soft) / rms(plain)), -2)
        self.under('centroid, ratio', centroid(soft[:9600]) / centroid(plain[:9600]), 0.97)


class Percussion(Measurement):
    def test_tuned_bars_have_their_overtone(self):
        for patch, flags, overtone in ('marimba', [], 4), ('vibraphone', [], 4), ('marimba', ['--preset', 'Xylophone'], 3):
            sound = play(patch, note(57, 0, 0.5), *flags)
            self.within(f'{patch}, cents', ratios(sound[:9600], 220, [1, overtone]), 5)

    def test_plain_bars_solve_the_beam_equation(self):
        """cos x cosh x is 1 for free ends, and -1 if one is clamped. A mode's frequency goes as x squared."""
        for patch, sign, first in ('glockenspiel', 1, 1.5), ('kalimba', -1, 0.5):
            roots = np.array([optimize.brentq(lambda x: np.cos(x) - sign / np.cosh(x), (first + k) * np.pi - 0.5,
                                              (first + k) * np.pi + 0.5) for k in range(3)])
            sound = strike(patch, 60, 0.3, box=0, decay=6)
            self.within(f'{patch}, cents', ratios(sound, hertz(60), (roots / roots[0]) ** 2), 5)

    def test_decay_is_the_time_to_fall_by_60_db(self):
        for patch, key in ('marimba', 60), ('kalimba', 60), ('glockenspiel', 72):
            sound = strike(patch, key, decay=2)
            self.within(f'{patch}, dB/s from 30', loss(sound, hertz(key), 0.4, 0.9) - 30, 1)

    def test_the_tube_makes_a_marimba_swell(self):
        bare, tubed = (track(strike('marimba', 48, 0.4, tube=tube), hertz(48), 0.02) for tube in (0, 1))
        self.under('the peak of the bare bar, s', np.argmax(bare) / RATE, 0.02)
        self.over('the peak with the tube, s', np.argmax(tubed) / RATE, 0.04)

    def test_chimes_and_timpani_imply_a_harmonic_row(self):
        self.within('chimes from 2:3:4, cents', ratios(strike('chimes', 60), hertz(60), [2, 3, 4]), 50)
        sound = between(strike('timpani', 45, 1.5), 0.5, 1.5)
        self.within('timpani from 2:3:4:5, cents', ratios(sound, hertz(45), [1, 1.5, 2, 2.5]), 50)

    def test_the_octave_of_a_steel_pan_swells_after_the_blow(self):
        octave = track(strike('steelDrum', 55, 0.5, 127), 2 * hertz(55), 0.02)
        self.over('its peak, s', np.argmax(octave) / RATE, 0.03)

    def test_the_wheel_deepens_a_tremolo_that_keeps_the_beat(self):
        for patch, knob in ('vibraphone', 'motor'), ('electricPiano', 'tremolo'):
            still, turning = (strike(patch, 69, 2, 100, *control(1, wheel), **{knob: 0}) for wheel in (0, 127))
            gain = between(track(turning, 440, 0.02) - track(still, 440, 0.02), 0.2, 1.9)
            dips = signal.find_peaks(-gain, prominence=5)[0]
            self.within(f'{patch}, Hz from 2.5 a beat', RATE / np.diff(dips) - 5, 0.05)


class Pickup(Measurement):
    def test_it_gives_the_rate_of_change_of_the_flux(self):
        flux = 1 / (1 + (0.8 * np.sin(2 * np.pi * times(1)) - 0.5) ** 2)
        harmonics = 2 * np.abs(np.fft.rfft(flux)) / len(flux)
        sound = strike('0.1*tinePickup freq 0.5 (0.8*sinusoid freq)', 45)
        errors = [db(partial(sound, 110 * n)[1] / (0.1 * n * harmonics[n])) for n in range(1, 6)]
        self.within('harmonics, dB', errors, 0.1)


class Playing(Measurement):
    def test_a_hard_blow_is_louder_and_brighter(self):
        for patch in PATCHES:
            soft, hard = (strike(patch, 55, 0.2, velocity) for velocity in (40, 120))
            self.within(f'{patch}, dB from the square law', db(rms(hard) / rms(soft) / 9), 5)
            self.over(f'{patch}, ratio of centroids', centroid(hard) / centroid(soft), 1.03)

    def test_a_ringing_note_follows_a_bend(self):
        for patch in PATCHES:
            sound = strike(patch, 57, 0.8, 100, (0.1, 0xE0, 0, 96))
            self.within(f'{patch}, cents', ratios(between(sound, 0.2, 0.8), hertz(58), [1]), 3)
