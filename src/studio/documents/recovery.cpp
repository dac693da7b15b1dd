// A copy is a line that names the format, then the kind, the title and the path, each ended by a
// zero byte, and then the text. A copy that is older than its file lacks a change to that file.
#include "studio/documents/recovery.hpp"

#include "io/files/output_file.hpp"
#include "reading/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <chrono>
#include <map>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view heading = "rondo unsaved work 1\n";

UnsavedWork read_copy(const fs::path& copy) {
    const std::string all = read_bytes(copy, FileKind::own_data);
    std::string_view bytes = all;
    const std::vector<std::string> fields = take_heading(bytes, heading, 3, copy);
    std::error_code ignored;
    return {std::string(bytes), fields[1], fields[2], fields[0] == "series",
            fs::last_write_time(fields[2], ignored) > fs::last_write_time(copy, ignored)};
}

/// The copy itself is replaced at each write, so the lock is on a file beside it.
std::optional<File> lock_for(fs::path copy) {
    return open_locked(copy.replace_extension(".lock"));
}

} // namespace

std::optional<File> open_locked(const fs::path& path) {
    const int descriptor = ::open(path.c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor < 0) {
        throw_file_error("write", path.string());
    }
    File file(descriptor, path);
    if (::flock(descriptor, LOCK_EX | LOCK_NB) == 0) {
        return file;
    }
    if (errno != EWOULDBLOCK) {
        throw_file_error("lock", path.string());
    }
    return std::nullopt;
}

fs::path new_copy_in(const fs::path& folder, std::string_view ending) {
    fs::create_directories(folder);
    return folder / fmt::format("{}-{}{}",
                                std::chrono::system_clock::now().time_since_epoch().count(),
                                ::getpid(), ending);
}

std::vector<fs::path> copies_in(const fs::path& folder, std::string_view ending) {
    std::error_code ignored;
    std::multimap<fs::file_time_type, fs::path, std::greater<>> by_time;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, ignored)) {
        if (entry.path().extension() == ending) {
            by_time.emplace(entry.last_write_time(ignored), entry.path());
        }
    }
    std::vector<fs::path> copies;
    copies.reserve(by_time.size());
    for (const auto& [time, copy] : by_time) {
        copies.push_back(copy);
    }
    return copies;
}

std::vector<std::string> take_heading(std::string_view& bytes, std::string_view first_line,
                                      std::size_t fields, const std::string& name) {
    if (!bytes.starts_with(first_line)) {
        throw UnreadableFile(name, "another program or a later version has written its first line");
    }
    bytes.remove_prefix(first_line.size());
    std::vector<std::string> taken(fields);
    for (std::string& field : taken) {
        const std::size_t end = bytes.find('\0');
        if (end == std::string_view::npos) {
            throw UnreadableFile(name, "its heading is cut short");
        }
        field = bytes.substr(0, end);
        bytes.remove_prefix(end + 1);
    }
    return taken;
}

std::optional<UnsavedWork> Recovery::adopt(const std::optional<std::string>& path,
                                           NoticeBoard& notices) {
    for (const fs::path& copy : copies_in(folder_, ".unsaved")) {
        try {
            UnsavedWork work = read_copy(copy);
            if (std::optional<File> lock =
                    work.path == path.value_or(work.path) ? lock_for(copy) : std::nullopt) {
                discard();
                lock_ = std::move(lock);
                copy_ = copy;
                return work;
            }
        } catch (const std::runtime_error& error) {
            notices.warn(
                fmt::format("Unsaved work is left in its file, unrecovered: {}", error.what()));
        }
    }
    return std::nullopt;
}

bool Recovery::has_work_left() const {
    return std::ranges::any_of(copies_in(folder_, ".unsaved"), [](const fs::path& copy) {
        try {
            read_copy(copy);
            return lock_for(copy).has_value();
        } catch (const std::runtime_error&) {
            return false;
        }
    });
}

void Recovery::keep(const UnsavedWork& work) {
    while (!lock_) {
        copy_ = new_copy_in(folder_, ".unsaved");
        lock_ = lock_for(copy_);
    }
    write_whole_file(copy_, fmt::format("{1}{2}{0}{3}{0}{4}{0}{5}", '\0', heading,
                                        work.is_series ? "series" : "signal", work.title, work.path,
                                        work.text));
    if (std::error_code error; work.is_behind_file) {
        if (const fs::file_time_type changed = fs::last_write_time(work.path, error); !error) {
            fs::last_write_time(copy_, changed - std::chrono::seconds(2), error);
        }
    }
}

void Recovery::discard() {
    if (lock_) {
        std::error_code ignored;
        fs::remove(copy_, ignored);
        fs::remove(lock_->name(), ignored);
    }
    copy_.clear();
    lock_.reset();
}

} // namespace rondo
