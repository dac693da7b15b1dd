// The one way in for every file but sound. It checks the kind and the size, and decodes text.
#pragma once

#include "reading/encoding.hpp"
#include "reading/file_kind.hpp"

#include <stdexcept>

namespace rondo {

constexpr std::size_t largest_text_bytes = 16 << 20;

/// "cannot read NAME: cause"
class UnreadableFile : public std::runtime_error {
public:
    UnreadableFile(const std::string& name, const std::string& cause)
        : std::runtime_error("cannot read " + name + ": " + cause), cause_(cause) {}

    [[nodiscard]] std::string cause() const { return cause_.what(); }

private:
    std::runtime_error cause_; // a string whose copy cannot throw
};

/// All of a file or pipe; `-` is standard input. Both throw UnreadableFile.
std::string read_bytes(const std::string& path, FileKind kind);
DecodedText read_text(const std::string& path, FileKind kind);

/// No more than `count` bytes, of any kind of file.
std::string read_start(const std::string& path, std::size_t count);

/// What messages call the file.
std::string name_of_input(const std::string& path);

} // namespace rondo
