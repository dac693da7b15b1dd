// Compiles a patch on a thread of its own whenever it, or a file that it imports or plays, is
// saved.
#pragma once

#include "io/files/file_watcher.hpp"
#include "playback/notices.hpp"
#include "synth/compiled_patch.hpp"

#include <functional>
#include <thread>

namespace rondo {

class PatchWatcher {
public:
    /// Called on the watcher's thread. A broken edit becomes a notice instead.
    using Deliver = std::function<void(CompiledPatch)>;

    /// `playing` is the text that is being heard, and is named by its file's path.
    PatchWatcher(Source playing, CompileOptions options, Deliver deliver, NoticeBoard& notices);

private:
    void keep_watching(const std::stop_token& stop, const std::string& first_text);
    void reload();
    void watch_imports(const Source& source);
    void watch_sounds(bool has_compiled);
    void report(const ProgramError& error);

    std::string path_;
    CompileOptions options_;
    Deliver deliver_;
    NoticeBoard& notices_;
    FileWatcher files_;
    std::jthread thread_; // last: it uses all the rest
};

} // namespace rondo
