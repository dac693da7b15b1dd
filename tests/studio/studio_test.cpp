#include "playback/eventually.hpp"
#include "studio/studio.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

namespace {

/// With settings of its own, which name no real device.
class Opened {
public:
    explicit Opened(const std::string& text) {
        folder_.run(
            R"(mkdir rondo; echo '{"output": "no such card", "midi_port": null}' > rondo/settings.json)");
        ::setenv("XDG_CONFIG_HOME", (folder_ / "").c_str(), 1);
        ::setenv("XDG_STATE_HOME", (folder_ / "").c_str(), 1);
        studio_.emplace([] {});
        studio_->workspace.open_text(text, untitled, patch::ProgramKind::signal);
    }

    Studio* operator->() { return &*studio_; }

    bool comes_to(const auto& is_so) {
        return test::eventually([&] {
            studio_->update();
            return is_so();
        });
    }

    bool comes_to_show(double level) {
        return comes_to([&] { return studio_->sound().monitor.recent(1)[0] == Approx(level); });
    }

private:
    test::Folder folder_;
    std::optional<Studio> studio_;
};

} // namespace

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
    studio->keep_as_default(studio->knobs().at(0));
    CHECK(studio->workspace.document.text().starts_with(
        "out = 0.5*level\nlevel = param \"level\" 0.5 0 0.5"));
}

TEST_CASE("a turned knob is written with few digits, and a typed one with all of them") {
    Opened studio("out = param \"level\" 0.25 0 1");
    REQUIRE(studio.comes_to_show(0.25));
    studio->keep_as_default({studio->knobs().at(0).knob, 1.0 / 3});
    CHECK_THAT(studio->workspace.document.text(), Catch::Contains(" 0.3333 0 1"));
    studio->keep_as_default({studio->knobs().at(0).knob, 0.1234567});
    CHECK_THAT(studio->workspace.document.text(), Catch::Contains(" 0.1234567 0 1"));
}

TEST_CASE("a dragged number is heard with no further compiling, and a wire can be probed") {
    Opened studio("out = a/2\na = 0.5");
    REQUIRE(studio.comes_to_show(0.25));
    const auto variant = studio->workspace.document.text_with_knob({}, "a", 0, dragged_knob);
    studio->attend({.text_with_knob = variant, .dragged_value = 0.6});
    REQUIRE(studio.comes_to_show(0.3));
    studio->attend({.text_with_knob = variant, .dragged_value = 0.8});
    studio->update();
    CHECK_FALSE(studio->is_compiling());
    CHECK(studio.comes_to_show(0.4));
    studio->attend({"a", {{"a"}}});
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
