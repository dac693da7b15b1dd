#include "studio/opened.hpp"

using namespace rondo;
using test::Opened;

namespace {

/// With no knob set but by the file, as `rondo render` has it.
double knob_in_file(const test::Folder& folder, const std::string& file, const std::string& name) {
    const CompiledPatch patch = compile_patch({folder / file, folder.read(file)}, {});
    CHECK(patch.warnings.empty());
    return std::ranges::find(patch.knobs, name, &Knob::name)->initial;
}

} // namespace

TEST_CASE("a turned knob is in the text at once, with no compiling, wherever it is declared") {
    const auto [before, after] = GENERATE(table<std::string, std::string>({
        {"out = param \"k\" 0.25 (-1) 1", "out = param \"k\" (-0.5) (-1) 1"},
        {"out = param \"k\" (-0.25) (-1) 1*param \"k\" (-0.25) (-1) 1",
         "out = param \"k\" (-0.5) (-1) 1*param \"k\" (-0.5) (-1) 1"},
        {"out = param \"k\" 0 (-1) 1*a where a = b\n                                 b = 1",
         "out = param \"k\" (-0.5) (-1) 1*a where a = b\n                                      b = "
         "1"},
        {"out = param \"k\" (1/4) (-1) 1", "out = param \"k\" (1/4) (-1) 1\n-- knob: k = -0.5"},
        {"out = f \"k\"; f n = param n 0 (-1) 1",
         "out = f \"k\"; f n = param n 0 (-1) 1\n-- knob: k = -0.5"},
        {"import \"lib.rondo\"\nout = k -- loud\n\n--@ out 0 0\n",
         "import \"lib.rondo\"\nout = k -- loud\n-- knob: k = -0.5\n\n--@ out 0 0\n"},
        {"import \"lib.rondo\"\nout = k*param \"k\" 0 (-1) 1",
         "import \"lib.rondo\"\nout = k*param \"k\" 0 (-1) 1\n-- knob: k = -0.5"},
        {"import pluck\nout = param \"k\" 0 (-1) 1",
         "import pluck\nout = param \"k\" (-0.5) (-1) 1"},
        {"-- knob: k = 1 -- why\nout = param \"k\" 0 (-1) 1",
         "-- knob: k = -0.5 -- why\nout = param \"k\" 0 (-1) 1"},
    }));
    CAPTURE(before);
    Opened studio("");
    studio.folder.write("lib.rondo", "k = param \"k\" 0 (-1) 1");
    studio.folder.write("a.rondo", before);
    studio->open_file(studio.folder / "a.rondo");
    REQUIRE(studio.compiles());
    const double first = studio->knobs().at(0).value;
    for (const double value : {0.75, 0.125, -0.5}) {
        studio->move_knob("k", value, true);
        studio->update();
        CHECK_FALSE(studio->is_compiling());
    }
    CHECK(studio->workspace.document.text() == after);
    studio->save(studio.folder / "a.rondo");
    CHECK(knob_in_file(studio.folder, "a.rondo", "k") == -0.5);

    studio->workspace.undo();
    CHECK(studio->workspace.document.text() == before);
    REQUIRE(studio.compiles());
    CHECK(studio->knobs().at(0).value == first);
}

TEST_CASE(
    "a file's knob comments go with it into a file that imports it, which has the last word") {
    const test::Folder folder;
    folder.write("a.rondo",
                 "import pluck\nout = pluck\n-- knob: decay = 5\n-- knob: brightness = 1");
    folder.write("b.rondo", "import \"a.rondo\"\nout = a\n-- knob: brightness = 0");
    CHECK(knob_in_file(folder, "b.rondo", "decay") == 5);
    CHECK(knob_in_file(folder, "b.rondo", "brightness") == 0);
}

TEST_CASE("a knob comment that cannot be obeyed is a warning at its line") {
    const auto [line, cause] = GENERATE(table<std::string, std::string>(
        {{"j = 1", "no knob `j`"}, {"k = 2", "from 0 to 1"}, {"k = 0,5", "takes a number"}}));
    Opened studio("out = param \"k\" 0.25 0 1\n-- knob: " + line);
    REQUIRE(studio.compiles());
    CHECK(studio->faults().at(0).place.line == 2);
    CHECK_THAT(studio->faults().at(0).message, Catch::Contains(cause));
    CHECK(studio->knobs().at(0).value == 0.25);
}

