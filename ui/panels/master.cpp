#include "ui/panels/master.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

constexpr double loudest_db = 12;

void draw_volume(const Theme& theme, const ImRect& area, Studio& studio) {
    double& volume = studio.settings.volume_db;
    const double range = loudest_db - AudioSession::quietest_db;
    const DialChange change = dial(
        theme, area,
        {"Volume", volume <= AudioSession::quietest_db ? "off" : fmt::format("{:.1f} dB", volume),
         "The master volume. Double-click for 0 dB. An export does not pass through it.",
         (volume - AudioSession::quietest_db) / range, 0, colour::signal});
    if (change.is_reset || change.turn) {
        volume = change.is_reset ? 0 : AudioSession::quietest_db + range * *change.turn;
    } else if (change.typed) {
        if (const std::optional<double> value =
                typed_number(change.typed->substr(0, change.typed->find_first_of("dD")))) {
            volume = std::clamp(*value, AudioSession::quietest_db, loudest_db);
        } else {
            studio.notices.warn(
                fmt::format("The volume takes a number of decibels, and not `{}`", *change.typed));
        }
    }
}

void draw_meter(const Theme& theme, const ImRect& bar, double peak) {
    constexpr int segments = 16; // of 3 dB
    const float step = bar.GetHeight() / segments;
    for (int n = 0; n < segments; ++n) {
        const bool is_lit = 20 * std::log10(peak) > -3 * (n + 1);
        const float top = bar.Min.y + static_cast<float>(n) * step;
        ImGui::GetWindowDrawList()->AddRectFilled({bar.Min.x, IM_ROUND(top)},
                                                  {bar.Max.x, IM_ROUND(top + step) - theme.px(1)},
                                                  !is_lit ? colour::raised
                                                  : n < 2 ? colour::accent
                                                          : colour::signal);
    }
}

} // namespace

void draw_master(const Theme& theme, ImRect area, Studio& studio) {
    const Pane pane("master", area);
    Monitor& monitor = studio.sound().monitor;
    draw_volume(theme, cut_left(area, theme.px(dial_width)), studio);
    area.Expand(ImVec2(0, 0) - theme.px(4, 6));
    const WithFont font(theme.font(Face::regular, Theme::small));
    const ImRect panic = cut_bottom(area, theme.px(22));
    ImGui::SetCursorScreenPos(panic.Min);
    ImGui::PushStyleVar(ImGuiStyleVar_FramePadding, {0, 0});
    if (ImGui::Button("Panic", panic.GetSize())) {
        studio.panic();
    }
    ImGui::PopStyleVar();
    tooltip("Silence at once, until you play again (Ctrl+.)");

    cut_bottom(area, theme.px(4));
    ImGui::SetCursorScreenPos(area.Min);
    monitor.has_clipped = !ImGui::InvisibleButton("meters", area.GetSize()) && monitor.has_clipped;
    tooltip("Left and right, in steps of 3 dB. CLIP lights when the limiter has had to act; click "
            "to put it out.");
    for (const double peak : monitor.peaks) {
        draw_meter(theme, cut_left(area, theme.px(9)), peak);
        cut_left(area, theme.px(2));
    }
    cut_left(area, theme.px(2));
    const ImRect light = cut_top(area, theme.px(16));
    ImGui::GetWindowDrawList()->AddRectFilled(
        light.Min, light.Max, monitor.has_clipped ? colour::error : colour::raised, theme.px(3));
    draw_text(theme.font(Face::bold, 11), light.GetCenter(),
              monitor.has_clipped ? colour::well : colour::faint, "CLIP", {0.5F, 0.5F});
    const double decibels = 20 * std::log10(std::max(monitor.peaks[0], monitor.peaks[1]));
    draw_text(theme.font(Face::regular, 12), {area.GetCenter().x, area.Max.y}, colour::muted,
              decibels < -60 ? "" : fmt::format("{:.0f} dB", decibels), {0.5F, 1});
}

} // namespace rondo::ui
