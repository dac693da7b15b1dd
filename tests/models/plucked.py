"""Plucked strings and organs, and the parts that they are made of."""
import numpy as np
from scipy import signal

from notes import between, centroid, cents, control, hertz, note, partial, play, spectrum
from rig import RATE, Measurement, db, impulse, render, rms, through, times, tone

STRINGS = ['guitar', 'electricGuitar', 'bassGuitar', 'uprightBass', 'pizzicato', 'harp', 'banjo', 'sitar',
           'harpsichord', 'clavinet']
NO_DRAWBARS = dict(sub=0, quint=0, unison=0, octave=0, fifteenth=0, click=0, rotary=0)


def sound_of(text, seconds=1, rate=RATE):
    return render('-e', text, '--seconds', seconds, '--rate', rate)[:, 0]


def level(sound, hz):
    return db(partial(sound, hz, 0.01)[1])


def loss(sound, hz):
    """In dB a second."""
    return (level(between(sound, 0.1, 0.3), hz) - level(between(sound, 0.6, 0.8), hz)) / 0.5


def baseband(sound, hz):
    """The partial near `hz`, as a slowly turning complex amplitude."""
    window = signal.windows.blackman(round(6 * RATE / hz))
    return signal.fftconvolve(sound * np.exp(-2j * np.pi * hz * times(len(sound) / RATE)), window / window.sum(), 'same')


def pitch_curve(sound, hz):
    return cents(hz + np.gradient(np.unwrap(np.angle(baseband(sound, hz)))) * RATE / (2 * np.pi), hz)


class Parts(Measurement):
    def test_a_stiff_string_is_in_tune_at_any_rate(self):
        errors = [cents(partial(sound_of(f'pluckedString {hz} 3 900 12 (plectrum {hz} 0.3 4000)', 1, rate),
                                hz, rate=rate)[0], hz)
                  for hz, rate in [(41.2, 44100), (523.3, 8000), (2093, 44100), (3520, 96000)]]
        self.within('cents', errors, 0.2)

    def test_loss_is_friction_plus_damping_that_grows_as_frequency_squared(self):
        sound = sound_of('pluckedString 200 6 1000 0 (plectrum 200 0.07 9000)')
        hz = 200 * np.array([1, 5, 10])
        expected = 10 * (1000 ** 2 + hz ** 2) / (1000 ** 2 + 200 ** 2)
        self.within('relative error of the loss', [loss(sound, f) for f in hz] / expected - 1, 0.05)

    def test_stiffness_sharpens_partials_as_their_number_squared(self):
        sound = sound_of('pluckedString 110 9 4000 5 (plectrum 110 0.07 9000)')
        k = np.array([4, 7, 10])
        sharp = [cents(partial(sound, 110 * n, 0.01)[0], 110 * n) for n in k]
        self.within('relative error of the stretch', sharp / (5 * (k * k - 1) / 99) - 1, 0.25)

    def test_pluck_and_pickup_miss_the_partials_with_a_node_there(self):
        sound = sound_of('magneticPickup 100 0.2 9000 0.7 (pluckedString 100 9 9000 0 (fingerPluck 100 0.25 9000))')
        self.under('dB of partials 4 and 5 over 3', [level(sound, hz) - level(sound, 300) for hz in (400, 500)], -35)

    def test_a_mode_has_its_gain_and_its_width(self):
        hz, amplitude = np.fft.rfftfreq(RATE, 1 / RATE), np.abs(np.fft.rfft(
            through('boxModes [[400, 20, 2]] input', impulse(1))[:, 0]))
        self.within('dB at the peak and the edges', db(amplitude[np.isin(hz, [390, 400, 410])]) - [3, 6, 3], 0.2)

    def test_the_valve_follows_its_curve(self):
        x = 5 * tone(10, 0.1) + 0.3
        curve = x / np.hypot(1, x) - 0.3 / np.hypot(1, 0.3)
        self.within('error', through('valveStage 0.3 input', x - 0.3)[1:, 0] - (curve[1:] + curve[:-1]) / 2, 1e-4)

    def test_a_pipe_has_a_geometric_series_of_harmonics(self):
        sound = sound_of('fluePipe 300 0.5')
        self.within('dB', np.diff([level(sound, 300 * k) for k in range(1, 8)]) - db(0.5), 0.05)

    def test_the_horn_swings_the_pitch_by_its_speed_over_that_of_sound(self):
        swing = between(pitch_curve(through('rotarySpeaker 6 1 input', tone(6000, 1))[:, 0], 6000), 0.25, 0.75)
        depth = 2 * abs(np.mean(swing * np.exp(-2j * np.pi * 6 * times(0.5))))
        self.within('relative error', depth / cents(1 + 2 * np.pi * 6 * 0.0003, 1) - 1, 0.1)


