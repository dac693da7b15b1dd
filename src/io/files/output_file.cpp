#include "io/files/output_file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <random>

namespace rondo {
namespace {

namespace fs = std::filesystem;

constexpr mode_t new_file_mode = 0666; // less the umask

bool names_standard_output(const fs::path& path) {
    return path == "-" || path == "/dev/stdout";
}

/// Unlike `canonical`, this also follows a link to a file that does not exist yet.
fs::path follow_links(const fs::path& path) {
    constexpr int most_links = 40; // as in Linux, which then reports the loop
    fs::path target = fs::absolute(path);
    std::error_code ignored;
    for (int links = 0; links < most_links && fs::is_symlink(target, ignored); ++links) {
        target = target.parent_path() / fs::read_symlink(target);
    }
    return target;
}

fs::path draft_name(const fs::path& target) {
    std::random_device random;
    return target.parent_path() / fmt::format(".rondo-{:08x}{:08x}", random(), random());
}

int open_stream(const fs::path& path) {
    return names_standard_output(path) ? ::fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, 0)
                                       : ::open(path.c_str(), O_WRONLY | O_CLOEXEC | O_NOCTTY);
}

} // namespace

bool names_stream(const fs::path& path) {
    std::error_code ignored;
    return names_standard_output(path) || fs::is_other(path, ignored);
}

OutputFile::OutputFile(const fs::path& path)
    : target_(names_stream(path) ? fs::path() : follow_links(path)), file_(-1, {}) {
    const std::string name = names_standard_output(path) ? "standard output" : path.string();
    const int descriptor = is_stream() ? open_stream(path) : open_draft();
    if (descriptor < 0) {
        throw_file_error("write", name);
    }
    file_ = File(descriptor, name);
}

OutputFile::~OutputFile() {
    if (!draft_.empty()) {
        ::unlink(draft_.c_str());
    }
}

int OutputFile::open_draft() {
    // A rename would go ahead over a read-only file, and fail on a folder only after the work.
    if (::access(target_.c_str(), W_OK) != 0 && errno != ENOENT) {
        return -1;
    }
    if (std::error_code ignored; fs::is_directory(target_, ignored)) {
        errno = EISDIR;
        return -1;
    }
    // A draft with no name is gone even after SIGKILL. Naming it later takes /proc.
    if (::access("/proc/self/fd", X_OK) == 0) {
        const int unnamed =
            ::open(target_.parent_path().c_str(), O_TMPFILE | O_RDWR | O_CLOEXEC, new_file_mode);
        if (unnamed >= 0) {
            return unnamed;
        }
    }
    draft_ = draft_name(target_);
    return ::open(draft_.c_str(), O_CREAT | O_EXCL | O_RDWR | O_CLOEXEC, new_file_mode);
}

bool OutputFile::is_terminal() const {
    return ::isatty(file_.descriptor()) != 0;
}

File OutputFile::scratch() const {
    return is_stream() ? File::scratch() : File::scratch(target_.parent_path());
}

void OutputFile::commit() {
    if (is_stream()) {
        return;
    }
    const int descriptor = file_.descriptor();
    if (struct stat earlier{}; ::stat(target_.c_str(), &earlier) == 0) {
        // Only root may give a file away, and some disks have no modes: neither is worth failing.
        [[maybe_unused]] const int given = ::fchown(descriptor, earlier.st_uid, earlier.st_gid);
        ::fchmod(descriptor, earlier.st_mode & ACCESSPERMS);
        // The earlier file goes only once the new one is safely on the disk.
        if (::fdatasync(descriptor) != 0 && errno != EINVAL) {
            throw_file_error("write", file_.name());
        }
    }
    if (draft_.empty()) {
        draft_ = draft_name(target_);
        const std::string unnamed = fmt::format("/proc/self/fd/{}", descriptor);
        if (::linkat(AT_FDCWD, unnamed.c_str(), AT_FDCWD, draft_.c_str(), AT_SYMLINK_FOLLOW) != 0) {
            throw_file_error("write", file_.name());
        }
    }
    if (::rename(draft_.c_str(), target_.c_str()) != 0) {
        throw_file_error("write", file_.name());
    }
    draft_.clear();
}

void write_whole_file(const std::filesystem::path& path, std::string_view bytes) {
    OutputFile output(path);
    output.file().append(bytes);
    output.commit();
}

} // namespace rondo
