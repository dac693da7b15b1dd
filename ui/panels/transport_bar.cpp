#include "ui/panels/transport_bar.hpp"

#include "language/shipped.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

std::string clock_time(double seconds) {
    const auto whole = static_cast<long>(seconds);
    return fmt::format("{}:{:02}", whole / 60, whole % 60);
}

bool icon_button(const Theme& theme, const Icon& icon, const char* help, bool is_on = false,
                 ImU32 light = colour::accent) {
    const bool is_clicked = toggle_button(theme(icon), is_on, theme.px(32, 0), light);
    tooltip(help);
    ImGui::SameLine(0, theme.px(4));
    return is_clicked;
}

void draw_score_choice(const Theme& theme, Studio& studio, FileActions& files) {
    const ImVec2 corner = ImGui::GetCursorScreenPos() + ImGui::GetStyle().FramePadding;
    ImGui::SetNextItemWidth(theme.px(160));
    if (ImGui::BeginCombo("##score", "")) {
        if (ImGui::Selectable(phrase_name)) {
            studio.music.choose_phrase();
        }
        for (const ShippedFile& tune : shipped_tunes()) {
            if (ImGui::Selectable(std::string(tune.name).c_str())) {
                studio.music.open_midi(std::string(tune.name), tune.text);
            }
        }
        ImGui::Separator();
        if (ImGui::Selectable("Open MIDI file…")) {
            files.choose_midi_file();
        }
        ImGui::EndCombo();
    }
    tooltip("What the play button plays. Or drop a MIDI file on the window.");
    draw_text(ImGui::GetFont(), corner, colour::text,
              shortened(ImGui::GetFont(), studio.music.name(), theme.px(120)));
    ImGui::SameLine(0, theme.px(4));
}

void draw_tempo(const Theme& theme, Studio& studio) {
    const bool is_mapped = !studio.music.score().tempo_map.empty();
    double bpm = is_mapped ? studio.music.bpm() : studio.settings.bpm;
    const bool is_whole = std::fabs(bpm - std::round(bpm)) < 0.05;
    ImGui::SetNextItemWidth(theme.px(80));
    ImGui::BeginDisabled(is_mapped);
    if (ImGui::DragScalar("##tempo", ImGuiDataType_Double, &bpm, 0.25F, &lowest_bpm, &highest_bpm,
                          is_whole ? "%.0f BPM" : "%.1f BPM", ImGuiSliderFlags_AlwaysClamp) &&
        std::isfinite(bpm)) {
        studio.settings.bpm = bpm;
    }
    ImGui::EndDisabled();
    tooltip(is_mapped ? "The tempo that `bpm` and `beats` follow. This MIDI file sets it."
                      : "The tempo that `bpm` and `beats` follow. Drag, or double-click to type.");
    ImGui::SameLine(0, theme.px(12));
}

void draw_position(const Theme& theme, float width, Studio& studio) {
    ImGui::InvisibleButton("position", {std::max(width, 1.0F), ImGui::GetFrameHeight()});
    tooltip("Click or drag to move in the music");
    const ImRect box(ImGui::GetItemRectMin(), ImGui::GetItemRectMax());
    const double length = studio.music.score().seconds;
    const float pointed =
        std::clamp((ImGui::GetMousePos().x - box.Min.x) / box.GetWidth(), 0.0F, 1.0F);
    if (ImGui::IsItemDeactivated()) {
        studio.music.seek(pointed * length);
    }
    const float share =
        ImGui::IsItemActive()
            ? pointed
            : static_cast<float>(std::min(studio.music.seconds() / std::max(length, 1e-3), 1.0));
    const ImVec2 handle{ImLerp(box.Min.x, box.Max.x, share), box.GetCenter().y};
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    drawing.AddLine({box.Min.x, handle.y}, {box.Max.x, handle.y}, colour::hovered, theme.px(3));
    drawing.AddLine({box.Min.x, handle.y}, handle, colour::accent, theme.px(3));
    drawing.AddCircleFilled(handle, theme.px(5), colour::text);
    draw_text(theme.font(Face::regular, Theme::small), {box.Max.x + theme.px(12), handle.y},
              colour::muted, clock_time(share * length) + " / " + clock_time(std::ceil(length)),
              {0, 0.5F});
}

} // namespace

void draw_transport_bar(const Theme& theme, ImRect area, Studio& studio, FileActions& files) {
    const Pane pane("transport", area);
    const Workspace& workspace = studio.workspace;
    const ImRect controls =
        cut_right(area, workspace.is_series() ? 0
                                              : std::clamp(area.GetWidth() - theme.px(160),
                                                           theme.px(520), theme.px(640)));
    ImFont* const bold = theme.font(Face::bold);
    if (area.GetWidth() > theme.px(60)) {
        const std::string title =
            shortened(bold, workspace.title(), area.GetWidth() - theme.px(80));
        const ImVec2 start{area.Min.x + theme.px(16), area.GetCenter().y};
        draw_text(bold, start, colour::text, title, {0, 0.5F});
        draw_text(theme.font(Face::regular, Theme::small),
                  start + ImVec2(width_of(bold, title) + theme.px(8), 0), colour::muted,
                  workspace.is_modified() ? "edited" : "", {0, 0.5F});
    }
    if (workspace.is_series()) {
        return;
    }
    ImGui::SetCursorScreenPos(
        {controls.Min.x, IM_ROUND(controls.GetCenter().y - ImGui::GetFrameHeight() / 2)});
    const bool is_playing = studio.is_playing();
    if (icon_button(theme, icon::record, "Record what is played to a file, or stop (Ctrl+R)",
                    studio.sound().recorded_seconds().has_value(), colour::error)) {
        files.toggle_recording();
    }
    if (icon_button(theme, icon::rewind, "Back to the start")) {
        studio.music.seek(0);
    }
    if (icon_button(theme, is_playing ? icon::pause : icon::play,
                    studio.outcome().is_instrument ? "Play or pause the music (Ctrl+P)"
                                                   : "Start or stop the patch (Ctrl+P)",
                    is_playing)) {
        studio.play_or_pause();
    }
    if (icon_button(theme, icon::loop, "Loop (Ctrl+L)", studio.music.loops())) {
        studio.music.set_looping(!studio.music.loops());
    }
    draw_score_choice(theme, studio, files);
    draw_tempo(theme, studio);
    draw_position(theme, controls.Max.x - ImGui::GetCursorScreenPos().x - theme.px(96), studio);
}

} // namespace rondo::ui