class Strings(Measurement):
    def test_they_are_in_tune_and_brighter_when_played_hard(self):
        errors, gains = [], []
        for patch in STRINGS:
            sound = play(patch, note(52, 0, 1, 30) + control(120, 0, 1.5) + note(52, 2, 1, 127), '--seconds', 3)
            errors.append(cents(partial(between(sound, 2.05, 3), hertz(52))[0], hertz(52)))
            highs = signal.sosfilt(signal.butter(4, 3000, 'high', fs=RATE, output='sos'), sound)
            soft, hard = (db(rms(between(highs, t, t + 0.2)) / rms(between(sound, t, t + 0.2))) for t in (0, 2))
            gains.append(hard - soft)
        self.within('cents', errors, 3)
        self.over('dB more treble', [gain for gain, patch in zip(gains, STRINGS) if patch != 'harpsichord'], 1.5)

    def test_the_guitars_two_swings_beat(self):
        track = db(between(baseband(play('guitar', note(64, 0, 3), decay=30, ring=8000), 3 * hertz(64)), 0.3, 2.9))
        self.over('dB from crest to trough', np.ptp(signal.detrend(track)), 3)

    def test_no_two_plucks_are_alike(self):
        sound = play('guitar', note(52, 0, 0.5) + control(120, 0, 0.8) + note(52, 1, 0.5))
        first, second = between(sound, 0, 0.4), between(sound, 1, 1.4)
        self.over('relative difference', rms(first - second) / rms(first), 0.01)

    def test_a_bend_arrives_without_a_click(self):
        sound = play('guitar', note(52, 0, 2) + [(1, 0xE0, 127, 127)])
        self.within('cents', cents(partial(between(sound, 1.2, 2), hertz(54))[0], hertz(54)), 2)
        highs = signal.sosfilt(signal.butter(8, 8000, 'high', fs=RATE, output='sos'), sound)
        self.under('dB above 8 kHz', db(np.abs(between(highs, 0.9, 1.3)).max() / rms(between(sound, 0.9, 1.3))), -60)

    def test_the_wheel_adds_vibrato(self):
        for patch, depth in ('electricGuitar', 40), ('bassGuitar', 30), ('clavinet', 30):
            swing = pitch_curve(play(patch, note(64, 0, 2) + control(1, 127, 0.6)), hertz(64))
            self.within('cents with no wheel', between(swing, 0.2, 0.55), 1)
            self.within('relative error of the depth', np.ptp(between(swing, 1.2, 1.9)) / 2 / depth - 1, 0.1)

    def test_distortion_sustains_and_does_not_alias(self):
        clean, driven = (play('electricGuitar', note(76, 0, 1, 127), '--preset', 'Distortion', drive=drive)
                         for drive in (0, 40))
        fall = [db(rms(between(sound, 0.1, 0.2)) / rms(between(sound, 0.9, 1))) for sound in (clean, driven)]
        self.under('fall, as a part of the clean one', fall[1] / fall[0], 0.4)
        hz, amplitude = spectrum(between(driven, 0.2, 0.9))
        apart = (np.abs(hz / hertz(76) % 1 - 0.5) < 0.25) & (hz < 6000)
        self.under('dB between the partials', db(amplitude[apart].max() / amplitude.max()), -60)

    def test_a_distorted_chord_has_no_difference_tone(self):
        sound = between(play('electricGuitar', note(69, 0, 1) + note(73, 0, 1), '--preset', 'Distortion'), 0.2, 1)
        hz, amplitude = spectrum(sound)
        self.under('dB', db(amplitude[np.searchsorted(hz, hertz(73) - hertz(69))] / amplitude.max()), -60)

    def test_the_palm_shortens_and_a_slap_brightens(self):
        open_, muted = (loss(play('electricGuitar', note(52, 0, 1), mute=mute), hertz(52)) for mute in (0, 0.3))
        self.over('loss over that of an open string', muted / open_, 3)
        plain, slapped = (centroid(between(play('bassGuitar', note(33, 0, 1, 127), slap=slap), 0, 0.1)) for slap in (0, 1))
        self.over('centroid over that of a plain note', slapped / plain, 1.2)


class Organs(Measurement):
    def test_drawbars_are_tempered_and_step_by_3_db(self):
        sound = between(play('organ', note(60, 0, 1), **NO_DRAWBARS | dict(unison=8, tierce=6)), 0.1, 1)
        self.within('cents', cents(partial(sound, 5 * hertz(60))[0], hertz(88)), 0.1)
        self.within('dB', level(sound, hertz(88)) - level(sound, hertz(60)) + 6, 0.2)

    def test_percussion_dies_while_the_drawbars_hold(self):
        sound = play('organ', note(60, 0, 1), **NO_DRAWBARS | dict(unison=8, percussion=1))
        self.within('dB a second', [loss(sound, hertz(60)), loss(sound, hertz(79)) - 60 / 1.2], 0.5)

    def test_every_registration_sounds_the_written_pitch(self):
        levels = []
        for patch, preset in ('organ', 'Drawbar'), ('organ', 'Percussive'), ('organ', 'Rock'), ('pipeOrgan', 'Church'):
            sound = between(play(patch, note(57, 0, 1), '--preset', preset), 0.3, 1)
            levels.append(level(sound, 220) - db(spectrum(sound)[1].max()))
        self.over('dB against the strongest partial', levels, -9)

    def test_small_pipes_speak_first(self):
        sound = play('pipeOrgan', note(36, 0, 1) + note(85, 0, 1), octave=0, fifteenth=0, mixture=0, rich=0.05, chiff=0)
        low, high = (np.abs(baseband(sound, hertz(key))) for key in (36, 85))
        self.over('ratio of the times', np.argmax(low > 0.9 * low[RATE * 4 // 5]) / np.argmax(high > 0.9 * high[RATE * 4 // 5]), 1.5)
