#include "io/files/file.hpp"

#include <fcntl.h>
#include <fmt/core.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>
#include <system_error>
#include <utility>
#include <vector>

namespace rondo {
namespace {

constexpr std::size_t copy_bytes = 1 << 16;

/// Repeats `transfer(bytes_done)` until `total` bytes have moved or the file ends.
template <typename Transfer>
std::size_t transfer_all(std::size_t total, std::string_view verb, std::string_view name,
                         Transfer transfer) {
    std::size_t done = 0;
    while (done < total) {
        const ssize_t count = transfer(done);
        if (count == 0) {
            break;
        }
        if (count > 0) {
            done += static_cast<std::size_t>(count);
        } else if (errno != EINTR) {
            throw_file_error(verb, name);
        }
    }
    return done;
}

} // namespace

void throw_file_error(std::string_view verb, std::string_view name) {
    const int cause = errno;
    throw std::system_error(cause, std::generic_category(),
                            fmt::format("cannot {} {}", verb, name));
}

File::File(int descriptor, std::string name) : descriptor_(descriptor), name_(std::move(name)) {}

File::File(File&& other) noexcept
    : descriptor_(std::exchange(other.descriptor_, -1)), name_(std::move(other.name_)) {}

File& File::operator=(File&& other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    std::swap(name_, other.name_);
    return *this;
}

File::~File() {
    if (descriptor_ >= 0) {
        ::close(descriptor_);
    }
}

File File::scratch(const std::filesystem::path& folder) {
    const std::string name = "a temporary file in " + folder.string();
    std::string path = folder / ".rondo-XXXXXX";
    const int descriptor = ::mkostemp(path.data(), O_CLOEXEC);
    if (descriptor < 0) {
        throw_file_error("write", name);
    }
    ::unlink(path.c_str());
    return {descriptor, name};
}

File File::scratch() {
    const char* chosen = std::getenv("TMPDIR");
    return scratch(chosen != nullptr && *chosen != '\0' ? chosen : "/tmp");
}

void File::append(std::string_view bytes) const {
    transfer_all(bytes.size(), "write", name_, [&](std::size_t done) {
        return ::write(descriptor_, bytes.data() + done, bytes.size() - done);
    });
}

void File::write_at(std::uint64_t offset, std::string_view bytes) const {
    transfer_all(bytes.size(), "write", name_, [&](std::size_t done) {
        return ::pwrite(descriptor_, bytes.data() + done, bytes.size() - done,
                        static_cast<off_t>(offset + done));
    });
}

std::string_view File::read_at(std::uint64_t offset, std::span<char> bytes) const {
    return {bytes.data(), transfer_all(bytes.size(), "read", name_, [&](std::size_t done) {
                return ::pread(descriptor_, bytes.data() + done, bytes.size() - done,
                               static_cast<off_t>(offset + done));
            })};
}

std::uint64_t File::size() const {
    struct stat status{};
    if (::fstat(descriptor_, &status) != 0) {
        throw_file_error("read", name_);
    }
    return static_cast<std::uint64_t>(status.st_size);
}

void File::shift(std::uint64_t distance) const {
    std::vector<char> buffer(copy_bytes);
    for (std::uint64_t end = size(); end > 0;) {
        const std::size_t count = std::min<std::uint64_t>(end, buffer.size());
        end -= count;
        write_at(end + distance, read_at(end, std::span(buffer).first(count)));
    }
}

void File::copy_to(const File& other) const {
    std::vector<char> buffer(copy_bytes);
    for (std::uint64_t offset = 0, end = size(); offset < end; offset += buffer.size()) {
        other.append(read_at(offset, buffer));
    }
}

} // namespace rondo
