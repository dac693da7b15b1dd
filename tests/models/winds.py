"""The winds: their valves and bores against theory, and how they answer the player."""
import numpy as np

from notes import between, centroid, cents, control, error_and_undertone, hertz, note, partial, play, spectrum
from rig import RATE, Measurement, db, render, rms

# The lowest and the highest key of each model. The other patches are these with other settings.
MODELS = {'flute': (60, 96), 'clarinet': (50, 91), 'trumpet': (54, 86), 'saxophone': (49, 81),
          'pipe': (60, 96), 'accordion': (53, 89)}
STEP = 1.5  # seconds from one note to the next


def held(patch, strokes, messages=(), rate=RATE, **knobs):
    """The steady part of each (key, velocity), with no vibrato."""
    score = [m for k, (key, velocity) in enumerate(strokes) for m in note(key, STEP*k, 1.1, velocity)]
    sound = play(patch, [*messages, *score], rate=rate, vibrato=0, **knobs)
    return [between(sound, STEP*k + 0.4, STEP*k + 1.1, rate) for k in range(len(strokes))]


def harmonics(sound, hz, count):
    """In dB."""
    at, amplitude = spectrum(sound)
    return db([amplitude[np.abs(at / hz - k) < 0.2].max() for k in range(1, count + 1)])


def overtones(sound, hz):
    """Their power over the fundamental's, in dB."""
    levels = harmonics(sound, hz, 10)
    return 10 * np.log10(np.sum(10 ** (levels[1:] / 10))) - levels[0]


