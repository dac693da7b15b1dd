#include "studio/documents/catalog.hpp"
#include "studio/documents/folder_listing.hpp"
#include "studio/documents/settings.hpp"
#include "studio/documents/workspace.hpp"
#include "studio/opened.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <csignal>
#include <thread>

using namespace rondo;
using Catch::Contains;
using test::said;

TEST_CASE("settings come back as they were saved, with what a later version added") {
    const test::Folder folder;
    NoticeBoard notices;
    folder.write("s.json", R"({"future": [1, 2]})");
    Settings settings = load_settings(folder / "s.json", notices);
    CHECK(settings == Settings{});
    settings.device = {"a \"card\"", "", 96000, 128};
    settings.midi_port.reset();
    settings.learned["vibrato"] = 7;
    settings.recent_files = {"/é/a.rondo"};
    save_settings(folder / "s.json", settings);
    CHECK(load_settings(folder / "s.json", notices) == settings);
    CHECK_THAT(folder.read("s.json"), Contains("future"));
    CHECK(said(notices).empty());
    CHECK(folder.names() == std::vector<std::string>{"s.json"});
}

TEST_CASE("settings that are not read in full say why, and are kept beside the new ones") {
    const auto [output, cause, rate] = GENERATE(table<std::string, std::string, int>({
        {"\"cut short", "line 2", 48000},
        {"7", "`output` takes", 96000},
        {R"("", "volume_db": "-6,5")", "`volume_db` takes a number from -60 to 12", 96000},
        {"\"\xC7\xE2\xF3\xEA\"", "s.json:2: this is not UTF-8", 96000}, // Windows-1251
        {"\"\xC9\xF9\xBF\xA8\"", "s.json:2: this is not UTF-8", 96000}, // GBK
        {"\"\x83\x5C\x83\x93\"", "s.json:2: this is not UTF-8", 48000}, // Shift JIS
        {"\"\x8F\x6F\x97\xCD\"", "s.json:2: this is not UTF-8", 48000}, // Shift JIS
    }));
    const std::string bytes = "{\"rate\": 96000,\n\"output\": " + output + "}";
    const test::Folder folder;
    NoticeBoard notices;
    folder.write("s.json", bytes);
    folder.write("s.json.damaged", "earlier");
    CHECK(load_settings(folder / "s.json", notices).device.rate == rate);
    CHECK_THAT(said(notices), Contains(cause) && Contains("s.json.damaged-2"));
    save_settings(folder / "s.json", {});
    CHECK(folder.read("s.json.damaged") == "earlier");
    CHECK(folder.read("s.json.damaged-2") == bytes);
    CHECK(load_settings(folder / "s.json", notices) == Settings{});
    CHECK(said(notices).empty());
}

TEST_CASE("a copy of unsaved work that cannot be read is named and left, and the next is tried") {
    const test::Folder folder;
    NoticeBoard notices;
    folder.run(R"(printf 'rondo unsaved work 1\nsignal\0a\0\0noise 0' > good.unsaved
        touch -d 2020-01-01 good.unsaved
        echo 'rondo unsaved work 1' > short.unsaved; echo hello > other.unsaved
        mkdir folder.unsaved)");
    Workspace workspace(folder / "", notices);
    REQUIRE(workspace.recover(std::nullopt));
    CHECK(workspace.document.text() == "noise 0");
    CHECK_THAT(said(notices), Contains("short.unsaved") && Contains("other.unsaved") &&
                                  Contains("folder.unsaved"));
    CHECK(folder.read("other.unsaved") == "hello\n");
}

