#include "ui/widgets/plot.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::ui {
namespace {

double share_of(const Axis& axis, double value) {
    return axis.is_logarithmic ? std::log(value / axis.from) / std::log(axis.to / axis.from)
                               : (value - axis.from) / (axis.to - axis.from);
}

/// Round numbers, at most about `most` of them.
std::vector<double> ticks_of(const Axis& axis, double most) {
    std::vector<double> ticks;
    if (axis.is_logarithmic) {
        for (int decade = static_cast<int>(std::ceil(std::log10(axis.from)));
             std::pow(10, decade) <= axis.to; ++decade) {
            ticks.push_back(std::pow(10, decade));
        }
        return ticks;
    }
    const double least_step = (axis.to - axis.from) / std::max(most, 2.0);
    const double decade = std::pow(10, std::floor(std::log10(least_step)));
    const double step = decade * (least_step <= decade       ? 1
                                  : least_step <= 2 * decade ? 2
                                  : least_step <= 5 * decade ? 5
                                                             : 10);
    const double first = std::ceil(axis.from / step - 1e-9);
    for (int n = 0; n < 100 && (first + n) * step <= axis.to + 1e-9 * step; ++n) {
        ticks.push_back((first + n) * step);
    }
    return ticks;
}

std::string tick_label(double value) {
    const double size = std::fabs(value);
    return size >= 1000 && size < 1e6 ? fmt::format("{:.4g}k", value / 1000)
                                      : fmt::format("{:.5g}", value + 0.0);
}

} // namespace

Plot::Plot(const Theme& theme, ImRect area, const Axis& x, const Axis& y, bool has_grid)
    : theme_(theme), x_(x), y_(y) {
    ImFont* const font = theme.font(Face::regular, 13);
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    const float gap = theme.px(4);
    cut_bottom(area, font_size(font) + gap);
    const std::vector<double> y_ticks = ticks_of(y, area.GetHeight() / theme.px(20));
    float widest = theme.px(24);
    for (const double tick : y_ticks) {
        widest = std::max(widest, width_of(font, tick_label(tick)));
    }
    cut_left(area, widest + gap);
    frame_ = area;
    drawing.AddRectFilled(frame_.Min, frame_.Max, colour::well, theme.px(4));

    const ImVec2 x_unit{frame_.Max.x, frame_.Max.y + gap / 2};
    draw_text(font, x_unit, colour::muted, x.unit, {1, 0});
    for (const double tick : ticks_of(x, frame_.GetWidth() / theme.px(48))) {
        const float across = IM_ROUND(at(tick, y.from).x);
        if (has_grid) {
            drawing.AddRectFilled({across, frame_.Min.y}, {across + 1, frame_.Max.y}, colour::grid);
        }
        const std::string text = tick_label(tick);
        if (across + width_of(font, text) / 2 + gap < x_unit.x - width_of(font, x.unit)) {
            draw_text(font, {across, x_unit.y}, colour::faint, text, {0.5F, 0});
        }
    }
    for (const double tick : y_ticks) {
        const float down = IM_ROUND(at(x.from, tick).y);
        if (has_grid) {
            drawing.AddRectFilled({frame_.Min.x, down}, {frame_.Max.x, down + 1},
                                  tick == 0 ? colour::border : colour::grid);
        }
        const float half = font_size(font) / 2;
        draw_text(font,
                  {frame_.Min.x - gap,
                   std::clamp(down, frame_.Min.y + half - gap,
                              std::max(frame_.Max.y - half + gap, frame_.Min.y + half))},
                  colour::faint, tick_label(tick), {1, 0.5F});
    }
    drawing.PushClipRect(frame_.Min, frame_.Max, true);
}

Plot::~Plot() {
    draw_text(theme_.font(Face::regular, 13), frame_.Min + theme_.px(5, 2), colour::muted, y_.unit);
    ImGui::GetWindowDrawList()->PopClipRect();
}

ImVec2 Plot::at(double x, double y) const {
    // Far outside the frame, a line's direction no longer matters, and floats would overflow.
    const auto kept_near = [](double share) {
        return static_cast<float>(std::clamp(share, -20.0, 20.0));
    };
    return {frame_.Min.x + kept_near(share_of(x_, x)) * frame_.GetWidth(),
            frame_.Max.y - kept_near(share_of(y_, y)) * frame_.GetHeight()};
}

std::optional<double> Plot::pointed_at() const {
    if (!ImGui::IsWindowHovered() || !frame_.Contains(ImGui::GetMousePos())) {
        return std::nullopt;
    }
    const double share = (ImGui::GetMousePos().x - frame_.Min.x) / frame_.GetWidth();
    return x_.is_logarithmic ? x_.from * std::pow(x_.to / x_.from, share)
                             : std::lerp(x_.from, x_.to, share);
}

void Plot::curve(std::span<const ImVec2> points, ImU32 ink, float thickness) const {
    const auto is_outside = [&](ImVec2 point) {
        return !(point.y >= frame_.Min.y && point.y <= frame_.Max.y);
    };
    for (std::size_t n = 1; n < points.size(); ++n) {
        const ImVec2 a = points[n - 1];
        const ImVec2 b = points[n];
        if (std::isfinite(a.y + b.y) && !(is_outside(a) && is_outside(b))) {
            ImGui::GetWindowDrawList()->AddLine(a, b, ink, thickness * theme_.scale());
        }
    }
}

void plot_heading(const Theme& theme, ImRect& area, std::string_view title, std::string_view note,
                  ImU32 note_ink) {
    const ImRect line = cut_top(area, theme.px(20));
    ImFont* const bold = theme.font(Face::bold, Theme::small);
    ImFont* const plain = theme.font(Face::regular, Theme::small);
    draw_text(bold, line.Min, colour::muted, title);
    draw_text(plain, {line.Max.x, line.Min.y}, note_ink,
              shortened(plain, note, line.GetWidth() - width_of(bold, title) - theme.px(12)),
              {1, 0});
}

} // namespace rondo::ui