def levels(sound, seconds):
    size = round(seconds * RATE)
    return db([rms(piece) for piece in sound[:len(sound) // size * size].reshape(-1, size)])


def pitch_swing(sound, hz):
    """The cents either way of a sinusoidal vibrato with the same rms."""
    turned = sound * np.exp(-2j * np.pi * hz / RATE * np.arange(len(sound)))
    phase = np.unwrap(np.angle(np.convolve(turned, np.blackman(6 * RATE / hz), 'valid')))
    return np.sqrt(2) * np.std(cents(hz + np.diff(phase) * RATE / (2 * np.pi), hz))


def steady(expression):
    return between(render('-e', expression, '--seconds', 1)[:, 0], 0.5, 1)


class Parts(Measurement):
    def test_lips_make_poissons_kernel(self):
        # With nothing kept, the pressure is the flow. Partial k of the kernel is r^k.
        for edge in 400, 1600:
            sharp = 2 + 2 * edge / 200
            got = harmonics(steady(f'blownBore 200 0 (buzzingLips 200 {edge})'), 200, 10)
            wanted = db(2 / sharp * ((sharp - 1) / (sharp + 1)) ** np.arange(1, 11))
            self.within(f'partials of lips with an edge of {edge} Hz, dB', got - wanted, 1)

    def test_a_reed_leaves_gaps_at_multiples_of_one_over_its_closure(self):
        for hz in 100, 200:
            gap = 1000 // hz
            got = harmonics(steady(f'blownBore {hz} 0 (beatingReed {hz} {hz / 1000} 4000)'), hz, 2 * gap)
            self.over('depth of the gap at 1 kHz, dB', min(got[gap - 3], got[gap + 1]) - got[gap - 1], 10)

    def test_a_centred_jet_makes_only_odd_partials(self):
        centred, leaning = (harmonics(steady(f'blownBore 400 0.5 (flueJet 400 {offset} 5)'), 400, 3) for offset in (0, 0.3))
        self.under('second partial of a centred jet, dB', centred[1] - centred[0], -60)
        self.over('of one that leans, dB', leaning[1] - leaning[0], -15)

    def test_a_single_reed_passes_most_at_a_third_of_its_closing_pressure(self):
        flow = render('-e', 'singleReed 0.3 (ramp 0 2 1)', '--seconds', 1)[:, 0]
        self.within('pressure of the greatest flow', 2 * np.argmax(flow) / RATE - 1 / 3, 0.03)
        self.within('that flow, dB', db(flow.max() / (0.3 * 2 / 3 / np.sqrt(3))), 0.3)
        self.under('flow when shut, of that', flow[-1] / flow.max(), 0.02)

    def test_steepening_adds_a_second_partial_of_half_its_index(self):
        index = 2 * np.pi * 500 * 0.0001
        got = harmonics(steady('steepened 0.0001 (sinusoid 500)'), 500, 2)
        self.within('second partial, dB', got[1] - db(index / 2), 0.3)


class Instruments(Measurement):
    def test_pitch_and_nothing_under_it(self):
        for patch, (lowest, highest) in {**MODELS, 'horn': (35, 77), 'oboe': (58, 91)}.items():
            strokes = [(key, velocity) for key in np.linspace(lowest, highest, 4).astype(int) for velocity in (30, 127)]
            errors, beneath = [], []
            for rate in 44100, 96000:
                for (key, _), sound in zip(strokes, held(patch, strokes, rate=rate)):
                    error, undertone = error_and_undertone(sound, key, rate)
                    errors.append(error)
                    beneath.append(undertone)
            self.within(f'{patch}: pitch, cents', errors, 3.5)
            self.under(f'{patch}: tones under the note, dB', beneath, -50)

    def test_a_loud_note_has_more_overtones(self):
        for patch, keys, least in (('flute', (60, 72, 84), 9), ('trumpet', (60, 72), 6), ('clarinet', (60, 72), 4),
                                   ('saxophone', (60, 72), 2), ('pipe', (60, 72), 4)):
            sounds = held(patch, [(key, velocity) for key in keys for velocity in (32, 127)])
            gained = [overtones(loud, hertz(key)) - overtones(soft, hertz(key))
                      for key, soft, loud in zip(keys, sounds[::2], sounds[1::2])]
            self.over(f'{patch}: overtones gained, dB', gained, least)

    def test_breath_pressure_and_wheel(self):
        for patch in MODELS:
            # Each controller stays where it is put, so the wheel goes back before the next.
            moves = [*control(1, 127, STEP), *control(1, 0, 2*STEP), (2*STEP + 0.05, 0xD0, 127), (3*STEP, 0xD0, 0),
                     *control(2, 35, 3*STEP), *control(2, 0, 4*STEP)]
            plain, wheeled, pressed, gentle, breathless = held(patch, [(69, 90)] * 5, moves)
            self.over(f'{patch}: vibrato from the wheel, cents', pitch_swing(wheeled, 440) - pitch_swing(plain, 440), 15)
            self.over(f'{patch}: louder with pressure, dB', db(rms(pressed) / rms(plain)), 1.5)
            self.over(f'{patch}: softer with little breath, dB', db(rms(plain) / rms(gentle)), 6)
            self.over(f'{patch}: and darker', centroid(plain) / centroid(gentle), 1.02)
            self.under(f'{patch}: with no breath', rms(breathless), 1e-9)

    def test_slurs_have_no_bump_and_no_click(self):
        keys = [72, 74, 76, 67, 72]
        for patch in MODELS:
            line = [m for k, key in enumerate(keys) for m in note(key, 0.4*k, 0.45)]
            beatless = {'musette': 0} if patch == 'accordion' else {}
            sound = between(play(patch, line, '--voicing', 'legato', vibrato=0, **beatless), 0.2, 2)
            heard = levels(sound, 0.015)
            self.within(f'{patch}: level in a slur, dB', heard - np.median(heard), 3)
            steps = np.abs(np.diff(sound, 2))
            in_slur = (np.arange(len(steps)) / RATE + 0.2) % 0.4 < 0.06
            self.under(f'{patch}: sharpest corner, over that of a held note', steps[in_slur].max() / steps[~in_slur].max(), 1.6)

    def test_every_key_speaks_within_a_quick_note(self):
        for patch, (lowest, highest) in MODELS.items():
            keys = range(lowest, highest + 1, 3)
            sound = play(patch, [m for k, key in enumerate(keys) for m in note(key, 0.8*k, 0.4, 60)], vibrato=0)
            early = [db(rms(between(sound, 0.8*k + 0.07, 0.8*k + 0.09)) / rms(between(sound, 0.8*k + 0.2, 0.8*k + 0.4)))
                     for k in range(len(keys))]
            self.over(f'{patch}: level after 80 ms, dB', early, -6)

    def test_a_low_clarinet_is_hollow(self):
        got = harmonics(held('clarinet', [(52, 100)])[0], hertz(52), 5)
        self.over('odd partials over even ones, dB', got[::2].min() - got[1::2].max(), 15)

    def test_the_flute_is_as_loud_as_the_papers_and_steady_with_no_vibrato(self):
        strokes = [(key, velocity) for key in (60, 72, 84, 96) for velocity in (10, 64, 127)]
        ours, papers = held('flute', strokes), held('paperFlute', strokes)
        self.within('level, dB', [db(rms(a) / rms(b)) for a, b in zip(ours, papers)], 3)
        self.under('rms change of level, dB', [np.std(levels(sound, 0.1)) for sound in ours], 0.3)

    def test_the_flutes_vibrato_moves_its_partials(self):
        sound = between(play('flute', note(72, 0, 1.5)), 0.3, 1.5)
        tracks = np.array([harmonics(piece, hertz(72), 6) for piece in np.array_split(sound, 40)])
        self.over('median flutter of a partial, dB', np.median(np.std(tracks, 0)), 1.5)
