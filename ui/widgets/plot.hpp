// Axes with labelled ticks, and curves between them.
#pragma once

#include "ui/widgets/widgets.hpp"

#include <span>

namespace rondo::ui {

struct Axis {
    double from = 0; // at the left, or the bottom
    double to = 1;
    const char* unit = "";
    bool is_logarithmic = false;
};

/// It draws its frame at once, and clips all drawing to it for as long as it lives.
class Plot {
public:
    Plot(const Theme& theme, ImRect area, const Axis& x, const Axis& y, bool has_grid = true);
    Plot(const Plot&) = delete;
    Plot& operator=(const Plot&) = delete;
    ~Plot();

    [[nodiscard]] const ImRect& frame() const { return frame_; }
    [[nodiscard]] ImVec2 at(double x, double y) const;
    /// The x under the mouse, if that is over the plot.
    [[nodiscard]] std::optional<double> pointed_at() const;

    /// It breaks at a point that is not finite, and where it leaves by one side and returns by the
    /// other.
    void curve(std::span<const ImVec2> points, ImU32 ink, float thickness = 1.5F) const;

private:
    const Theme& theme_;
    ImRect frame_;
    Axis x_;
    Axis y_;
};

/// Takes a line for a title and a note off the top of `area`.
void plot_heading(const Theme& theme, ImRect& area, std::string_view title,
                  std::string_view note = {}, ImU32 note_ink = colour::muted);

} // namespace rondo::ui
