// An open file whose every failure is a std::system_error that names it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace rondo {

class File {
public:
    /// Takes over `descriptor`. `name` is what messages call the file.
    File(int descriptor, std::string name);
    File(File&& other) noexcept;
    File& operator=(File&& other) noexcept;
    ~File();

    /// A file with no name in `folder`, which vanishes however the program ends.
    static File scratch(const std::filesystem::path& folder);
    /// The same in TMPDIR.
    static File scratch();

    void append(std::string_view bytes) const;
    void write_at(std::uint64_t offset, std::string_view bytes) const;
    /// Fills `bytes` as far as the file goes, and returns the part that it filled.
    [[nodiscard]] std::string_view read_at(std::uint64_t offset, std::span<char> bytes) const;
    [[nodiscard]] std::uint64_t size() const;

    /// Moves everything `distance` bytes later, to make room at the start.
    void shift(std::uint64_t distance) const;
    void copy_to(const File& other) const;

    [[nodiscard]] int descriptor() const { return descriptor_; }
    [[nodiscard]] const std::string& name() const { return name_; }

private:
    int descriptor_;
    std::string name_;
};

/// Throws "cannot VERB NAME: cause", with the cause in `errno`.
[[noreturn]] void throw_file_error(std::string_view verb, std::string_view name);

} // namespace rondo
