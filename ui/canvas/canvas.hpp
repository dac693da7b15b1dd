// The patcher: the document as blocks and wires.
#pragma once

#include "studio/selection.hpp"
#include "ui/canvas/field.hpp"
#include "ui/canvas/palette_popup.hpp"
#include "ui/widgets/keystroke.hpp"

#include <span>

namespace rondo::ui {

struct CanvasReport {
    Selection selection{};                      // as it stands, in every frame
    std::optional<patcher::Extent> highlight{}; // for the editor to show
    std::string complaint{};                    // why an edit was refused
    bool is_probe_unheard = false;
};

/// A new one is made for each document.
class Canvas {
public:
    /// Fills the current window. `strokes` is empty unless the canvas has the keyboard. Plain
    /// letters and Space play notes, and undo and redo are the shell's. The menus send Ctrl+X, C,
    /// V, A and D, Delete, Tab and Home (to fit) as strokes.
    CanvasReport draw(patcher::Document& document, const Theme& theme,
                      std::span<const Keystroke> strokes);

    [[nodiscard]] const CanvasState& state() const { return state_; }

private:
    void paint() const;
    void draw_menu();
    [[nodiscard]] CanvasReport report() const;

    CanvasState state_;
    PalettePopup palette_;
    Field field_;
    Hit menu_target_;
    patcher::Point menu_place_;
    double mouse_stirred_at_ = 0;
};

} // namespace rondo::ui
