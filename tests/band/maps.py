"""Maps, --part, and what the command line says of mistakes."""
import shutil
from pathlib import Path

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from notes import note
from programs import band
from rig import render, run
from stage import Stage, program

SONG = note(69, 0, 0.2, 64)
QUIET = 0.1 * 64 / 127


class Maps(Stage):
    def test_the_words_of_a_line(self):
        Path('my sounds').mkdir()
        shutil.copy('level.rondo', 'my sounds/a level.rondo')
        for line, gain in (('1 "a level.rondo"', 1), ('1 "a level.rondo" -20dB gain=3  -- soft', 0.3),
                           ('1-3\t“a level.rondo”\t"Twice as loud"', 2), ('1 "a level.rondo" vel^2', 64 / 127),
                           ('1 tone.rondo\r\nchannel 1 ../level.rondo gain=4'.replace('tone', '../tone'), 4)):
            Path('my sounds/mine.band').write_text(f'-- A comment\n\n{line}\nroom none')
            self.assertAlmostEqual(band(SONG, '--band', 'my sounds/mine.band')[100, 0], QUIET * gain, msg=line)

    def test_the_listed_map_is_the_shipped_one(self):
        Path('copy.band').write_text(run('list', '--band'))
        assert_array_equal(band(program(13) + SONG, '--band', 'copy.band'), band(program(13) + SONG))

    def test_a_part_keeps_its_patch_through_program_changes(self):
        shutil.copy('level.rondo', 'a -- b=c.rondo')
        sound = band(program(41) + SONG, '--part', '1=a -- b=c.rondo', '--reverb', 0)
        self.assertAlmostEqual(sound[100, 0], QUIET)
        assert_array_equal(band(SONG, '--part', '1=13'), band(program(13) + SONG))

    def test_an_instrument_has_its_usual_level_however_it_is_named(self):
        usual = band(program(58) + SONG)
        for name in '58', 'horn Trombone', 'trombone':
            assert_array_equal(band(SONG, '--part', f'1={name}'), usual)
        assert_array_equal(band(SONG, '--part', '1=french horn'), band(program(61) + SONG))
        assert_allclose(band(SONG, '--part', '1=violin -20dB', '--seconds', 0.2),
                        band(program(41) + SONG, '--seconds', 0.2) / 10, atol=1e-12)

    def test_a_gain_alone_keeps_the_programs(self):
        song = SONG + program(2, 0.3) + note(69, 0.4, 0.2, 64)
        for line, flags, gains in (('', ['--part', '1=-20dB'], [0.1, 0.2]), ('', ['--part', '1=none'], [0, 0]),
                                   ('2-3 -20dB', [], [1, 0.2]), ('channel 1-2 -20dB', [], [0.1, 0.2])):
            Path('a.band').write_text(f'1 level.rondo\n2 level.rondo gain=2\nroom none\n{line}')
            sound = band(song, '--band', 'a.band', '--seconds', 1, *flags)
            assert_allclose(sound[[100, 24000], 0], QUIET * np.array(gains))

    def test_a_song_is_listed(self):
        self.told(program(41, channel=2) + note(60, 1.5, 1, channel=2) + 2 * note(38, 0, 1, channel=9), 'sine')
        self.assertRegex(run('list', 'song.mid'), r'3 +1 +1.5 s +41 +Violin +violin\n +10 +2 +0.0 s +drums 1 .* kit')

    def test_a_song_is_known_by_its_name_its_bytes_or_its_option(self):
        expected = self.levels(SONG)
        self.told(SONG, 'sine')
        shutil.copy('song.mid', 'song')
        for words in ['song'], ['--midi', 'song.mid']:
            assert_array_equal(render(*words, '--band', 'level.band'), expected)

    def test_the_lazy_engine_plays_the_same(self):
        song = SONG + note(57, 0.1, 0.2, channel=1)
        self.within('gap', self.tones(song, '--engine', 'lazy', '--seconds', 0.3) - self.tones(song, '--seconds', 0.3), 1e-9)

    def test_only_what_the_song_plays_is_compiled(self):
        Path('broken.rondo').write_text('out = (')
        Path('a.band').write_text('1 level.rondo\n2 broken.rondo\ndrums broken.rondo')
        self.assertEqual(self.told(program(2, channel=3) + SONG, 'song.mid', '--band', 'a.band'), (0, ''))
        self.assertIn('broken.rondo:1:', self.told(program(2) + SONG, 'song.mid', '--band', 'a.band')[1])

    def test_a_faulty_line_is_named(self):
        for line, message in (
                ('0 piano', '2:1: `0` is no program from 1 to 128'), ('5-2 piano', 'nor a range'),
                ('piano 1', "2:1: a line starts with"), ('1', 'a patch must follow'), ('drums 9', 'a patch must follow'),
                ('1 pianno', 'did you mean `piano`?'), ('1 gone.rondo', '2:3: cannot read gone.rondo'),
                ('1 piano "Bright', 'quote is not closed'), ('1 piano 3 dB', '2:9: a gain goes from'),
                ('1 piano +41dB', 'a gain goes from'), ('1 piano vel^9', 'a velocity curve'),
                ('1 piano Electric grand', 'goes in quotes'), ('1 piano Brite', '2:3: the patch has no preset `Brite`'),
                ('1 piano hardness=2', '2:3: '), ('1 piano hardnes=1', 'hardness'), ('1 plate', 'plays no notes'),
                ('1 sax', 'did you mean'), ('channel 1 -3dB Bright', 'nothing may follow'),
                ('room piano', 'is no effect'), ('channel 129 piano', 'no channel from 1 to 128'),
                ('1 piano\n' * 1001, 'at most 1000')):
            Path('a.band').write_text(f'-- mine\n{line}')
            status, said = self.told(SONG, 'song.mid', '--band', 'a.band')
            self.assertEqual(status, 1, line)
            self.assertIn('a.band:', said)
            self.assertIn(message, said)
            self.assertFalse(Path('out.wav').exists())

    def test_options_that_do_not_fit(self):
        for words, status, message in (
                ('song.mid --part 0=piano', 2, 'CHANNEL=PATCH'), ('song.mid --part 1=', 2, 'CHANNEL=PATCH'),
                ('song.mid --part piano', 2, 'CHANNEL=PATCH'), ('song.mid --part 1=129', 1, 'from 1 to 128'),
                ('song.mid --part 2=cello', 0, 'no notes are played on channel 2'),
                ('song.mid --part 1=+40dB --band level.band --stems new/s', 0, 'turned the band down'),
                ('song.mid --part 1=harp --stems new/s', 0, '01-level.wav looks like an older stem'),
                ('song.mid --set a=1', 2, '--set is for one patch'), ('song.mid --notes C4', 2, 'other music'),
                ('sine --midi song.mid --stems s', 2, '--stems is for the band'), ('--notes C4', 2, 'name one patch'),
                ('song.mid --stems song.mid', 1, 'cannot make the folder'), ('gone.mid', 1, 'cannot read gone.mid'),
                ('song.mid --band level.rondo', 1, "not a band's map")):
            told = self.told(SONG, *words.split())
            self.assertEqual(told[0], status, words)
            self.assertIn(message, told[1])

    def test_a_blow_up_is_timed_by_the_song(self):
        Path('boom.rondo').write_text('out = gate/(elapsed < 0.25)')
        status, said = self.told(note(60, 2, 1), 'song.mid', '--part', '1=boom.rondo')
        self.assertEqual(status, 1)
        self.assertIn('boom.rondo:1:', said)
        self.assertIn('at 2.250 s', said)
