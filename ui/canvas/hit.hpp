// What lies under the mouse.
#pragma once

#include "ui/canvas/camera.hpp"

namespace rondo::ui {

struct Hit {
    enum class Kind : std::uint8_t { nothing, body, title, number, input, output, wire };

    Kind kind = Kind::nothing;
    std::size_t block = 0; // for a wire, the one that it goes to
    std::size_t index = 0; // of the port, or of a number's word

    [[nodiscard]] bool is_on_block() const { return kind != Kind::nothing && kind != Kind::wire; }
};

/// A spare input has a pin only `while_wiring`.
Hit hit_at(const patcher::Diagram& diagram, const Camera& camera, ImVec2 pixel, bool while_wiring);

/// The room in which a number can be grabbed: for a knob, its whole slider.
patcher::Box handle_of(const patcher::Block& block, const patcher::Word& word);

} // namespace rondo::ui
