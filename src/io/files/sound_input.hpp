// The bytes of a sound, from a file or from a pipe, which can be looked at before they are taken.
#pragma once

#include "io/files/file.hpp"

namespace rondo {

class SoundInput {
public:
    /// `-` is standard input.
    explicit SoundInput(const std::filesystem::path& path);

    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] const File& file() const { return file_; }
    /// Otherwise it is a regular file, which can be read at any offset.
    [[nodiscard]] bool is_stream() const { return is_stream_; }
    [[nodiscard]] std::uint64_t offset() const { return offset_; }
    /// Only for a regular file.
    void seek(std::uint64_t offset) { offset_ = offset; }

    /// The next few bytes, or fewer at the end. They stay in a pipe, for a library that reads it.
    [[nodiscard]] std::string peek(std::size_t count) const;
    /// The same for any number of bytes, but then only `read` can take them from a pipe.
    [[nodiscard]] std::string look_ahead(std::size_t count);
    /// Waits only for the first byte, and returns the part that it filled: none at the end.
    std::string_view read(std::span<char> bytes);
    void skip(std::uint64_t count);

    /// Turns what is left of a stream into a regular file, in TMPDIR.
    void save();

    /// Throws "cannot read NAME: cause".
    [[noreturn]] void refuse(std::string_view cause) const;

private:
    [[nodiscard]] std::string_view read_stream(std::span<char> bytes) const;

    std::string name_;
    File file_;
    bool is_stream_ = false;
    std::uint64_t offset_ = 0;
    std::string ahead_; // taken from a stream, but not yet by `read`
};

} // namespace rondo
