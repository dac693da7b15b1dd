"""The drum kit, the untuned percussion and the synthesizers."""
import numpy as np
from scipy import signal, special

from notes import between, centroid, cents, control, hertz, note, partial, play, spectrum
from rig import RATE, Measurement, db, render, rms, times


def sound_of(expression, seconds=1, rate=RATE):
    return render('-e', expression, '--seconds', seconds, '--rate', rate)[:, 0]


def in_turn(patch, strokes, *flags, hold=0.05, step=1, **knobs):
    """One sound for each key and velocity."""
    messages = [m for k, (key, velocity) in enumerate(strokes) for m in note(key, k * step, hold, velocity)]
    sound = play(patch, messages, '--seconds', step * len(strokes), *flags, **knobs)
    return sound.reshape(len(strokes), -1)


def pitch_curve(sound, low, high):
    """The frequency, sample by sample, of the one partial between `low` and `high`."""
    band = signal.sosfiltfilt(signal.butter(4, [low, high], 'bandpass', fs=RATE, output='sos'), sound)
    return np.diff(np.unwrap(np.angle(signal.hilbert(band)))) * RATE / (2 * np.pi)


def lifetime(sound):
    """Seconds until all but a thousandth of the energy is out."""
    energy = np.cumsum(sound ** 2)
    return np.searchsorted(energy, 0.999 * energy[-1]) / RATE


class Parts(Measurement):
    def test_a_mode_is_a_damped_sine(self):
        for hz, rate in (50, 8000), (3000, 8000), (11000, 48000), (50, 192000):
            t = times(0.3, rate) + 1 / rate
            expected = np.sin(2 * np.pi * hz * t) * 0.001 ** ((t - 1 / rate) / 0.4)
            self.within(f'mode at {hz} Hz', 2 * sound_of(f'0.5*sinkingMode {hz} 1 0.4', 0.3, rate) - expected, 1e-8)

    def test_a_stretched_skin_sinks(self):
        heard = pitch_curve(sound_of('0.5*sinkingMode 400 (stretchedSkin 7 2) 10', 2), 150, 1500)
        expected = 400 * (1 + (2 ** (7 / 12) - 1) * 0.001 ** (times(2)[1:] / 2))
        self.within('cents off the curve', between(cents(np.abs(heard), expected), 0.1, 1.5), 5)

    def test_a_plate_is_lossless_and_has_its_density_of_modes(self):
        sound = 5 * sound_of('0.2*metalPlate 50', 4)
        self.within('dB lost in 3 s', db(rms(between(sound, 3, 4)) / rms(between(sound, 0, 1))), 0.2)
        self.within('dB against hiss', db(rms(sound) * np.sqrt(3)), 1.5)
        hz, amplitude = spectrum(sound)
        peaks = hz[signal.find_peaks(amplitude, amplitude.max() / 500, distance=20)[0]]
        self.within('Hz between modes', 10000 / np.sum((peaks > 2000) & (peaks < 12000)) - 50, 3)

    def test_a_band_has_the_power_of_a_sine_at_any_rate(self):
        levels = [rms(sound_of(f'0.1*noiseBand {hz} {q} (hiss 0)', 2, rate)) * 10 * np.sqrt(2)
                  for hz, q, rate in [(500, 1, 8000), (3000, 4, 48000), (3000, 0.5, 192000)]]
        self.within('dB', db(levels), 0.6)

    def test_a_rattle_has_its_impacts(self):
        jumps = np.flatnonzero(np.diff(sound_of('0.5*rattling 40 5', 0.5)) > 0.2)
        self.within('seconds', jumps / RATE - np.arange(1, 6) / 40, 2 / RATE)

    def test_the_trio_is_a_square_wave_when_hollow(self):
        sound = sound_of('0.5*oscillatorTrio 0 0 1 200')
        levels = np.array([partial(sound, 200 * k)[1] for k in range(1, 8)])
        self.within('odd harmonics, dB', db(levels[::2] * [1, 3, 5, 7] * np.pi), 0.1)
        self.under('even harmonics, dB', db(levels[1::2]), -90)