TEST_CASE("a turned knob of a shipped patch outlasts a panic, a change of device and a kill") {
    Opened studio("");
    const std::vector<CatalogEntry> entries = catalog();
    studio->open_shipped(*std::ranges::find(entries, "pluck", &CatalogEntry::name));
    REQUIRE(studio.compiles());
    studio->panic();
    studio->move_knob("decay", 7); // while the fresh copy compiles
    REQUIRE(studio.compiles());
    CHECK(studio->knobs().at(0).value == 7);
    CHECK(studio->knobs().at(0).first_value == 3);
    studio->reopen_sound();
    REQUIRE(studio.compiles());
    CHECK(studio->knobs().at(0).value == 7);
    studio.restart();
    REQUIRE(studio->workspace.recover(std::nullopt));
    REQUIRE(studio.compiles());
    CHECK(studio->knobs().at(0).value == 7);
}

TEST_CASE("a turned knob is written with few digits, and a typed one with all of them") {
    Opened studio("out = param \"level\" 0.25 0 1");
    REQUIRE(studio.compiles());
    studio->move_knob("level", 1.0 / 3);
    CHECK_THAT(studio->workspace.document.text(), Catch::Contains(" 0.3333 0 1"));
    CHECK(studio->knobs().at(0).value == 0.3333);
    studio->move_knob("level", 0.1234567);
    CHECK_THAT(studio->workspace.document.text(), Catch::Contains(" 0.1234567 0 1"));
}

TEST_CASE("a knob turned while the text does not parse is kept, apart from the typing") {
    Opened studio("out = param \"k\" 0.25 0 1");
    REQUIRE(studio.compiles());
    studio->workspace.document.type(24, 24, "*");
    REQUIRE_FALSE(studio.compiles());
    studio->move_knob("k", 0.5, true);
    CHECK(studio->workspace.document.text() == "out = param \"k\" 0.5 0 1*");
    studio->workspace.undo();
    CHECK(studio->workspace.document.text() == "out = param \"k\" 0.25 0 1*");
}

TEST_CASE("a preset turns toggles, choices and imported knobs, as one undo step that is saved") {
    const std::string text = R"(import "lib.rondo"
out = (k + toggle "on" 0 + 2*choice "word" ["a", "b", "c"])/10
-- preset: Up: k=0.5, on=on, word=c
-- preset: Middle: word=b
)";
    Opened studio("");
    studio.folder.write("lib.rondo", "k = param \"k\" 0 0 1");
    studio.folder.write("a.rondo", text);
    studio->open_file(studio.folder / "a.rondo");
    REQUIRE(studio.compiles());
    const std::vector<Preset> presets = studio->outcome().presets;
    REQUIRE(presets.size() == 2);

    studio->choose_preset(presets[0]);
    CHECK(studio.comes_to_show(0.55));
    CHECK(is_preset_heard(presets[0], studio->knobs()));
    CHECK_FALSE(is_preset_heard(presets[1], studio->knobs()));
    studio->save(studio.folder / "a.rondo");
    CHECK(knob_in_file(studio.folder, "a.rondo", "k") == 0.5);
    CHECK(knob_in_file(studio.folder, "a.rondo", "on") == 1);
    CHECK(knob_in_file(studio.folder, "a.rondo", "word") == 2);

    studio->choose_preset(presets[1]);
    CHECK(studio.comes_to_show(0.2));
    studio->workspace.document.undo();
    CHECK(studio.comes_to_show(0.55));
    studio->workspace.document.undo();
    CHECK(studio->workspace.document.text() == text);
}

TEST_CASE("a choice keeps its word through an edit of its list") {
    Opened studio(R"(out = choice "word" ["a", "b", "c"]/10)");
    REQUIRE(studio.compiles());
    studio->move_knob("word", 2);
    CHECK(studio.comes_to_show(0.2));
    const std::size_t place = studio->workspace.document.text().find("\"b\"");
    studio->workspace.document.type(place, place, "\"new\", ");
    CHECK(studio.comes_to_show(0.3));
}
