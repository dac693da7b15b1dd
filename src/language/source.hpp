// A program's text, and places in it.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace rondo {

struct Source {
    std::string name;
    std::string text;
    bool is_library = false; // faults inside a library are reported where the user called it
    bool is_series = false;  // its numbers may be of any size, and `#` composes
};

/// The bytes from `begin` up to `end`. The source must outlive the span.
struct Span {
    const Source* source = nullptr;
    std::uint32_t begin = 0;
    std::uint32_t end = 0;

    /// `part` must be a view into the source's text.
    static Span of(const Source& whole, std::string_view part) {
        const auto first = static_cast<std::uint32_t>(part.data() - whole.text.data());
        return {&whole, first, first + static_cast<std::uint32_t>(part.size())};
    }

    [[nodiscard]] std::string_view text() const {
        return std::string_view(source->text).substr(begin, end - begin);
    }
    [[nodiscard]] Span through(const Span& last) const { return {source, begin, last.end}; }
    [[nodiscard]] bool in_program() const { return source != nullptr && !source->is_library; }
};

} // namespace rondo
