// Lines and small changes of a program's text.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

/// How tightly an expression binds. Those of the operators lie between.
constexpr int call_strength = 10;
constexpr int atom_strength = 11;

struct Splice {
    Extent extent;
    std::string text;
};

/// The splices may come in any order, but must not overlap. Words are kept from running together.
std::string spliced(std::string text, std::vector<Splice> splices);

/// Puts an expression that binds with `strength` in a slot, in brackets if it needs them.
Splice filling(const Slot& slot, std::string_view expression, int strength);
/// The same for a name, a number, a list, a call or a lambda.
Splice filling(const Slot& slot, std::string_view simple);

/// The shortest spelling that reads back as the same number.
std::string number_text(double value);

/// That of the first line, so that added lines match the file's.
std::string_view line_ending(std::string_view text);
/// The line that holds `offset`, without its ending or a byte-order mark.
Extent line_at(std::string_view text, std::size_t offset);
/// The start of the line after the one that holds `offset`, or the end of the text.
std::size_t next_line(std::string_view text, std::size_t offset);
/// Moves all lines but the first right by `columns`, or left, and gives them `ending`.
std::string shifted(std::string_view text, int columns, std::string_view ending);

std::string_view trimmed(std::string_view text);
int characters_in(std::string_view text);

} // namespace rondo::patcher
