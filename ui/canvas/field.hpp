// Edits a number, a name or a formula where it stands.
#pragma once

#include "ui/canvas/canvas_state.hpp"

namespace rondo::ui {

/// Enter or a click elsewhere accepts, and Escape cancels. A text that is refused stays to be
/// mended.
class Field {
public:
    void draw(CanvasState& state);

private:
    bool accept(CanvasState& state);

    std::optional<Entry> entry_;
    std::string buffer_; // with room to type in
    std::string refusal_;
    bool needs_focus_ = false;
};

} // namespace rondo::ui