TEST_CASE("unsaved work goes to the next app, but not while its own still runs") {
    const test::Folder folder;
    NoticeBoard notices;
    Workspace next(folder / "state", notices);
    {
        Workspace first(folder / "state", notices);
        first.open_text("1", "a.rondo", patcher::ProgramKind::series);
        first.document.type(1, 1, "/2");
        first.protect();
        CHECK_FALSE(next.recover(std::nullopt));
    }
    CHECK_FALSE(next.recover("/another.rondo"));
    REQUIRE(next.recover(std::nullopt));
    CHECK(next.document.text() == "1/2");
    CHECK(next.is_modified());

    next.save(folder / "a.rondo");
    CHECK(std::filesystem::is_empty(folder / "state"));
    next.open_file(folder / "a.rondo");
    CHECK(next.is_series());
}

TEST_CASE("a failed save or open changes nothing") {
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    workspace.open_text("", untitled, patcher::ProgramKind::signal);
    workspace.document.type(0, 0, "noise 0");
    CHECK_THROWS_WITH(workspace.save(folder / "absent/a.rondo"), Contains("absent/a.rondo"));
    CHECK_THROWS_WITH(workspace.open_file(folder / "b.rondo"), Contains("b.rondo"));
    CHECK(workspace.is_modified());
    CHECK(workspace.document.text() == "noise 0");
}

TEST_CASE("a save that runs out of room leaves the earlier file, and the changes open") {
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    folder.write("a.rondo", "1");
    workspace.open_file(folder / "a.rondo");
    workspace.document.type(1, 1, " -- " + std::string(5000, '.'));
    rlimit usual{};
    ::getrlimit(RLIMIT_FSIZE, &usual);
    const rlimit small{1000, usual.rlim_max};
    const auto handler = std::signal(SIGXFSZ, SIG_IGN);
    ::setrlimit(RLIMIT_FSIZE, &small);
    CHECK_THROWS_WITH(workspace.save(folder / "a.rondo"), Contains("a.rondo: File too large"));
    ::setrlimit(RLIMIT_FSIZE, &usual);
    std::signal(SIGXFSZ, handler);
    CHECK(folder.names() == std::vector<std::string>{"a.rondo"});
    CHECK(folder.read("a.rondo") == "1");
    CHECK(workspace.is_modified());
}

