// Doc comments, from which the reference page and the palette are made:
//
//     -- | lowPass (Filters): One line that says what it does.
//     -- Any more lines.
//     --   hz (Hz, 20 to 20000, default 1000): what this argument means
//     --   s (signal): and this one
//     lowPass hz s = ...
//
// Only comments are read, so the rest of the text need not parse.
#pragma once

#include "language/diagnostic.hpp"

namespace rondo {

enum class ArgumentKind : std::uint8_t {
    number,   // has a range; a signal may stand for it too
    constant, // has a range, and may not depend on a knob or a signal
    signal,
    list,
    function,
    text
};

struct ArgumentDoc {
    std::string name;
    std::string meaning{};
    ArgumentKind kind = ArgumentKind::signal;
    std::string initial = "0"; // an expression, which may need brackets as an argument
    std::string unit{};        // the rest is for numbers and constants
    double lowest = 0;
    double highest = 0;

    [[nodiscard]] bool has_range() const {
        return kind == ArgumentKind::number || kind == ArgumentKind::constant;
    }
};

struct FunctionDoc {
    std::string name;
    std::string category{};
    std::string summary{};
    std::string details{};
    std::vector<ArgumentDoc> arguments{};
};

struct Documentation {
    std::vector<FunctionDoc> functions; // in the order of the text
    std::vector<Diagnostic> faults;     // lines of doc comments that break the format
};

Documentation read_documentation(const Source& source);

/// The standard library for signals and the built-in names, grouped by category.
std::vector<FunctionDoc> library_documentation();

/// A call with every argument at its default, such as `lowPass 1000 0.707 0`.
std::string default_call(const FunctionDoc& function);

} // namespace rondo
