"""Volume, pan, the room, the limiter and the stems."""
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal
from scipy import signal
from scipy.io import wavfile

from notes import between, control, note
from programs import band
from rig import RATE, db, rms
from stage import Stage, exclusive, program

HELD = note(69, 0, 1, 127)


class Mixer(Stage):
    def test_a_note_starts_and_ends_on_its_frames(self):
        sound = self.levels(note(69, 0.25, 0.5, 127), '--seconds', 1)
        assert_allclose(sound[:, 0], 0.1 * np.repeat([0, 1, 1, 0], RATE // 4), atol=1e-15)

    def test_volume_is_applied_once_by_the_square_law(self):
        for messages, gain in ((control(7, 127), 1.27 ** 2), (control(7, 25), 1 / 16), (control(7, 0), 0),
                               (control(11, 32), (32 / 127) ** 2), (exclusive(0, '7f 7f 04 01 00 40'), 0.25)):
            assert_allclose(self.levels(HELD + messages)[:RATE], 0.1 * gain, atol=2e-5)

    def test_a_stepping_fader_does_not_click(self):
        steps = sum((control(7, 127 - 16 * n, 0.2 + 0.05 * n) + control(10, 16 * n, 0.2 + 0.05 * n)
                     for n in range(8)), [])
        sound = self.tones(HELD + steps)[:, 0]
        clicks = signal.sosfilt(signal.butter(8, 2500, 'high', fs=RATE, output='sos'), sound)
        self.under('clicks, dB', db(between(clicks, 0.1, 0.9)).max() - db(0.1), -70)

    def test_pan_keeps_the_power(self):
        for value in 0, 1, 32, 64, 127:
            angle = max(value - 1, 0) / 126 * np.pi / 2
            assert_allclose(self.levels(HELD + control(10, value))[100],
                            0.1 * 2 ** 0.5 * np.array([np.cos(angle), np.sin(angle)]), atol=1e-12)

    def test_hard_left_is_only_left_with_a_stereo_part_in_the_room(self):
        sound = band(program(49) + control(10, 0) + HELD)
        self.assertGreater(rms(sound[:, 0]), 0.001)
        assert_array_equal(sound[:, 1], 0)

    def test_the_send_follows_its_controller_and_a_reset(self):
        Path('room.band').write_text('1 level.rondo\nroom late.rondo')
        short = note(69, 0.1, 0.05, 127)
        for messages, flags, send in (([], [], 40), (control(91, 127), [], 127), ([], ['--reverb', 0.5], 20),
                                      (control(91, 0) + exclusive(0.05, '7e 7f 09 01'), [], 40)):
            sound = band(messages + short, '--band', 'room.band', *flags)
            assert_allclose(between(sound, 0.2, 0.25), 0.1 * send / 127)

    def test_the_limiter_scales_a_loud_mix_and_does_not_flatten_it(self):
        unison = sum((note(69, 0.1, 0.5, 127, channel) for channel in range(16) if channel != 9), [])
        loud, one = self.tones(unison)[:RATE // 2, 0], self.tones(note(69, 0.1, 0.5, 127))[:RATE // 2, 0]
        self.within('peak against -1 dB', db(loud).max() + 1, 0.01)
        gain = loud[np.abs(one) > 1e-3] / one[np.abs(one) > 1e-3] / 15
        self.under('step of the gain', np.abs(np.diff(gain)), 0.02)

    def test_a_released_note_is_kept_for_its_echo(self):
        Path('echo.rondo').write_text('out = delayBy (min sr (100*sr/freq)) (0.1*gate)')
        sound = band(note(45, 0, 0.05), '--part', '1=echo.rondo', '--reverb', 0)
        assert_allclose(between(sound, 100 / 110 + 0.001, 100 / 110 + 0.049), 0.1)

    def test_blocks_and_threads_change_nothing(self):
        song = (program(26) + note(52, 0, 0.3) + note(38, 0.11, 0.01, channel=9) + control(7, 60, 0.2)
                + note(55, 1.9, 0.2) + note(42, 1.95, 0.01, channel=9))
        assert_array_equal(band(song, '--block', 77, '--threads', 1), band(song, '--block', 5000, '--threads', 3))

    def test_stems_add_up_to_the_mix(self):
        song = program(1) + note(60, 0, 0.5) + note(67, 0.2, 0.5, channel=4) + note(38, 0.3, 0.1, channel=9)
        mix = band(song, '--stems', 'new/stems', '--part', '5=tone.rondo +20dB')
        paths = sorted(Path('new/stems').iterdir())
        self.assertEqual([path.name for path in paths], ['01-piano.wav', '05-tone.wav', '10-kit.wav'])
        assert_allclose(sum(wavfile.read(path)[1] for path in paths), mix, atol=1e-9)
        assert_array_equal(mix, band(song, '--part', '5=tone.rondo +20dB'))

    def test_a_closed_hi_hat_chokes_an_open_one(self):
        def hit(key, time):
            return note(key, time, 0.01, channel=9)
        def tail(song):
            return rms(between(band(song, '--reverb', 0, '--seconds', 1), 0.4, 0.5))
        self.under('choked, dB', db(tail(hit(46, 0) + hit(42, 0.05)) / tail(hit(46, 0))), -20)
        self.over('after a side stick, dB', db(tail(hit(46, 0) + hit(37, 0.05)) / tail(hit(46, 0))), -1)
