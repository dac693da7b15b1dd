// The signs and spaces that come with text from a paper, a web page or a word processor, and the
// plain ones that they stand for.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rondo {

struct Character {
    std::string_view written;
    std::string_view plain; // the same, unless it is a look-alike; empty if it is invisible
};

/// Of UTF-8 text. Both parts are empty at its end.
Character first_character(std::string_view text);

std::string plain_text(std::string_view text);

/// `line` without the spaces, of any kind, that it starts with.
std::string_view unindented(std::string_view line);

/// The first line that starts with `start` when made plain, without its indent and its ending.
std::optional<std::string_view> find_line(std::string_view text, std::string_view start);
/// All such lines, up to `most`.
std::vector<std::string_view> find_lines(std::string_view text, std::string_view start,
                                         std::size_t most = std::string_view::npos);

} // namespace rondo
