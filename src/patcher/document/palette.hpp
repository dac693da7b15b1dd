// What can be added to a diagram.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rondo::patcher {

enum class EntryKind : std::uint8_t {
    equation, // `expression`, under a new name made from `stem`
    names,    // a block for each of the names in `expression`, which exist already
    knob,     // `param`, or else `stem` with a name and `expression`
    output
};

struct PaletteEntry {
    std::string name;
    std::string category;
    std::string summary;
    std::string expression{};
    std::string stem{};
    EntryKind kind = EntryKind::equation;
    std::string details{}; // a line for each argument
};

/// The entries that have every word of `query`, best first.
std::vector<PaletteEntry> search(const std::vector<PaletteEntry>& entries, std::string_view query);

/// A block for any expression. Its unknown names become ports.
PaletteEntry formula_entry(std::string_view expression);

} // namespace rondo::patcher
