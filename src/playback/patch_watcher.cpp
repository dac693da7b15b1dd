#include "playback/patch_watcher.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds stop_check_period{50};

bool still_reads(const std::string& path, const std::string& text) {
    try {
        return read_whole_file(path, largest_patch_bytes) == text;
    } catch (const std::runtime_error&) {
        return false;
    }
}

} // namespace

PatchWatcher::PatchWatcher(Source playing, CompileOptions options, Deliver deliver,
                           NoticeBoard& notices)
    : path_(playing.name), options_(std::move(options)), deliver_(std::move(deliver)),
      notices_(notices) {
    files_.watch(path_);
    thread_ =
        std::jthread(std::bind_front(&PatchWatcher::keep_watching, this), std::move(playing.text));
}

void PatchWatcher::keep_watching(const std::stop_token& stop, const std::string& first_text) {
    if (!still_reads(path_, first_text)) { // saved while the device was opening
        reload();
    }
    while (!stop.stop_requested()) {
        if (files_.wait(stop_check_period)) {
            reload();
        }
    }
}

void PatchWatcher::reload() {
    const auto began = std::chrono::steady_clock::now();
    try {
        const Source source{path_, read_whole_file(path_, largest_patch_bytes)};
        deliver_(compile_patch(source, options_));
        const std::chrono::duration<double, std::milli> spent =
            std::chrono::steady_clock::now() - began;
        notices_.tell(fmt::format("Reloaded {} in {:.0f} ms.", path_, spent.count()));
        return;
    } catch (const ProgramError& error) {
        for (const Diagnostic& fault : error.diagnostics()) {
            // The fault may lie in a new import, and then the mending will too.
            if (std::error_code ignored; std::filesystem::exists(fault.place.file, ignored)) {
                files_.watch(fault.place.file);
            }
            notices_.post(Notice::Kind::error, fault);
        }
    } catch (const std::exception& error) {
        notices_.post(Notice::Kind::error, {{}, error.what()});
    }
    notices_.tell("The last good version goes on playing.");
}

} // namespace rondo
