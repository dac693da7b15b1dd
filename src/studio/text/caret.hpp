// A text editor's caret and selection, and what the keys do with them.
#pragma once

#include "patcher/document/document.hpp"
#include "studio/text/text_view.hpp"

namespace rondo {

enum class Motion : std::uint8_t {
    left,
    right,
    word_left,
    word_right,
    row_start,
    row_end,
    up,
    down,
    text_start,
    text_end
};

class Caret {
public:
    [[nodiscard]] std::size_t at() const { return at_; }
    [[nodiscard]] patcher::Extent selection() const {
        return {std::min(at_, anchor_), std::max(at_, anchor_)};
    }

    void place(std::size_t offset, bool selects = false);
    /// After the text has been changed by other means.
    void keep_within(std::string_view text);
    /// Stays beside the same words when a knob or another program has changed the text.
    void follow(std::string_view before, std::string_view after);
    void move(const TextRows& rows, Motion motion, bool selects);
    void select_word(std::string_view text);
    void select_line(std::string_view text);

    /// Replaces the selection.
    void insert(patcher::Document& document, std::string_view text);
    /// The selection, or else what the motion would pass over.
    void erase(patcher::Document& document, const TextRows& rows, Motion motion);
    /// Keeps the indent, and adds to it after `=` or `where`.
    void break_line(patcher::Document& document);

    /// These act on every line that the selection touches.
    void indent(patcher::Document& document);
    void outdent(patcher::Document& document);
    void toggle_comment(patcher::Document& document);

private:
    template <class Change> void change_lines(patcher::Document& document, Change change);

    std::size_t at_ = 0;
    std::size_t anchor_ = 0;
    std::optional<int> column_; // kept while going up and down through shorter rows
};

} // namespace rondo
