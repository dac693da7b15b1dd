// A copy is a line that names the format, then the kind, the title and the path, each ended by a
// zero byte, and then the text.
#include "studio/recovery.hpp"

#include "io/output_file.hpp"
#include "reading/input_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/file.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <chrono>
#include <vector>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr std::string_view heading = "rondo unsaved work 1\n";

UnsavedWork read_copy(const fs::path& copy) {
    const std::string all = read_bytes(copy, FileKind::own_data);
    std::string_view bytes = all;
    if (!bytes.starts_with(heading)) {
        throw UnreadableFile(copy, "another program or a later version has written its first line");
    }
    bytes.remove_prefix(heading.size());
    std::array<std::string, 3> fields;
    for (std::string& field : fields) {
        const std::size_t end = bytes.find('\0');
        if (end == std::string_view::npos) {
            throw UnreadableFile(copy, "its heading is cut short");
        }
        field = bytes.substr(0, end);
        bytes.remove_prefix(end + 1);
    }
    return {std::string(bytes), fields[1], fields[2], fields[0] == "series"};
}

/// The copy itself is replaced at each write, so the lock is on a file beside it.
fs::path lock_of(fs::path copy) {
    return copy.replace_extension(".lock");
}

} // namespace

bool Recovery::lock(const fs::path& copy) {
    const int descriptor = ::open(lock_of(copy).c_str(), O_CREAT | O_RDWR | O_CLOEXEC, 0600);
    if (descriptor < 0) {
        throw_file_error("write", lock_of(copy).string());
    }
    File file(descriptor, lock_of(copy));
    if (::flock(descriptor, LOCK_EX | LOCK_NB) != 0) {
        return false;
    }
    lock_ = std::move(file);
    copy_ = copy;
    return true;
}

std::optional<UnsavedWork> Recovery::adopt(const std::optional<std::string>& path,
                                           NoticeBoard& notices) {
    std::error_code ignored;
    std::vector<std::pair<fs::file_time_type, fs::path>> copies;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder_, ignored)) {
        if (entry.path().extension() == ".unsaved") {
            copies.emplace_back(entry.last_write_time(ignored), entry.path());
        }
    }
    std::ranges::sort(copies, std::greater());
    for (const auto& [time, copy] : copies) {
        try {
            UnsavedWork work = read_copy(copy);
            if (work.path == path.value_or(work.path) && lock(copy)) {
                return work;
            }
        } catch (const std::runtime_error& error) {
            notices.warn(
                fmt::format("Unsaved work is left in its file, unrecovered: {}", error.what()));
        }
    }
    return std::nullopt;
}

void Recovery::keep(const UnsavedWork& work) {
    while (copy_.empty()) {
        fs::create_directories(folder_);
        lock(folder_ / fmt::format("{}-{}.unsaved",
                                   std::chrono::system_clock::now().time_since_epoch().count(),
                                   ::getpid()));
    }
    write_whole_file(copy_, fmt::format("{1}{2}{0}{3}{0}{4}{0}{5}", '\0', heading,
                                        work.is_series ? "series" : "signal", work.title, work.path,
                                        work.text));
}

void Recovery::discard() {
    if (!copy_.empty()) {
        std::error_code ignored;
        fs::remove(copy_, ignored);
        fs::remove(lock_of(copy_), ignored);
    }
    copy_.clear();
    lock_.reset();
}

} // namespace rondo
