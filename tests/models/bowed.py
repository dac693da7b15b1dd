"""Bowed strings, the string orchestra, the choir and the orchestra hit."""
import numpy as np
from scipy import signal

from notes import between, centroid, cents, control, error_and_undertone, hertz, note, partial, play, spectrum
from rig import RATE, Measurement, db, render, rms, through, times

SOLOISTS = {'violin': (55, 108), 'viola': (48, 88), 'cello': (36, 81), 'contrabass': (28, 60)}
SECTIONS = {'strings': (40, 96), 'choir': (43, 84)}


def scale(patch, keys, seconds=1, rate=RATE, **knobs):
    """Each key alone, once it has settled. Controller 120 cuts off its tail."""
    step = seconds + 0.1
    messages = [message for k, key in enumerate(keys)
                for message in note(key, k * step, seconds) + control(120, 0, k * step + seconds)]
    sound = play(patch, messages, rate=rate, **knobs)
    return [between(sound, k * step + 0.3, k * step + seconds, rate) for k in range(len(keys))]


def track(sound, hz, window=0.03):
    """One partial's complex amplitude at each sample."""
    weights = np.hanning(round(window * RATE))
    turned = sound * np.exp(-2j * np.pi * hz * np.arange(len(sound)) / RATE)
    return signal.fftconvolve(turned, weights / weights.sum(), 'valid')


def bend(sound, hz):
    """Cents from `hz` at each sample."""
    return cents(hz + np.diff(np.unwrap(np.angle(track(sound, hz)))) * RATE / (2 * np.pi), hz)


