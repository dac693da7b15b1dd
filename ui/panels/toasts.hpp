// Notices, shown for a while in a corner. A click sends one away.
#pragma once

#include "playback/notices.hpp"
#include "ui/widgets/widgets.hpp"

#include <chrono>

namespace rondo::ui {

class Toasts {
public:
    /// True if one has come or gone.
    bool update(const std::vector<Notice>& notices);
    void draw(const Theme& theme, const ImRect& area);

private:
    using Clock = std::chrono::steady_clock;

    struct Toast {
        std::string text;
        ImU32 ink = 0;
        Clock::time_point ends_at;
    };

    std::vector<Toast> toasts_;
};

} // namespace rondo::ui
