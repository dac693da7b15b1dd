// The first release wrote the files of tests/released/format1, through its own window. They must
// never be edited or written again.
#include "studio/opened.hpp"

using namespace rondo;
using test::Opened;

namespace {

void copy_released(const Opened& studio, const std::string& names, const std::string& to) {
    REQUIRE(
        studio.folder.run("cd '" RONDO_FORMAT1 "' && cp " + names + " \"$HOME\"/" + to).status ==
        0);
}

} // namespace

TEST_CASE("a patch of the first release opens with its blocks in place, and is saved unchanged") {
    Opened studio("");
    copy_released(studio, "string.rondo", "");
    studio->open_file(studio.folder / "string.rondo");
    REQUIRE(studio.compiles());
    CHECK(studio->outcome().is_instrument);
    CHECK(studio->faults().empty());
    const auto diagram = studio->workspace.document.diagram();
    CHECK(diagram->blocks.size() == 5);
    CHECK(diagram->find("freq")->position == patcher::Point{-242, -117});
    CHECK(diagram->find("waveguide1")->position == patcher::Point{10, 14});
    studio->save(studio.folder / "again.rondo");
    CHECK(studio.folder.read("again.rondo") == studio.folder.read("string.rondo"));
}

TEST_CASE("a series of the first release opens in its form, and is saved unchanged") {
    Opened studio("");
    copy_released(studio, "exponential.rondo", "");
    studio->open_file(studio.folder / "exponential.rondo");
    REQUIRE(studio.compiles());
    CHECK(studio->series.terms().at(10).value == 1024); // the tenth derivative of exp 2x
    studio->save(studio.folder / "again.rondo");
    CHECK(studio.folder.read("again.rondo") == studio.folder.read("exponential.rondo"));
}

TEST_CASE("the settings of the first release are read whole, and kept") {
    Opened studio("");
    copy_released(studio, "settings.json", "");
    const Settings wanted{.device = {"USB Audio: - (hw:2,0)", "", 44100, 256},
                          .midi_port = "Keystation 49:Keystation 49 MIDI 1 24:0",
                          .learned = {{"decay", 74}, {"vibrato", 1}},
                          .volume_db = -6.5,
                          .recent_files = {"/home/ada/exponential.rondo", "/home/ada/string.rondo"},
                          .layout = {.shows_browser = false, .shows_scopes = false}};
    NoticeBoard notices;
    CHECK(load_settings(studio.folder / "settings.json", notices) == wanted);
    save_settings(studio.folder / "settings.json", wanted, wanted);
    CHECK(load_settings(studio.folder / "settings.json", notices) == wanted);
    CHECK(test::said(notices).empty());
}

TEST_CASE("the unsaved work of the first release is recovered") {
    Opened studio("");
    copy_released(studio, "series.unsaved untitled.unsaved", "rondo");
    Workspace& workspace = studio->workspace;
    REQUIRE(workspace.recover("/home/ada/exponential.rondo"));
    CHECK(workspace.title() == "exponential.rondo");
    CHECK(workspace.document.text() == "3*exp (2*x)\n-- form: maclaurin\n");
    CHECK(workspace.is_modified());
    REQUIRE(studio.compiles());
    CHECK(studio->series.terms().at(3).value == 24);

    REQUIRE(workspace.recover(std::nullopt));
    CHECK(workspace.path().empty());
    CHECK(workspace.document.text() == "out = level\nlevel = param \"level\" 0.25 0 1");
    REQUIRE(studio.compiles());
    CHECK(studio->knobs().at(0).value == 0.25);
}
