// Which part of the diagram is in view, and how large.
#pragma once

#include "patcher/layout/geometry.hpp"
#include "ui/widgets/theme.hpp"

#include <algorithm>

namespace rondo::ui {

struct Camera {
    static constexpr float least_zoom = 0.1F;
    static constexpr float most_zoom = 2.3F;

    ImRect area{};
    float scale = 1; // of the display
    patcher::Point centre{};
    float zoom = 1;
    bool keeps_all_in_view = true; // until the user moves it, or edits on the canvas

    [[nodiscard]] float px(float units) const { return units * zoom * scale; }
    /// Further out the words on a block would be too small, and it shows only its name.
    [[nodiscard]] bool shows_words() const { return zoom * std::min(scale, 1.2F) >= 0.6F; }

    [[nodiscard]] ImVec2 on_screen(patcher::Point point) const {
        return area.GetCenter() + ImVec2{px(point.x - centre.x), px(point.y - centre.y)};
    }
    [[nodiscard]] ImRect on_screen(const patcher::Box& box) const {
        return {ImFloor(on_screen(box.least)), ImFloor(on_screen(box.most))};
    }
    [[nodiscard]] patcher::Point on_canvas(ImVec2 pixel) const {
        const ImVec2 offset = (pixel - area.GetCenter()) / px(1);
        return centre + patcher::Point{offset.x, offset.y};
    }

    void pan(ImVec2 pixels) {
        centre = on_canvas(area.GetCenter() - pixels);
        keeps_all_in_view = false;
    }

    /// What lies under `pixel` stays there.
    void zoom_about(ImVec2 pixel, float factor) {
        const patcher::Point held = on_canvas(pixel);
        zoom = std::clamp(zoom * factor, least_zoom, most_zoom);
        pan(pixel - on_screen(held));
    }

    /// Pans no further than it must to bring `box` into view, or its top left if it is too large.
    void reveal(const patcher::Box& box) {
        const ImRect wanted = on_screen(box.grown(14));
        pan(ImMax(area.Min - wanted.Min, ImMin(area.Max - wanted.Max, {})));
    }

    void fit(const patcher::Box& box) {
        constexpr float largest_fit = 1.3F;
        const ImVec2 room = area.GetSize() / scale - ImVec2{24, 16};
        const patcher::Point size = box.most - box.least;
        centre = (box.least + box.most) * 0.5F;
        zoom = size.x == 0 ? 1
                           : std::clamp(std::min(room.x / size.x, room.y / size.y), least_zoom,
                                        largest_fit);
    }
};

} // namespace rondo::ui
