#include "studio/opened.hpp"
#include "support/midi_bytes.hpp"

using namespace rondo;
using test::Opened;

TEST_CASE("a knob learns a MIDI controller, and keeps its value through a broken edit") {
    Opened studio("out = level\nlevel = param \"level\" 0.25 0 0.5");
    REQUIRE(studio.comes_to_show(0.25));
    studio->learning_knob = "level";
    studio->hear_midi({.kind = ScoreEvent::Kind::controller, .controller = 74, .value = 1});
    studio->hear_midi({.kind = ScoreEvent::Kind::controller, .controller = 7, .value = 0});
    CHECK(studio.comes_to_show(0.5));

    studio->workspace.document.type(6, 6, "oops*");
    CHECK(studio.comes_to([&] { return !studio->faults().empty(); }));
    CHECK(studio.comes_to_show(0.5));
    studio->workspace.document.type(6, 10, "0.5");
    CHECK(studio.comes_to_show(0.25));
    CHECK(studio->workspace.document.text().starts_with(
        "out = 0.5*level\nlevel = param \"level\" 0.5 0 0.5"));
}

TEST_CASE("a sound file becomes a block, and the patch follows the file") {
    Opened studio("");
    const auto record = [&](int samples) {
        studio.folder.run("sox -r 48000 -n 'a -- b.wav' trim 0 " + std::to_string(samples) + "s");
    };
    studio->save(studio.folder / "a.rondo");
    studio->add_sound_file(studio.folder / "a -- b.wav");
    CHECK_THAT(studio->workspace.document.text(),
               Catch::Contains("sound = soundFile \"a -- b.wav\""));
    CHECK_THROWS(studio->add_sound_file(studio.folder / "a\".wav"));
    studio->workspace.document.type(0, studio->workspace.document.text().find('\n'),
                                    "out = length sound/1000");
    CHECK(studio.comes_to([&] { return !studio->faults().empty(); }));
    record(100);
    CHECK(studio.comes_to_show(0.1));
    record(200);
    CHECK(studio.comes_to_show(0.2));
}

TEST_CASE("a dragged number is heard with no further compiling, and a wire can be probed") {
    Opened studio("out = a/2\na = 0.5");
    REQUIRE(studio.comes_to_show(0.25));
    const auto variant = studio->workspace.document.text_with_knob({}, "a", 0, dragged_knob);
    studio->select({.text_with_knob = variant, .dragged_value = 0.6});
    REQUIRE(studio.comes_to_show(0.3));
    studio->select({.text_with_knob = variant, .dragged_value = 0.8});
    studio->update();
    CHECK_FALSE(studio->is_compiling());
    CHECK(studio.comes_to_show(0.4));
    studio->select({"a", {{"a"}}});
    CHECK(studio.comes_to_show(0.5));
}

TEST_CASE("the analysis follows a knob, and flags a loop on the canvas once it is unstable") {
    Opened studio("y = input + param \"gain\" 0.5 0 2*delay y");
    const auto is_flagged = [&] {
        return !studio->workspace.document.diagram()->find("y")->fault.empty();
    };
    REQUIRE(studio.comes_to([&] { return studio->analysis.transfer.has_value(); }));
    CHECK(studio->analysis.transfer->a.at(1).exact == "-1/2");
    CHECK_FALSE(is_flagged());
    studio->move_knob("gain", 1.25);
    CHECK(studio.comes_to(is_flagged));
    CHECK(studio->analysis.transfer->a.at(1).exact == "-5/4");
}

TEST_CASE("the music keeps its place through a change of device, and a panic rewinds it") {
    Opened studio("0.5*gate");
    studio->music.seek(1);
    studio->music.play_or_pause();
    REQUIRE(studio.comes_to([&] { return studio->music.seconds() > 1; }));
    studio->reopen_sound();
    CHECK_FALSE(studio->music.is_playing());
    CHECK(studio->music.seconds() > 1);
    studio->panic();
    CHECK(studio->music.seconds() == 0);
}

TEST_CASE(
    "a panic silences a patch that needs no notes, through edits and keys, until it is played") {
    Opened studio("out = param \"level\" 0.25 0 1*noise 0");
    REQUIRE(studio.compiles());
    CHECK(studio.next_peak() > 0.2);
    studio->panic();
    studio->move_knob("level", 0.5);
    studio->workspace.document.type(6, 6, "1*");
    play_key(studio->keyboard, 'A', true);
    studio->reopen_sound();
    REQUIRE(studio.compiles());
    CHECK(studio.next_peak() == 0);
    CHECK_FALSE(studio->is_playing());
    studio->play_or_pause();
    REQUIRE(studio.compiles());
    CHECK(studio.next_peak() > 0.4);
}

TEST_CASE("a panic silences an instrument whose master drones, until the next note") {
    Opened studio("out = 0*gate + vel/1000; master s = s + 0.25*noise 0");
    REQUIRE(studio.compiles());
    studio->panic();
    REQUIRE(studio.compiles());
    CHECK(studio.next_peak() < 1e-3);
    play_key(studio->keyboard, 'A', true);
    CHECK(studio.next_peak() > 0.2);
}

TEST_CASE("a stray digit that takes the place of `out` is a warning at its line") {
    Opened studio("out = 0.25*noise 0\n7\n");
    REQUIRE(studio.compiles());
    CHECK(studio->faults().at(0).place.line == 2);
    CHECK_THAT(studio->faults().at(0).message, Catch::Contains("`out`"));
}

TEST_CASE("no shipped effect starts by itself, and one starts when it is played") {
    Opened studio("");
    for (const CatalogEntry& entry : catalog()) {
        if (entry.shelf == Shelf::effects) {
            studio->open_shipped(entry);
            REQUIRE(studio.compiles());
            studio.next_peak();
            CHECK_FALSE(studio->sound().monitor.has_ever_moved());
        }
    }
    studio->play_or_pause();
    CHECK(studio.comes_to([&] { return studio->sound().monitor.has_ever_moved(); }));
}

TEST_CASE("the chosen voicing is written into the text, and is heard from the keyboard") {
    test::Opened studio("out = gate*freq/1000\n\n--@ out 0 0\n");
    studio->workspace.set_voicing({Voicing::mono, 0.03});
    studio->workspace.set_voicing({Voicing::legato});
    CHECK(studio->workspace.document.text() ==
          "out = gate*freq/1000\n-- voicing: legato\n-- glide: 0.03\n\n--@ out 0 0\n");
    studio->update();
    REQUIRE(studio.compiles());
    CHECK(studio->outcome().voicing == VoicingChoice{Voicing::legato, 0.03});
    studio->keyboard.press('A', 57, 100);
    studio->keyboard.press('S', 69, 100);
    CHECK(studio.comes_to_show(0.44));
    studio->keyboard.lift('S');
    CHECK(studio.comes_to_show(0.22));
}

TEST_CASE("the tempo is heard, is kept in the settings, and yields to a MIDI file's") {
    test::Opened studio("bpm/1000");
    studio->settings.bpm = 90.5;
    CHECK(studio.comes_to_show(0.0905));
    studio->music.open_midi(
        "a.mid", test::midi_file(test::tempo_after(0, 250000) + test::after(9, {0x90, 60, 1})));
    CHECK(studio.comes_to_show(0.24));
    studio->music.choose_phrase();
    CHECK(studio.comes_to_show(0.0905));
    studio.restart();
    CHECK(studio->settings.bpm == 90.5);
}
