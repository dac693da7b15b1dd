// The searchable list of blocks that can be added.
#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

class PalettePopup {
public:
    void draw(CanvasState& state);

private:
    void find();
    /// True if one was clicked.
    bool draw_list(const Theme& theme, ImVec2 size, bool follows_choice);
    bool add(CanvasState& state);

    Addition addition_;
    std::vector<patcher::PaletteEntry> entries_;
    std::vector<patcher::PaletteEntry> found_;
    std::array<char, 512> query_{};
    std::string refusal_;
    std::size_t choice_ = 0;
};

} // namespace rondo::ui