class Kit(Measurement):
    def test_every_key_of_the_kit_sounds_and_no_other(self):
        for drums in 'standard', 'power', 'electronic', 'analogue', 'jazz', 'brush':
            keys = range(27, 88) if drums == 'standard' else range(35, 51)
            messages = [m for k, key in enumerate(keys) for m in note(key, 0.5 * k, 0.05, 127)]
            sound = play('kit', messages, '--seconds', len(keys) / 2, set=drums, decay=0.25)
            peaks = np.abs(sound).reshape(len(keys), -1).max(1)
            self.over(f'{drums}: the least peak', peaks, 0.005)
            self.under(f'{drums}: the greatest', peaks, 0.5)
        self.within('off the kit', in_turn('kit', [(0, 127), (26, 127), (88, 127), (127, 127)]), 0)

    def test_a_drum_rings_whatever_the_length_of_its_note(self):
        short, long = (in_turn('kit', [(49, 100)], hold=hold, step=3) for hold in (0.01, 2.5))
        self.within('difference', short - long, 1e-9)

    def test_harder_blows_are_louder_and_brighter(self):
        for key in 36, 38, 42, 47, 51:
            soft, loud = np.split(in_turn('kit', [(key, 40)] * 4 + [(key, 120)] * 4, decay=0.4), 2)
            self.within(f'{key}: dB off the square law', db(rms(loud) / rms(soft) / 9), 3.5)
            self.over(f'{key}: steepness', rms(np.diff(loud)) / rms(loud) / (rms(np.diff(soft)) / rms(soft)), 1.03)

    def test_no_two_blows_are_alike(self):
        blows = in_turn('kit', [(38, 100)] * 8)
        self.over('difference, dB', [db(rms(a - b) / rms(a)) for a, b in zip(blows, blows[1:])], -20)
        self.under('spread of level, dB', np.ptp([db(rms(blow)) for blow in blows]), 3)

    def test_toms_rise_and_hats_differ(self):
        toms = in_turn('kit', [(key, 100) for key in (41, 43, 45, 47, 48, 50)], step=2)
        self.over('cents between toms', np.diff([cents(partial(tom[9600:], 100, 0.6)[0], 100) for tom in toms]), 100)
        closed, opened = in_turn('kit', [(42, 100), (46, 100)], step=3)
        self.over('open over closed', lifetime(opened) / lifetime(closed), 5)

    def test_knobs(self):
        plain, high, short = (in_turn('kit', [(63, 100)], **knobs)[0] for knobs in ({}, {'tuning': 7}, {'decay': 0.5}))
        self.within('cents', cents(partial(high[4800:], 400, 0.5)[0], partial(plain[4800:], 300, 0.5)[0]) - 700, 5)
        self.within('lifetime', lifetime(short) / lifetime(plain) - 0.5, 0.03)


class Percussion(Measurement):
    def test_a_tom_has_the_modes_of_a_round_skin(self):
        sound = between(play('tom', note(60, 0, 1), pitch=200, bend=0, slap=0, decay=4), 0, 1)
        ratios = np.array([special.jn_zeros(m, n)[-1] for m, n in [(0, 1), (1, 1), (2, 1), (0, 2), (3, 1)]]) / 2.4048
        self.within('cents', [cents(partial(sound, 200 * r)[0], 200 * r) for r in ratios], 3)

    def test_a_reversed_cymbal_swells_brightens_and_stops(self):
        sound = play('reverseCymbal', note(60, 0, 3), swell=2)
        early, late = between(sound, 0.4, 0.6), between(sound, 1.7, 1.9)
        self.over('dB gained', db(rms(late) / rms(early)), 10)
        self.over('centroid gained', centroid(late) / centroid(early), 1.1)
        self.within('afterwards', between(sound, 2.01, 3), 0)

    def test_a_helicopter_beats_at_the_rate_of_its_blades(self):
        sound = between(play('helicopter', note(60, 0, 6), blades=15), 1.5, 6)
        self.within('Hz', partial(sound ** 2, 15, 0.6)[0] - 15, 0.1)


class Synthesizers(Measurement):
    def test_detuning_leaves_the_note_in_tune(self):
        keys = 36, 55, 72, 96
        for patch, *flags in [['synthBass'], ['synthBass', '--preset=Rubber'], ['synthBrass'], ['lead'],
                              ['lead', '--preset=Fifths'], ['pad'], ['pad', '--preset=Echoes'], ['agogo']]:
            sounds = in_turn(patch, [(key, 100) for key in keys], *flags, hold=1.2, step=2)
            errors = [cents(partial(between(s, 0.1, 1.1), hertz(k))[0], hertz(k)) for s, k in zip(sounds, keys)]
            self.within(f'{patch} {flags}, cents', errors, 2)

    def test_velocity_opens_the_filter(self):
        for patch in 'synthBass', 'synthBrass', 'lead', 'pad':
            soft, loud = (between(play(patch, note(48, 0, 0.5, velocity)), 0, 0.5) for velocity in (40, 120))
            self.over(f'{patch}: steepness', rms(np.diff(loud)) / rms(loud) / (rms(np.diff(soft)) / rms(soft)), 1.15)

    def test_the_wheel_adds_vibrato(self):
        for patch, knobs in ('synthBass', {}), ('synthBrass', {'detune': 0}), ('lead', {'detune': 0}), ('pad', {'detune': 0}):
            for wheel in 0, 127:
                sound = play(patch, control(1, wheel) + note(69, 0, 2), **knobs)
                swing = np.ptp(cents(between(pitch_curve(sound, 330, 590), 0.8, 1.6), 440)) / 2
                self.within(f'{patch}: cents at {wheel}', swing - 50 * wheel / 127, 4)

    def test_a_high_lead_has_no_loud_aliases(self):
        hz, amplitude = spectrum(between(play('lead', note(96, 0, 1.2)), 0.2, 1.2))
        self.under('dB under the note', db(amplitude[hz < 0.9 * hertz(96)].max() / amplitude.max()), -70)