class Parts(Measurement):
    def test_rosin_gives_the_mean_of_its_curve_over_each_step(self):
        pull = np.random.default_rng(1).uniform(-4, 4, 200)
        path = np.linspace(pull[:-1], pull[1:], 4001)
        held = np.minimum(1, 0.8 / np.abs(path))
        curve = path * held * (1 + held ** 2) / 2
        mean = (curve[1:] + curve[:-1]).mean(0) / 2
        self.within('push', through('rosin 0.8 input', pull)[1:, 0] - mean, 1e-5)

    def test_a_bowed_string_moves_as_helmholtz_found(self):
        for force in 0, 1:
            sound = render('-e', f'0.1*bowedString {force} 0.125 1 110', '--seconds', 1)[RATE // 2:, 0]
            levels = np.array([partial(sound, 110 * k)[1] for k in range(1, 10)])
            saw = db(levels * np.arange(1, 10) / (0.1 / np.pi))
            self.within('dB from a sawtooth', saw[:4], 2)
            self.under('dB of the partial with a node at the bow', saw[7] - saw[6], -3)

    def test_the_vocal_tract_peaks_at_its_formants(self):
        click = 1.0 * (times(0.2) == 0)
        hz = np.fft.rfftfreq(len(click), 1 / RATE)
        for sung, first in (100, 400), (600, 660):
            gain = np.abs(np.fft.rfft(through(f'vocalTract [400, 2000] 60 0 {sung} input', click)[:, 0]))
            self.within('formants, as a fraction', hz[signal.find_peaks(gain)[0][:2]] / [first, 2000] - 1, 0.02)


class Notes(Measurement):
    def test_in_tune_with_nothing_under_the_note(self):
        for patch, (lowest, highest) in (SOLOISTS | SECTIONS).items():
            keys = range(highest, lowest - 1, -1 if patch == 'violin' else -4)
            for rate in (44100, 48000) if patch == 'violin' else (48000,):
                errors, below = [], []
                for key, sound in zip(keys, scale(patch, keys, rate=rate, **({'vibrato': 0} if patch in SOLOISTS else {}))):
                    error, undertone = error_and_undertone(sound, key, rate)
                    errors.append(error)
                    below.append(undertone)
                self.within(f'{patch}, cents', errors, 3)
                self.under(f'{patch}, dB under the note', below, -50)

    def test_without_vibrato_a_note_is_steady(self):
        sound = between(play('violin', note(69, 0, 3), vibrato=0), 0.5, 3)
        levels = np.sqrt(np.mean(sound.reshape(-1, RATE // 10) ** 2, 1))
        self.within('cents', bend(sound, 440), 1)
        self.within('level, as a fraction', levels / levels.mean() - 1, 0.03)

    def test_vibrato_has_its_depth_and_rate_and_is_not_quite_regular(self):
        swing = bend(between(play('violin', note(69, 0, 5), vibrato=30, vibratoRate=6), 1, 5), 440)
        self.within('depth, as a fraction', np.sqrt(2) * swing.std() / 30 - 1, 0.1)
        self.within('Hz', partial(swing, 6, 0.5)[0] - 6, 0.3)
        self.within('mean cents', swing.mean(), 1.5)
        crests = swing[signal.find_peaks(swing, 10, distance=RATE // 10)[0]]
        self.over('cents between crests', np.ptp(crests), 3)

    def test_vibrato_moves_the_overtones_over_the_modes_of_the_body(self):
        for patch, key in ('violin', 72), ('cello', 60):
            flutter = []
            for depth in 0, 15:
                sound = between(scale(patch, [key], 2, vibrato=depth)[0], 0.5, 1.7)  # once the stroke has swelled
                flutter.append(np.median([db(track(sound, k * hertz(key), 0.01)).std() for k in range(2, 8)]))
            self.under(f'{patch}, dB without vibrato', flutter[0], 0.5)
            self.over(f'{patch}, dB with it', flutter[1], 1.5)

    def test_the_sides_of_a_section_differ(self):
        for patch in SECTIONS:
            sides = render(patch, '--notes', 'A4:4')
            self.under(f'{patch}, correlation', np.corrcoef(np.diff(sides, axis=0).T)[0, 1], 0.9)

    def test_a_tremolo_shakes_the_level(self):
        shakes = []
        for amount in 0, 1:
            sound, = scale('strings', [60], 3, tremolo=amount, vibrato=0)
            hz, amplitude = spectrum(sound ** 2 / np.mean(sound ** 2))
            shakes.append(amplitude[(hz > 10) & (hz < 14)].max())
        self.over('dB', db(shakes[1] / shakes[0]), 12)

    def test_a_hit_is_in_tune_and_twice_as_short_an_octave_up(self):
        for key, seconds in (60, 2), (72, 1):
            sound = play('orchestraHit', note(key, 0, 2), decay=2, drums=0)
            early, late = (between(sound, t * seconds, (t + 0.25) * seconds) for t in (0.1, 0.6))
            self.within('cents', cents(partial(early, hertz(key))[0], hertz(key)), 5)
            self.within('dB from a fall of 30', db(rms(early) / rms(late)) - 30, 4)


class Expression(Measurement):
    def test_breath_and_pressure_move_level_and_tone(self):
        for patch, (lowest, _) in (SOLOISTS | SECTIONS).items():
            messages = (control(2, 40) + note(lowest + 12, 0, 8) + control(2, 100, 2) + [(4, 0xD0, 127)]
                        + control(2, 1, 6))
            sound = play(patch, messages, vibrato=0, **({'spread': 0} if patch in SECTIONS else {}))
            soft, loud, pressed, still = (between(sound, t + 1.5, t + 2) for t in (0, 2, 4, 6))
            self.over(f'{patch}, dB louder', [db(rms(loud) / rms(soft)) - 5, db(rms(pressed) / rms(loud))], 2)
            self.over(f'{patch}, brighter by', centroid(np.diff(loud)) / centroid(np.diff(soft)), 1.1)
            self.under(f'{patch}, dB with the least breath', db(rms(still) / rms(loud)), -35)

    def test_the_wheel_adds_vibrato(self):
        for patch in SOLOISTS:
            sound = between(play(patch, control(1, 127) + note(60, 0, 2), vibrato=0), 0.5, 2)
            self.within(f'{patch}, cents from 30', np.sqrt(2) * bend(sound, hertz(60)).std() - 30, 6)

    def test_a_slur_has_no_new_attack_and_keeps_the_string_speaking(self):
        for patch, (lowest, _) in SOLOISTS.items():
            keys = [lowest + step for step in (12, 14, 21, 9, 26, 19)]
            messages = [message for k, key in enumerate(keys) for message in note(key, 0.6 * k, 0.61)]
            sound = play(patch, messages, '--voicing', 'legato', vibrato=0)
            bumps, errors = [], []
            for k, key in list(enumerate(keys))[1:]:
                ends = [db(rms(between(sound, 0.6 * n - 0.2, 0.6 * n))) for n in (k, k + 1)]
                during = np.array([db(rms(between(sound, t, t + 0.04))) for t in 0.6 * k + np.arange(0, 0.2, 0.01)])
                bumps.append(np.abs(during - np.clip(during, min(ends), max(ends))).max())
                errors.append(cents(partial(between(sound, 0.6 * k + 0.2, 0.6 * k + 0.6), hertz(key))[0], hertz(key)))
            self.under(f'{patch}, dB of bump or dip', bumps, 4)
            self.within(f'{patch}, cents', errors, 3)
