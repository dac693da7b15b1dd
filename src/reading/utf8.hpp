// UTF-8, a character at a time, in text that may be broken.
#pragma once

#include <array>
#include <bit>
#include <optional>
#include <string_view>

namespace rondo {

constexpr bool continues_character(char byte) {
    return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80;
}

struct Utf8Sequence {
    std::size_t bytes = 1;
    std::optional<char32_t> code{}; // none if it is cut short, overlong or no character
};

/// `text` is not empty. A broken sequence takes no byte of the character after it.
constexpr Utf8Sequence first_sequence(std::string_view text) {
    constexpr std::array<char32_t, 5> least_code{0, 0, 0x80, 0x800, 0x10000}; // by length
    const auto lead = static_cast<unsigned char>(text[0]);
    const auto promised = static_cast<std::size_t>(std::countl_one(lead));
    if (promised == 0) {
        return {1, lead};
    }
    if (promised == 1 || promised >= least_code.size()) {
        return {};
    }
    char32_t code = lead & (0x7FU >> promised);
    for (std::size_t at = 1; at < promised; ++at) {
        if (at == text.size() || !continues_character(text[at])) {
            return {at};
        }
        code = code << 6U | (static_cast<unsigned char>(text[at]) & 0x3FU);
    }
    const bool is_surrogate = code >= 0xD800 && code <= 0xDFFF;
    const bool is_valid = code >= least_code[promised] && code <= 0x10FFFF && !is_surrogate;
    return {promised, is_valid ? std::optional(code) : std::nullopt};
}

} // namespace rondo
