// A text as rows of equal-width characters, wrapped at words and coloured by its syntax.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace rondo {

enum class Highlight : std::uint8_t {
    plain,
    comment,
    number,
    text,
    keyword,
    sign,
    defined,
    built_in
};

/// One for each byte.
std::vector<Highlight> inks_of(const std::string& text);

/// Where the character after the one at `offset` begins, or the one before it.
std::size_t next_character(std::string_view text, std::size_t offset);
std::size_t previous_character(std::string_view text, std::size_t offset);

/// From 1, as diagnostics count them.
std::size_t offset_of(std::string_view text, int line, int column);

struct TextRow {
    std::size_t begin = 0;
    std::size_t end = 0; // before any line ending
    int line = 0;        // from 1
    int indent = 0;      // columns; not 0 if it continues the row before
};

class TextRows {
public:
    TextRows() = default;
    TextRows(std::string text, int columns);

    [[nodiscard]] const std::string& text() const { return text_; }
    [[nodiscard]] const std::vector<TextRow>& rows() const { return rows_; }
    [[nodiscard]] std::size_t row_of(std::size_t offset) const;
    [[nodiscard]] int column_of(std::size_t offset, std::size_t row) const;
    /// The nearest place for a caret. The row may be out of range.
    [[nodiscard]] std::size_t offset_at(std::ptrdiff_t row, int column) const;

private:
    void wrap(TextRow line, int columns);

    std::string text_;
    std::vector<TextRow> rows_{{0, 0, 1}};
};

} // namespace rondo
