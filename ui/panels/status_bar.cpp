#include "ui/panels/status_bar.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

std::string first_fault(const Studio& studio) {
    const Diagnostic& fault = studio.faults().front();
    if (fault.place.line == 0) {
        return fault.message;
    }
    return fault.place.file == studio.workspace.name()
               ? fmt::format("Line {}: {}", fault.place.line, fault.message)
               : fmt::format("{}:{}: {}", fault.place.file, fault.place.line, fault.message);
}

std::pair<std::string, ImU32> advice(const Studio& studio, bool is_typing) {
    if (const std::optional<double> seconds = studio.sound().recorded_seconds()) {
        return {fmt::format("Recording: {:.1f} s. Ctrl+R stops.", *seconds), colour::error};
    }
    if (!studio.learning_knob.empty()) {
        return {fmt::format("Move a MIDI controller for `{}`.", studio.learning_knob),
                colour::violet};
    }
    if (!studio.outcome().errors.empty()) {
        return {first_fault(studio), colour::error};
    }
    if (studio.workspace.has_conflict()) {
        return {"Another program has changed this file. Save asks which version to keep.",
                colour::accent};
    }
    if (!studio.workspace.is_series() && !studio.outcome().is_instrument && !studio.is_playing()) {
        return {"The patch is stopped. Ctrl+P, or the play button, starts it.", colour::accent};
    }
    if (!studio.outcome().warnings.empty()) {
        return {first_fault(studio), colour::accent};
    }
    if (studio.workspace.is_series()) {
        return {"The terms follow the text as you type. Scroll down for more of them.",
                colour::muted};
    }
    if (is_typing) {
        return {"The sound follows the text as you type. Escape gives the keys back to the piano.",
                colour::muted};
    }
    const std::string playing = studio.workspace.document.text().empty() ? ""
                                : studio.outcome().is_instrument
                                    ? "Play with the letter keys, as marked on the piano. "
                                    : "This patch needs no notes. ";
    return {playing + "Tab adds a block. F1 shows the keys and gestures.", colour::muted};
}

} // namespace

void draw_status_bar(const Theme& theme, ImRect area, const Studio& studio, Dialogs& dialogs,
                     bool is_typing) {
    const Pane pane("status", area);
    ImFont* const font = theme.font(Face::regular, Theme::small);
    const AudioSession& sound = studio.sound();
    const auto field = [&](const std::string& text, float least_width, ImU32 ink,
                           const char* help) {
        const ImRect box =
            cut_right(area, std::max(theme.px(least_width), width_of(font, text) + theme.px(16)));
        ImGui::SetCursorScreenPos(box.Min);
        const bool is_clicked = ImGui::InvisibleButton(help, box.GetSize());
        tooltip(help);
        draw_text(font, {box.Min.x, box.GetCenter().y}, ink, text, {0, 0.5F});
        return is_clicked;
    };
    field(fmt::format("Underflows {}", sound.underflows()), 0,
          sound.underflows() > 0 ? colour::accent : colour::muted,
          "How often the sound card has run dry. A larger buffer helps.");
    field(fmt::format("Voices {}", sound.remote().sounding_notes()), 72, colour::muted,
          "Notes that are held or dying away");
    field(fmt::format("Load {:.0f}%", 100 * sound.load()), 76,
          sound.load() > 0.8 ? colour::error : colour::muted,
          "The share of its time that the sound takes to compute, at its recent worst");
    const std::optional<std::string> device = sound.device_name();
    if (field(device ? fmt::format("{} · {:g} kHz", shortened(font, *device, theme.px(160)),
                                   sound.rate() / 1000.0)
                     : "No sound card",
              0, device ? colour::muted : colour::accent, "Click to choose the devices (Ctrl+,)")) {
        dialogs.open(Dialog::devices);
    }
    const auto [text, ink] = advice(studio, is_typing);
    draw_text(font, {area.Min.x + theme.px(14), area.GetCenter().y}, ink,
              shortened(font, text.substr(0, text.find('\n')), area.GetWidth() - theme.px(28)),
              {0, 0.5F});
}

} // namespace rondo::ui
