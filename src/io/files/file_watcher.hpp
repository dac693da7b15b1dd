// Tells when a file has been saved: written in place, renamed over, or removed and made again.
#pragma once

#include "io/files/file.hpp"

#include <array>
#include <chrono>
#include <map>
#include <set>
#include <vector>

namespace rondo {

/// The kernel's notices are prompt, and show when a writer has finished. Where there are none, as
/// on a network disk, a file that has changed and then stayed the same counts as saved.
class FileWatcher {
public:
    FileWatcher();

    /// Adds a file, which need not exist. False if it was being watched.
    bool watch(const std::filesystem::path& path);

    /// Whether there has been a save since the last `true`, with no file still half written. It
    /// waits for one no longer than `patience`.
    bool wait(std::chrono::milliseconds patience);

private:
    using Clock = std::chrono::steady_clock;
    using Stamp = std::array<std::int64_t, 4>; // differs when the contents may

    struct Watched {
        Stamp reported{};
        Stamp seen{};
        Clock::time_point seen_at{};
        std::set<std::pair<int, std::string>> entries{}; // by folder: its own, and a link's target
        bool is_being_written = false;
        bool is_saved = false;
    };

    static Stamp stamp_of(const std::filesystem::path& path);
    void watch_folders(const std::filesystem::path& path, Watched& file);
    void read_notices();

    File notices_;
    std::map<std::filesystem::path, Watched> files_;
};

} // namespace rondo
