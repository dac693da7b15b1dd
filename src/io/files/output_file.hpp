// A file that appears whole or not at all. It is written beside its target and renamed over it, so
// a failure, a kill or a full disk harms no earlier file, and the target may be read meanwhile.
#pragma once

#include "io/files/file.hpp"

namespace rondo {

/// Whether `path` is `-`, a pipe or a device: something to write straight to, in order.
bool names_stream(const std::filesystem::path& path);

class OutputFile {
public:
    /// `-` is standard output. A symbolic link stays, and the file that it names is replaced.
    explicit OutputFile(const std::filesystem::path& path);
    OutputFile(const OutputFile&) = delete;
    OutputFile& operator=(const OutputFile&) = delete;
    ~OutputFile();

    [[nodiscard]] const File& file() const { return file_; }
    /// A stream can only be appended to, and what it has been given cannot be taken back.
    [[nodiscard]] bool is_stream() const { return target_.empty(); }
    [[nodiscard]] bool is_terminal() const;
    /// Room for work in progress, on the target's disk where there is one.
    [[nodiscard]] File scratch() const;

    /// Puts the file in the target's place, with an earlier file's permissions.
    void commit();

private:
    [[nodiscard]] int open_draft();

    std::filesystem::path target_; // empty for a stream
    std::filesystem::path draft_;  // empty while the draft has no name
    File file_;
};

void write_whole_file(const std::filesystem::path& path, std::string_view bytes);

} // namespace rondo
