#include "playback/patch_watcher.hpp"

#include "reading/input_file.hpp"
#include "signal/patch.hpp"
#include "signal/tables/sound_files.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds stop_check_period{50};

bool still_reads(const std::string& path, const std::string& text) {
    try {
        return read_text(path, FileKind::program).text == text;
    } catch (const std::runtime_error&) {
        return false;
    }
}

} // namespace

PatchWatcher::PatchWatcher(Source playing, CompileOptions options, Deliver deliver,
                           NoticeBoard& notices)
    : path_(playing.name), options_(std::move(options)), deliver_(std::move(deliver)),
      notices_(notices) {
    options_.sounds = std::make_shared<SoundFiles>();
    files_.watch(path_);
    watch_imports(playing);
    watch_sounds(true);
    thread_ =
        std::jthread(std::bind_front(&PatchWatcher::keep_watching, this), std::move(playing.text));
}

void PatchWatcher::watch_imports(const Source& source) {
    if (source.text.find("import") == std::string::npos &&
        source.text.find("soundFile") == std::string::npos) {
        return;
    }
    try {
        const PatchNetworks patch = unfold_patch(source, options_.rate, options_.input_channels, {},
                                                 options_.knobs, options_.sounds);
        for (const std::string& file : patch.voice.program->imported_files()) {
            files_.watch(file);
        }
    } catch (const ProgramError& error) { // an import has been broken since it was compiled
        report(error);
    }
}

void PatchWatcher::watch_sounds(bool has_compiled) {
    for (const std::filesystem::path& file : options_.sounds->take_paths(!has_compiled)) {
        files_.watch(file);
    }
}

void PatchWatcher::report(const ProgramError& error) {
    for (const Diagnostic& fault : error.diagnostics()) {
        // The fault may lie in a new import, and then the mending will too.
        if (std::error_code ignored; std::filesystem::exists(fault.place.file, ignored)) {
            files_.watch(fault.place.file);
        }
        notices_.post(Notice::Kind::error, fault);
    }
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
        const Source source{path_, read_text(path_, FileKind::program).text};
        CompiledPatch patch = compile_patch(source, options_);
        for (const Diagnostic& warning : patch.warnings) {
            notices_.post(Notice::Kind::warning, warning);
        }
        deliver_(std::move(patch));
        const std::chrono::duration<double, std::milli> spent =
            std::chrono::steady_clock::now() - began;
        watch_imports(source);
        watch_sounds(true);
        notices_.tell(fmt::format("Reloaded {} in {:.0f} ms.", path_, spent.count()));
        return;
    } catch (const ProgramError& error) {
        report(error);
    } catch (const std::exception& error) {
        notices_.post(Notice::Kind::error, {{}, error.what()});
    }
    watch_sounds(false); // one that is missing may yet be made
    notices_.tell("The last good version goes on playing.");
}

} // namespace rondo
