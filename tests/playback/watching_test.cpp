// The ways in which editors save a file.
#include "playback/eventually.hpp"
#include "playback/patch_watcher.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>

#include <fstream>

using namespace rondo;
using namespace rondo::test;

namespace {

bool sees_a_save(FileWatcher& watcher) {
    return eventually([&] { return watcher.wait({}); });
}

} // namespace

TEST_CASE("each way of saving is noticed once, time after time") {
    const std::string save = GENERATE(
        "echo $RANDOM > link", "echo $RANDOM > new; mv new sub/patch",
        "mv sub/patch sub/patch~; echo $RANDOM > sub/patch", "echo $RANDOM > new; mv new link",
        "rm -r sub; mkdir sub; echo $RANDOM > sub/patch", "echo 1 > other$$; ln -sfn other$$ link");
    CAPTURE(save);
    const Folder folder;
    folder.run("mkdir sub; echo 0 > sub/patch; ln -s sub/patch link");
    FileWatcher watcher;
    watcher.watch(folder / "link");
    for (int round = 0; round < 2; ++round) {
        folder.write("neighbour", "1");
        CHECK(!watcher.wait({}));
        folder.run(save);
        CHECK(sees_a_save(watcher));
    }
}

TEST_CASE("a half-written file is left until its writer has closed it") {
    const Folder folder;
    folder.write("patch", "0");
    FileWatcher watcher;
    watcher.watch(folder / "patch");
    std::ofstream file(folder / "patch");
    file << "out = 100" << std::flush;
    for (int count = 0; count < 5; ++count) {
        CHECK(!watcher.wait(std::chrono::milliseconds(100)));
    }
    file << "*0.001";
    file.close();
    CHECK(watcher.wait({}));
}

TEST_CASE("a broken edit is reported with its place, and only a good one is delivered") {
    const Folder folder;
    folder.write("a.rondo", "param \"gain\" 0.25 0 1");
    std::atomic<double> gain = 0;
    NoticeBoard notices;
    // The text differs from the file's, as if it had been saved during start-up.
    const PatchWatcher watcher(
        {folder / "a.rondo", "0"}, {},
        [&](const CompiledPatch& patch) { gain = patch.knobs.at(0).initial; }, notices);
    const auto is_told = [&](const std::string& text) {
        return eventually([&] {
            return std::ranges::any_of(notices.take(), [&](const Notice& notice) {
                return format(notice.content).find(text) != std::string::npos;
            });
        });
    };
    CHECK(is_told("Reloaded"));
    folder.write("a.rondo", "\nout = oops");
    CHECK(is_told("a.rondo:2:7:"));
    std::filesystem::remove(folder / "a.rondo");
    CHECK(is_told("cannot read"));
    CHECK(gain == 0.25);
    folder.write("a.rondo", "param \"gain\" 0.5 0 1");
    CHECK(eventually([&] { return gain == 0.5; }));
}

TEST_CASE("a sound file is followed, even one that is missing at first") {
    const Folder folder;
    const Source source{folder / "a.rondo", "param \"size\" (length (soundFile \"a.wav\")) 0 999"};
    folder.write("a.rondo", source.text);
    std::atomic<double> size = 0;
    NoticeBoard notices;
    const PatchWatcher watcher(
        source, {}, [&](const CompiledPatch& patch) { size = patch.knobs.at(0).initial; }, notices);
    for (const int samples : {100, 200}) {
        folder.run("sox -r 48000 -n a.wav trim 0 " + std::to_string(samples) + "s");
        CHECK(eventually([&] { return size == samples; }));
    }
}

TEST_CASE("saving a file that the patch imports reloads it") {
    const Folder folder;
    const Source source{folder / "a.rondo", "import \"level.rondo\"\nout = loud"};
    folder.write("a.rondo", source.text);
    folder.write("level.rondo", "loud = 0");
    std::atomic<double> gain = 0;
    NoticeBoard notices;
    const PatchWatcher watcher(
        source, {}, [&](const CompiledPatch& patch) { gain = patch.knobs.at(0).initial; }, notices);
    folder.write("level.rondo", "loud = param \"gain\" 0.5 0 1");
    CHECK(eventually([&] { return gain == 0.5; }));
}
