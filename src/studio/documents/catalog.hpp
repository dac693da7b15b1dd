// The shipped programs and the recent files, as the browser offers them.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace rondo {

enum class Shelf : std::uint8_t { instruments, effects, series };

struct CatalogEntry {
    Shelf shelf = Shelf::instruments;
    std::string name;
    std::string description;
    std::string_view text;

    [[nodiscard]] std::string title() const { return name + ".rondo"; }
};

std::vector<CatalogEntry> catalog();

/// The comment on a program's first line, if it has one.
std::string description_of(std::string_view text);
/// The same, or else where the file is.
std::string describe_file(const std::filesystem::path& path);

} // namespace rondo
