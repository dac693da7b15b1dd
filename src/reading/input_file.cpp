#include "reading/input_file.hpp"

#include <fmt/core.h>

#include <cerrno>
#include <cstdio>
#include <memory>
#include <system_error>

namespace rondo {
namespace {

constexpr std::size_t largest_binary_bytes = 64 << 20;
constexpr std::size_t batch_bytes = 1 << 16;

std::string read_at_most(const std::string& path, FileKind kind, std::size_t most_bytes) {
    std::string bytes = read_start(path, most_bytes + 1);
    if (const std::optional<std::string> cause = wrong_kind(path, bytes, kind)) {
        throw UnreadableFile(name_of_input(path), *cause);
    }
    if (bytes.size() > most_bytes) {
        throw UnreadableFile(name_of_input(path),
                             fmt::format("it is over the limit of {} MiB", most_bytes >> 20U));
    }
    return bytes;
}

} // namespace

std::string read_start(const std::string& path, std::size_t count) {
    const auto close = [](std::FILE* file) { std::fclose(file); };
    const std::unique_ptr<std::FILE, decltype(close)> opened(
        path == "-" ? nullptr : std::fopen(path.c_str(), "rbe"));
    std::FILE* const file = path == "-" ? stdin : opened.get();
    std::string bytes;
    while (file != nullptr && bytes.size() < count && std::feof(file) == 0 &&
           std::ferror(file) == 0) {
        const std::size_t before = bytes.size();
        bytes.resize(std::min(before + batch_bytes, count));
        bytes.resize(before + std::fread(&bytes[before], 1, bytes.size() - before, file));
    }
    if (file == nullptr || std::ferror(file) != 0) {
        const std::string cause = std::generic_category().message(errno);
        throw UnreadableFile(name_of_input(path), cause);
    }
    return bytes;
}

std::string read_bytes(const std::string& path, FileKind kind) {
    return read_at_most(path, kind, largest_binary_bytes);
}

DecodedText read_text(const std::string& path, FileKind kind) {
    std::optional<DecodedText> decoded = decode_text(read_at_most(path, kind, largest_text_bytes));
    if (!decoded) {
        throw UnreadableFile(name_of_input(path),
                             "it is not a text file in UTF-8, UTF-16 or Windows-1252");
    }
    return std::move(*decoded);
}

std::string name_of_input(const std::string& path) {
    return path == "-" ? "stdin" : path;
}

} // namespace rondo
