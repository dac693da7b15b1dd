// Numbers as people type them, read the same way in every locale.
#pragma once

#include <charconv>
#include <cmath>
#include <memory>
#include <optional>
#include <string_view>

namespace rondo {

/// Nothing unless the whole of `text` is a finite number that the type holds. It may have a `+`.
template <typename Number> std::optional<Number> read_number(std::string_view text) {
    text.remove_prefix(text.starts_with('+') && !text.starts_with("+-") ? 1 : 0);
    Number value{};
    const char* const end = std::to_address(text.end());
    const auto [stop, error] = std::from_chars(std::to_address(text.begin()), end, value);
    const bool is_number = error == std::errc{} && stop == end && std::isfinite(value);
    return is_number ? std::optional(value) : std::nullopt;
}

} // namespace rondo
