// The document as text, with its errors in place.
#pragma once

#include "studio/studio.hpp"
#include "studio/text/caret.hpp"
#include "ui/widgets/keystroke.hpp"
#include "ui/widgets/widgets.hpp"

namespace rondo::ui {

class TextEditor {
public:
    /// Fills the current window.
    void draw(const Theme& theme, Studio& studio, std::span<const Keystroke> strokes,
              bool has_keys);
    void go_to(std::optional<std::size_t> offset);
    /// Shades the text of what is selected on the canvas, and scrolls to it.
    void point_out(std::optional<patcher::Extent> extent);

private:
    /// A message that stands under a row, and pushes the rest down.
    struct Note {
        patcher::Extent extent;
        std::size_t row = 0;
        std::string text;
        ImU32 ink = 0;
        float height = 0;
    };

    void follow(const patcher::Document& document);
    void obey(patcher::Document& document, const Keystroke& stroke);
    void obey_shortcut(patcher::Document& document, const Keystroke& stroke);
    void gather_notes(const Theme& theme, const Studio& studio);
    void follow_mouse(patcher::Document& document);
    void scroll_to(std::size_t offset) const;
    void draw_row(const Theme& theme, std::size_t row, bool has_keys) const;
    void draw_notes(const Theme& theme) const;

    [[nodiscard]] float top_of(std::size_t row) const;
    [[nodiscard]] std::ptrdiff_t row_at(float y) const;
    [[nodiscard]] ImRect box_of(patcher::Extent extent, std::size_t row) const;

    Caret caret_;
    TextRows rows_;
    std::vector<Highlight> inks_;
    std::vector<Note> notes_;
    std::optional<patcher::Extent> pointed_out_;
    std::optional<std::size_t> to_reveal_;
    std::optional<std::uint64_t> revision_;
    int columns_ = 0;
    int columns_wrapped_ = 0;
    ImFont* font_ = nullptr;
    ImVec2 cell_;
    ImVec2 origin_; // of the first character, on the screen
};

} // namespace rondo::ui
