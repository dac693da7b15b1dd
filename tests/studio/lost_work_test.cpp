#include "studio/app_wording.hpp"
#include "studio/documents/folder_listing.hpp"
#include "studio/opened.hpp"
#include "support/sounds.hpp"

using namespace rondo;
using Catch::Contains;
using test::Opened;
using test::said;

TEST_CASE("undo after Listen as brings back the series and its copy, and redo the patch") {
    const std::string text = "t = 1 + x*t^2\n-- form: horner\n";
    Opened studio("", patcher::ProgramKind::series);
    studio->workspace.document.type(0, 0, text);
    REQUIRE(studio.compiles());
    studio->listen(Sonification::filter);
    CHECK(studio->workspace.is_modified());
    REQUIRE(studio.compiles());
    CHECK(studio.next_peak() > 0);
    const std::string patch = studio->workspace.document.text();

    CHECK(studio->workspace.undo_name() == "listen as");
    studio->workspace.undo();
    CHECK(studio->workspace.is_series());
    CHECK(studio->workspace.document.text() == text);
    studio->workspace.undo();
    CHECK(studio->workspace.document.text().empty());
    studio->workspace.redo();
    studio->workspace.redo();
    CHECK(studio->workspace.document.text() == patch);
    studio->workspace.undo();

    studio.restart();
    REQUIRE(studio->workspace.recover(std::nullopt));
    CHECK(studio->workspace.is_series());
    CHECK(studio->workspace.document.text() == text);
}

TEST_CASE("a series in two variables is not listened to, and the advice works") {
    Opened studio("out = 1/(1 - x*(1 + y))", patcher::ProgramKind::series);
    REQUIRE(studio.compiles());
    CHECK_THROWS_WITH(studio->listen(Sonification::harmonics), Contains("`y = 1/2`"));
    CHECK(studio->workspace.is_series());
    studio->workspace.document.type(0, 0, "y = 1/2\n");
    REQUIRE(studio.compiles());
    studio->listen(Sonification::harmonics);
    CHECK(studio.compiles());
}

TEST_CASE("a change by another program is a conflict until it is settled, even through a kill") {
    Opened studio("");
    const std::filesystem::path path = studio.folder / "a.rondo";
    studio.folder.write("a.rondo", "1");
    studio->open_file(path);
    studio->workspace.document.type(0, 1, "2");
    CHECK_FALSE(studio->workspace.check_conflict());
    const auto change_file = [&] {
        studio.folder.write("a.rondo", "3");
        std::filesystem::last_write_time(path, std::filesystem::last_write_time(path) +
                                                   std::chrono::seconds(1));
    };
    SECTION("with the file's time kept") {
        const auto time = std::filesystem::last_write_time(path);
        change_file();
        std::filesystem::last_write_time(path, time);
    }
    SECTION("before the kill") {
        change_file();
        CHECK(studio->workspace.check_conflict());
        studio.restart();
        studio->open_file(path);
    }
    SECTION("after the kill") {
        studio.restart();
        change_file();
        studio->open_file(path);
    }
    CHECK(studio->workspace.document.text() == "2");
    CHECK(studio->workspace.check_conflict());
    CHECK(studio->workspace.check_conflict());
    studio->workspace.reload();
    CHECK(studio->workspace.document.text() == "3");
    studio->workspace.undo();
    CHECK(studio->workspace.document.text() == "2");
    CHECK_FALSE(studio->workspace.check_conflict());
}

TEST_CASE("each of several pieces of unsaved work can be recovered in turn") {
    Opened studio("");
    for (const char* text : {"1", "2"}) {
        studio->workspace.document.type(0, 0, text);
        studio.restart();
    }
    std::string both;
    while (studio->workspace.has_work_to_recover() && studio->workspace.recover(std::nullopt)) {
        both += studio->workspace.document.text();
    }
    CHECK((both == "21" || both == "12"));
}

TEST_CASE("a recording that was cut short is recovered, and replaces no file") {
    const auto [obstacle, found] = GENERATE(table<std::string, std::string>({
        {"true", "takes/a.flac"},
        {"echo old > takes/a.flac", "takes/a-recovered.flac"},
        {"rm -r takes", "a.flac"},
    }));
    Opened studio("");
    studio.folder.run("mkdir takes");
    const std::vector<double> left = test::sine(0.5, 440, 44100, 10000);
    const std::vector<double> right = test::sine(0.25, 660, 44100, 10000);
    {
        Recording recording(studio.folder / "takes/a.flac", 44100, state_folder(), studio->notices);
        recording.write({left.data(), right.data()}, left.size());
        studio.restart(); // another app leaves it alone
        CHECK_THAT(said(studio->notices), !Contains("ecording that"));
    }
    studio.folder.run(obstacle + "; printf xyz >> rondo/*.recording"); // and part of a frame
    studio.restart();
    CHECK_THAT(said(studio->notices), Contains("Recovered 0.2 s") && Contains(found));
    const test::Sound sound = test::decode(studio.folder, found);
    CHECK(sound.rate == 44100);
    CHECK(test::largest_gap(sound.channels.at(0), left) < 1e-6);
    CHECK(test::largest_gap(sound.channels.at(1), right) < 1e-6);
    CHECK(studio.folder.run("ls rondo").out == "settings.json\n");
}

TEST_CASE("two windows keep each other's settings") {
    const test::Folder folder;
    Settings one;
    Settings other;
    one.learned["vibrato"] = 1;
    one.volume_db = -6;
    other.learned["decay"] = 74;
    save_settings(folder / "s.json", one, Settings{});
    save_settings(folder / "s.json", other, Settings{});
    NoticeBoard notices;
    one.learned["decay"] = 74;
    CHECK(load_settings(folder / "s.json", notices) == one);
    save_settings(folder / "s.json", {}, other);
    CHECK(load_settings(folder / "s.json", notices).learned ==
          std::map<std::string, int>{{"vibrato", 1}});
}

TEST_CASE("a name with another kind's ending is refused, and any other gets the usual one") {
    const std::vector<std::string> endings{".wav", ".flac"};
    CHECK_THROWS_WITH(name_to_write("x.mp3", endings), Contains(".mp3") && Contains(".flac"));
    CHECK(name_to_write("x.FLAC", endings) == "x.FLAC");
    CHECK(name_to_write("take 1.25", endings) == "take 1.25.wav");
}

TEST_CASE("no hint sends the app's user to a flag without saying where that is") {
    Opened studio("");
    studio.folder.run(
        "sox -n a.wav synth 0.01 sine 440; printf 'MThd\\0\\0\\0\\6' > b.rondo; echo 1 > c.scl");
    for (const char* name : {"a.wav", "b.rondo", "c.scl"}) {
        CHECK_FALSE(studio->attempt([&] { studio->open_file(studio.folder / name); }));
        CHECK_THAT(in_app_words(said(studio->notices)),
                   Contains("not a Rondo program") && !Contains("--"));
    }
    CHECK_THAT(in_app_words("try `--engine lazy`"), Contains("on the command line"));
}