TEST_CASE("a kill at any moment of a save leaves a whole file") {
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    const std::string text = "1 -- " + std::string(200'000, '.');
    workspace.open_text(text, untitled, patcher::ProgramKind::signal);
    folder.write("a.rondo", text);
    for (int round = 0; round < 20; ++round) {
        const pid_t saver = ::fork();
        REQUIRE(saver >= 0);
        if (saver == 0) {
            for (;;) {
                workspace.save(folder / "a.rondo");
            }
        }
        std::this_thread::sleep_for(std::chrono::microseconds(2000 + 370 * round));
        ::kill(saver, SIGKILL);
        ::waitpid(saver, nullptr, 0);
        CHECK((folder.read("a.rondo") == text));
    }
}

TEST_CASE("a file changed by another program is followed, unless that would lose changes") {
    const bool has_changes = GENERATE(false, true);
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    folder.write("a.rondo", "1");
    std::filesystem::last_write_time(folder / "a.rondo", {});
    workspace.open_file(folder / "a.rondo");
    if (has_changes) {
        workspace.document.type(0, 1, "2");
    }
    folder.write("a.rondo", "3");
    workspace.poll();
    CHECK(workspace.document.text() == (has_changes ? "2" : "3"));
    CHECK(notices.take().size() == (has_changes ? 1 : 0));
}

TEST_CASE("a file is saved in the form that it was found in, also after a kill") {
    const auto [encoding, mark, ending] = GENERATE(table<std::string, std::string, std::string>({
        {"UTF-8", "", "\n"},
        {"UTF-8", "\uFEFF", "\r\n"},
        {"UTF-16LE", "\uFEFF", "\r\n"},
        {"UTF-16BE", "", "\r"},
        {"UTF-32LE", "\uFEFF", "\n"},
        {"CP1252", "", "\r\n"},
    }));
    CAPTURE(encoding, ending);
    const test::Folder folder;
    const std::string start = mark + "-- “café”" + ending + "out\u00A0= 2×y" + ending;
    folder.write("before", start);
    folder.write("after", start + "y = 1" + ending);
    folder.run("iconv -f UTF-8 -t " + encoding + " before > a.rondo\n" + "iconv -f UTF-8 -t " +
               encoding + " after > wanted");
    NoticeBoard notices;
    {
        Workspace killed(folder / "state", notices);
        killed.open_file(folder / "a.rondo");
        const std::string text = killed.document.text();
        CHECK(text == "-- “café”\nout\u00A0= 2×y\n");
        killed.document.type(text.size(), text.size(), "y = 1\n");
        killed.save(folder / "copy.rondo");
        killed.open_file(folder / "a.rondo");
        killed.document.type(text.size(), text.size(), "y = 1\n");
        killed.protect();
    }
    Workspace next(folder / "state", notices);
    REQUIRE(next.recover(std::nullopt));
    next.save(folder / "a.rondo");
    CHECK(folder.read("copy.rondo") == folder.read("wanted"));
    CHECK(folder.read("a.rondo") == folder.read("wanted"));
}

TEST_CASE("mixed line endings and stray bytes are saved as they were") {
    const std::string bytes =
        GENERATE("a = 1\r\nb = 2\nc = 3\r", "-- é à \xE9\n1", "-- \x81\x8D\n1");
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    folder.write("a.rondo", bytes);
    workspace.open_file(folder / "a.rondo");
    workspace.save(folder / "b.rondo");
    CHECK(folder.read("b.rondo") == bytes);
}

TEST_CASE("what a file's code page cannot hold is saved as UTF-8, with a notice") {
    const std::string typed = GENERATE("π", "Ã©Ã©"); // the second would read back as éé
    const test::Folder folder;
    NoticeBoard notices;
    Workspace workspace(folder / "state", notices);
    folder.write("a.rondo", "-- \xE9\r\n1");
    workspace.open_file(folder / "a.rondo");
    CHECK_THAT(said(notices), Contains("read as Windows-1252"));
    workspace.document.type(3, 3, typed);
    workspace.save(folder / "a.rondo");
    CHECK(folder.read("a.rondo") == "-- " + typed + "é\r\n1");
    CHECK(notices.take().size() == 1);
}

TEST_CASE("settings are read in UTF-16, and with numbers in quotes") {
    const test::Folder folder;
    folder.run(R"(echo '{"output": "é", "rate": "96000"}' | iconv -f UTF-8 -t UTF-16 > s.json)");
    NoticeBoard notices;
    CHECK(load_settings(folder / "s.json", notices).device == DeviceSettings{"é", {}, 96000});
    CHECK(said(notices).empty());
}

TEST_CASE("a recent file is described by its first comment, in any encoding") {
    const test::Folder folder;
    folder.run("printf -- '-- café\\r\\n1' | iconv -f UTF-8 -t UTF-16 > a.rondo");
    CHECK(describe_file(folder / "a.rondo") == "café");
    CHECK(describe_file("/absent/b.rondo") == "In /absent");
}

TEST_CASE("a file is a series only if it reads as one") {
    CHECK(kind_of({"", "t = 1 + x*t^2"}) == patcher::ProgramKind::series);
    CHECK(kind_of({"", "f x = x*x; out = f (0:1)"}) == patcher::ProgramKind::signal);
    CHECK(kind_of({"", "noise 0"}) == patcher::ProgramKind::signal);
}

TEST_CASE("a folder is listed with folders first, and endings in any case") {
    const test::Folder folder;
    folder.run("mkdir z .hidden; touch B.RONDO a.rondo c.txt");
    const std::vector<FolderEntry> entries =
        list_folder(folder / "", std::vector<std::string>{".rondo"});
    REQUIRE(entries.size() == 3);
    CHECK(entries[0].name + entries[1].name + entries[2].name == "za.rondoB.RONDO");
    CHECK(typed_path("/a/b", "../c/") == "/a/c");
    CHECK(typed_path("/a/b", "/d.rondo") == "/d.rondo");
}
