#include "io/files/file_watcher.hpp"

#include <poll.h>
#include <sys/inotify.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cstring>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds settling_time{300};
constexpr std::chrono::seconds longest_write{5}; // for a writer that never closes the file
constexpr std::uint32_t finished_writing = IN_CLOSE_WRITE | IN_MOVED_TO;

} // namespace

FileWatcher::FileWatcher() : notices_(::inotify_init1(IN_NONBLOCK | IN_CLOEXEC), "inotify") {}

FileWatcher::Stamp FileWatcher::stamp_of(const std::filesystem::path& path) {
    struct stat status{};
    if (::stat(path.c_str(), &status) != 0) {
        return {};
    }
    return {static_cast<std::int64_t>(status.st_ino), status.st_size, status.st_mtim.tv_sec,
            status.st_mtim.tv_nsec};
}

bool FileWatcher::watch(const std::filesystem::path& path) {
    const auto [entry, is_new] = files_.try_emplace(std::filesystem::absolute(path));
    if (is_new) {
        watch_folders(entry->first, entry->second);
        entry->second.reported = entry->second.seen = stamp_of(path);
    }
    return is_new;
}

/// A watch on the file itself would follow it when an editor renames it out of the way.
void FileWatcher::watch_folders(const std::filesystem::path& path, Watched& file) {
    std::error_code ignored;
    file.entries.clear();
    for (const std::filesystem::path& one : {path, std::filesystem::canonical(path, ignored)}) {
        const int folder = ::inotify_add_watch(notices_.descriptor(), one.parent_path().c_str(),
                                               finished_writing | IN_MODIFY);
        file.entries.emplace(folder, one.filename());
    }
}

void FileWatcher::read_notices() {
    std::array<char, 4096> buffer{};
    for (ssize_t size = 0;
         (size = ::read(notices_.descriptor(), buffer.data(), buffer.size())) > 0;) {
        for (const char* next = buffer.data(); next < buffer.data() + size;) {
            inotify_event notice{};
            std::memcpy(&notice, next, sizeof notice);
            const std::string name = notice.len > 0 ? next + sizeof notice : "";
            next += sizeof notice + notice.len;
            for (auto& [path, file] : files_) {
                if (file.entries.contains({notice.wd, name})) {
                    file.is_saved = (notice.mask & finished_writing) != 0;
                    file.is_being_written = !file.is_saved;
                    file.seen_at = Clock::now();
                }
            }
        }
    }
}

bool FileWatcher::wait(std::chrono::milliseconds patience) {
    pollfd waiting{notices_.descriptor(), POLLIN, 0};
    ::poll(&waiting, 1, static_cast<int>(patience.count()));
    read_notices();

    bool any_is_saved = false;
    bool all_are_whole = true;
    for (auto& [path, file] : files_) {
        if (const Stamp stamp = stamp_of(path); stamp != file.seen) {
            file.seen = stamp;
            file.seen_at = Clock::now();
        }
        const bool is_settled =
            Clock::now() - file.seen_at > (file.is_being_written ? longest_write : settling_time);
        any_is_saved = any_is_saved || file.is_saved || (is_settled && file.seen != file.reported);
        all_are_whole = all_are_whole && (is_settled || !file.is_being_written);
    }
    if (!any_is_saved || !all_are_whole) {
        return false;
    }
    for (auto& [path, file] : files_) {
        file.reported = file.seen;
        file.is_saved = file.is_being_written = false;
        watch_folders(path, file); // a link may have a new target, or the folder may be new
    }
    return true;
}

} // namespace rondo
