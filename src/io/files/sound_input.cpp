#include "io/files/sound_input.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <poll.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <thread>
#include <vector>

namespace rondo {
namespace {

constexpr std::size_t batch_bytes = 1 << 16;
constexpr std::uint64_t largest_saved_bytes = 16ULL << 30U;

int open_input(const std::filesystem::path& path, std::string_view name) {
    const int descriptor = path == "-" ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                       : ::open(path.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor < 0) {
        throw_file_error("read", name);
    }
    return descriptor;
}

/// Copies the start of a pipe and leaves it there. Gives -1 for any other kind of file.
ssize_t peek_pipe(int descriptor, std::span<char> bytes) {
    for (;; std::this_thread::sleep_for(std::chrono::milliseconds(1))) {
        pollfd state{descriptor, POLLIN, 0};
        std::array<int, 2> ends{};
        if (::poll(&state, 1, -1) < 0 && errno == EINTR) {
            continue;
        }
        if (::pipe2(ends.data(), O_CLOEXEC) != 0) {
            return -1;
        }
        const File out(ends[0], "a pipe");
        const File in(ends[1], "a pipe");
        const ssize_t count = ::tee(descriptor, in.descriptor(), bytes.size(), 0);
        if (count <= 0) {
            return count;
        }
        if (count == std::ssize(bytes) || (state.revents & POLLHUP) != 0) {
            return ::read(out.descriptor(), bytes.data(), bytes.size());
        }
    }
}

} // namespace

SoundInput::SoundInput(const std::filesystem::path& path)
    : name_(path == "-" ? "standard input" : path.string()), file_(open_input(path, name_), name_) {
    struct stat status{};
    if (::fstat(file_.descriptor(), &status) != 0) {
        throw_file_error("read", name_);
    }
    if (S_ISDIR(status.st_mode)) {
        refuse("it is a folder");
    }
    is_stream_ = !S_ISREG(status.st_mode);
    if (!is_stream_) {
        offset_ = static_cast<std::uint64_t>(::lseek(file_.descriptor(), 0, SEEK_CUR));
    }
}

std::string SoundInput::peek(std::size_t count) const {
    std::string bytes(count, '\0');
    if (!is_stream_) {
        return std::string(file_.read_at(offset_, bytes));
    }
    ssize_t seen = ::recv(file_.descriptor(), bytes.data(), count, MSG_PEEK | MSG_WAITALL);
    seen = seen < 0 ? peek_pipe(file_.descriptor(), bytes) : seen;
    return bytes.substr(0, static_cast<std::size_t>(std::max<ssize_t>(seen, 0)));
}

std::string SoundInput::look_ahead(std::size_t count) {
    if (!is_stream_) {
        return peek(count);
    }
    std::vector<char> batch(count);
    for (std::size_t added = 1; ahead_.size() < count && added > 0;) {
        const std::string_view more = read_stream(std::span(batch).first(count - ahead_.size()));
        ahead_ += more;
        added = more.size();
    }
    return ahead_.substr(0, count);
}

std::string_view SoundInput::read_stream(std::span<char> bytes) const {
    while (true) {
        const ssize_t count = ::read(file_.descriptor(), bytes.data(), bytes.size());
        if (count >= 0) {
            return {bytes.data(), static_cast<std::size_t>(count)};
        }
        if (errno != EINTR) {
            throw_file_error("read", name_);
        }
    }
}

std::string_view SoundInput::read(std::span<char> bytes) {
    std::string_view taken;
    if (!ahead_.empty()) {
        taken = {bytes.data(), ahead_.copy(bytes.data(), bytes.size())};
        ahead_.erase(0, taken.size());
    } else {
        taken = is_stream_ ? read_stream(bytes) : file_.read_at(offset_, bytes);
    }
    offset_ += taken.size();
    return taken;
}

void SoundInput::skip(std::uint64_t count) {
    std::vector<char> batch(batch_bytes);
    for (std::size_t taken = 1; count > 0 && taken > 0; count -= taken) {
        taken = read(std::span(batch).first(std::min<std::uint64_t>(count, batch.size()))).size();
    }
}

void SoundInput::save() {
    File copy = File::scratch();
    std::vector<char> batch(batch_bytes);
    for (std::string_view bytes; !(bytes = read(batch)).empty();) {
        if (offset_ > largest_saved_bytes) {
            refuse(fmt::format("this kind of sound must be read whole from a pipe, and is over the "
                               "limit of {} GiB; name its file instead",
                               largest_saved_bytes >> 30U));
        }
        copy.append(bytes);
    }
    file_ = std::move(copy);
    is_stream_ = false;
    offset_ = 0;
}

void SoundInput::refuse(std::string_view cause) const {
    throw std::runtime_error(fmt::format("cannot read {}: {}", name_, cause));
}

} // namespace rondo
