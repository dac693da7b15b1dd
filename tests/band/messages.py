"""Programs, drum parts, ports, resets and tuning messages, for the band and for one patch."""
import struct
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose

from notes import between, cents, control, hertz, midi_file, note, partial, play
from rig import db, rms
from stage import Stage, exclusive, program

A4 = note(69, 0.1, 0.5, 127)
GS_RESET, XG_RESET = '41 10 42 12 40 00 7f 00 41', '43 10 4c 00 00 7e 00'


def tracks(*each):
    return b'MThd' + struct.pack('>IHHH', 6, 1, len(each), 500) + b''.join(midi_file(one)[14:] for one in each)


def port(number):
    return [(0, 0xFF, 0x21, 1, number)]


class Programs(Stage):
    def test_a_held_note_keeps_its_program(self):
        Path('level.band').write_text('1 level.rondo\n2 level.rondo "Twice as loud"\nroom none')
        song = note(60, 0, 0.4, 127) + program(2, 0.1) + note(62, 0.2, 0.4, 127)
        assert_allclose(self.levels(song)[[4000, 14000, 24000], 0], [0.1, 0.3, 0.2])

    def test_which_channels_are_drums(self):
        for channel, setup, is_drums in (
                (9, [], True), (10, [], False),
                (10, exclusive(0, '41 10 42 12 40 1a 15 02 0f'), True),
                (9, exclusive(0, '41 10 42 12 40 10 15 00 1b'), False),
                (9, exclusive(0, '41 10 42 12 40 10 15 00 1b') + exclusive(0.05, GS_RESET), True),
                (8, exclusive(0, XG_RESET) + control(0, 127, 0, 8) + program(1, 0, 8), True),
                (8, exclusive(0, GS_RESET) + control(0, 127, 0, 8) + program(1, 0, 8), False),
                (3, exclusive(0, '43 10 4c 08 03 07 02') + program(1, 0, 3), True),
                (3, control(0, 120, 0, 3) + program(1, 0, 3), True),
                (9, control(0, 121, 0, 9) + program(1, 0, 9), False)):
            song = setup + note(40, 0.1, 0.2, 127, channel)
            self.assertAlmostEqual(self.levels(song)[9600, 0], -0.04 if is_drums else 0.1, msg=song)
            alone = play('level.rondo', song + note(60, 0.1, 0.2, 127))
            self.assertAlmostEqual(alone[9600], 0.1 if is_drums else 0.2, msg=song)

    def test_tuning_and_bends_leave_the_drums_keys_alone(self):
        song = exclusive(0, '7f 7f 04 04 00 43') + [(0, 0xE9, 0, 0)] + note(38, 0.1, 0.2, channel=9)
        self.assertAlmostEqual(self.levels(song)[9600, 0], -0.038)

    def test_all_sound_off_stops_only_its_channel(self):
        song = A4 + note(60, 0.1, 0.5, 127, 1) + control(120, 0, 0.2, 1)
        assert_allclose(self.levels(song)[[7200, 14400], 0], [0.2, 0.1])

    def test_each_port_has_its_own_channels(self):
        song = tracks(port(2) + A4, port(5) + [(0, 0xE0, 0, 0)] + note(57, 0.1, 0.5, 127))
        sound = between(self.tones(song)[:, 0], 0.1, 0.6)
        self.within('cents', [cents(partial(sound, hertz(key))[0], hertz(key)) for key in (69, 55)], 0.1)
        self.assertAlmostEqual(self.levels(song, '--part', '17=level.rondo gain=3')[9600, 0], 0.4)

    def test_a_reset_comes_before_the_other_tracks_set_up(self):
        song = tracks(control(7, 50) + A4, exclusive(0, '7e 7f 09 01'))
        self.assertAlmostEqual(self.levels(song)[9600, 0], 0.025)


class OnePatchAndTheBand(Stage):
    def test_tuning_messages(self):
        scale = ' 40' * 9 + ' 0e 40 40'
        dump = '7e 7f 08 01 05' + ' 20' * 16 + ' 7f 7f 7f' * 69 + ' 46 20 00' + ' 7f 7f 7f' * 58 + ' 00'
        choose = control(101, 0) + control(100, 3) + control(6, 5)
        for messages, key in (
                (exclusive(0, '7f 7f 08 02 00 01 45 39 40 00'), 57.5),
                (exclusive(0, '7f 7f 08 07 00 00 01 45 39 40 00'), 57.5),
                (exclusive(0, '7f 7f 08 08 03 7f 7f' + scale), 68.5),
                (exclusive(0, '7f 7f 08 08 03 7f 7e' + scale), 69),
                (exclusive(0, '7e 7f 08 09 00 00 01' + ' 40 00' * 9 + ' 60 00 40 00 40 00'), 69.5),
                ([(0, 0xF0, 0x83, 0x17, *bytes.fromhex(dump + ' f7'))] + choose, 70.25),
                ([(0, 0xF0, 0x83, 0x17, *bytes.fromhex(dump + ' f7'))], 69),
                (exclusive(0, '7f 7f 04 04 00 43') + exclusive(0, '7f 7f 04 03 00 20'), 71.5),
                (exclusive(0, '41 10 42 12 40 11 16 34 65'), 57),
                (exclusive(0, '41 10 42 12 40 11 49 0e 58'), 68.5),
                (exclusive(0, '41 10 42 12 40 00 00 00 04 06 04 32'), 69.1),
                (exclusive(0, '43 10 4c 08 00 08 42'), 71),
                (exclusive(0, '7f 7f 08 02 00 01 45 39'), 69),
                (exclusive(0, '7f 7f 04 04 00 43') + [(0, 0xE0, 0, 0)] + exclusive(0.05, XG_RESET), 69)):
            for sound in self.tones(messages + A4)[:, 0], play('tone.rondo', messages + A4):
                heard = partial(between(sound, 0.1, 0.6), hertz(key))[0]
                self.assertAlmostEqual(cents(heard, hertz(key)), 0, 1, msg=messages)

    def test_a_reset_ends_notes_and_lifts_the_pedal(self):
        song = control(64, 127) + control(7, 30) + note(60, 0, 0.1) + exclusive(0.2, '7e 7f 09 01')
        song += note(69, 0.4, 0.1, 127) + control(1, 0, 1)
        for sound in self.levels(song)[:, 0], play('level.rondo', song):
            assert_allclose(sound[[14400, 21600, 28800]], [0, 0.1, 0], atol=1e-6)

    def test_a_soft_blow_under_the_pedal_does_not_stop_the_string(self):
        first = control(64, 127) + note(45, 0, 0.2, 127) + control(64, 0, 2)
        for patch in 'pluck', 'guitar', 'piano':
            once, again = (rms(between(play(patch, song), 0.8, 1.2)) for song in (first, first + note(45, 0.5, 0.2, 15)))
            self.over(f'{patch}, dB', db(again / once), -1.5)

    def test_breath_takes_over_from_velocity_until_it_is_reset(self):
        Path('effort.rondo').write_text('out = gate*effort')
        song = (note(60, 0, 1, 127) + control(2, 0, 0.1) + control(2, 32, 0.3) + control(2, 0, 0.5)
                + control(121, 0, 0.7) + [(0.9, 0xD0, 127)])
        assert_allclose(play('effort.rondo', song)[np.arange(200, 1001, 195) * 48], [1, 32 / 127, 0, 1, 1.3], atol=1e-9)
