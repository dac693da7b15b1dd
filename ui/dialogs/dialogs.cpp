#include "ui/dialogs/dialogs.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

template <class Value> using Choices = std::vector<std::pair<Value, std::string>>;

/// A value that is not among the choices, such as an unplugged device, is shown as `otherwise`.
template <class Value>
void choose(const Theme& theme, const char* name, Value& value, const Choices<Value>& choices,
            const std::string& otherwise) {
    const auto chosen = std::ranges::find(choices, value, &std::pair<Value, std::string>::first);
    form_label(theme, name);
    const ImVec2 corner = ImGui::GetCursorScreenPos() + ImGui::GetStyle().FramePadding;
    const float room = ImGui::GetContentRegionAvail().x - 2 * ImGui::GetFrameHeight();
    if (ImGui::BeginCombo(fmt::format("##{}", name).c_str(), "")) {
        for (const auto& [choice, text] : choices) {
            const ImVec2 at = ImGui::GetCursorScreenPos();
            ImGui::PushID(&choice);
            value = ImGui::Selectable("", choice == value) ? choice : value;
            ImGui::PopID();
            draw_text(ImGui::GetFont(), at, colour::text, text);
        }
        ImGui::EndCombo();
    }
    draw_text(
        ImGui::GetFont(), corner, colour::text,
        shortened(ImGui::GetFont(), chosen == choices.end() ? otherwise : chosen->second, room));
}

void help_table(const Theme& theme, const char* heading,
                std::initializer_list<std::pair<const char*, const char*>> rows) {
    {
        const WithFont font(theme.font(Face::bold));
        label(heading, colour::accent);
    }
    const float left = ImGui::GetCursorPosX();
    for (const auto& [gesture, effect] : rows) {
        label(gesture);
        ImGui::SameLine();
        ImGui::SetCursorPosX(left + theme.px(150));
        wrapped_label(effect, colour::muted);
    }
    ImGui::Spacing();
}

} // namespace

void Dialogs::open(Dialog dialog) {
    shown_ = dialog;
    if (dialog == Dialog::devices) {
        device_ = studio_.settings.device;
        midi_port_ = studio_.settings.midi_port;
        devices_.clear();
        ports_.clear();
        studio_.attempt([&] { devices_ = AudioSystem().devices(); });
        studio_.attempt([&] { ports_ = midi_input_ports(); });
        device_.output = current_name(devices_, device_.output);
        if (device_.input) {
            device_.input = current_name(devices_, *device_.input);
        }
        if (midi_port_) {
            midi_port_ = current_name(ports_, *midi_port_);
        }
    }
    seconds_ = studio_.outcome().is_instrument ? "" : "10";
}

void Dialogs::draw(const Theme& theme) {
    if ((shown_ == Dialog::devices && draw_devices(theme)) ||
        (shown_ == Dialog::audio_export && draw_export(theme)) ||
        (shown_ == Dialog::help && draw_help(theme))) {
        shown_ = Dialog::none;
    }
    if (studio_.running_export || ImGui::IsPopupOpen("progress")) {
        draw_export_progress(theme);
    }
}

bool Dialogs::draw_devices(const Theme& theme) {
    using Name = std::optional<std::string>;
    Choices<std::string> outputs{{"", "The system's default"}};
    Choices<Name> inputs{{std::nullopt, "None"}, {"", "The system's default"}};
    Choices<Name> ports{{"", "Every port"}, {std::nullopt, "None"}};
    for (const AudioDevice& device : devices_) {
        const std::string text = fmt::format("{} ({})", device.name, device.host);
        if (device.outputs > 0) {
            outputs.emplace_back(device.name, text);
        }
        if (device.inputs > 0) {
            inputs.emplace_back(device.name, text);
        }
    }
    for (const MidiPort& port : ports_) {
        ports.emplace_back(port.name, fmt::format("{} ({})", port.name, port.host));
    }
    Choices<int> rates;
    for (const int rate : {22050, 44100, 48000, 88200, 96000, 192000}) {
        rates.emplace_back(rate, fmt::format("{} Hz", rate));
    }
    Choices<int> blocks{{0, "The device's choice"}};
    for (int frames = 64; frames <= 4096; frames *= 2) {
        blocks.emplace_back(
            frames, fmt::format("{} frames ({:.1f} ms)", frames, 1000.0 * frames / device_.rate));
    }

    const Modal modal(theme, "devices", "Devices", 520);
    choose(theme, "Audio output", device_.output, outputs, device_.output + " (absent)");
    choose(theme, "Audio input", device_.input, inputs, device_.input.value_or("") + " (absent)");
    tooltip("What a patch reads as `input`. Wear headphones, or it may feed back.");
    choose(theme, "Sample rate", device_.rate, rates, fmt::format("{} Hz", device_.rate));
    choose(theme, "Buffer", device_.block_frames, blocks,
           fmt::format("{} frames", device_.block_frames));
    tooltip("A smaller one answers sooner. Choose a larger one if there are underflows.");
    choose(theme, "MIDI input", midi_port_, ports, midi_port_.value_or("") + " (absent)");
    if (outputs.size() == 1) {
        wrapped_label("No sound card was found. Plug one in, and press Apply.", colour::accent);
    }
    const std::optional<std::size_t> button = modal.buttons({"Cancel", "Apply"});
    if (button) {
        Modal::close();
    }
    if (button == 1U) {
        studio_.settings.device = device_;
        studio_.settings.midi_port = midi_port_;
        studio_.reopen_sound();
    }
    return button.has_value();
}

bool Dialogs::draw_export(const Theme& theme) {
    const bool is_instrument = studio_.outcome().is_instrument;
    const Modal modal(theme, "export", "Export audio", 480);
    wrapped_label(is_instrument
                      ? fmt::format("The patch plays “{}”, with its knobs as they are now.",
                                    studio_.music.name())
                      : "The patch runs from its start, with its knobs as they are now.",
                  colour::muted);
    form_label(theme, "Seconds");
    text_field("##seconds", seconds_, is_instrument ? "Until the last note has died away" : "");
    const std::optional<double> seconds = typed_number(seconds_);
    const bool is_valid =
        (seconds > 0 && seconds <= longest_seconds) || (seconds_.empty() && is_instrument);
    form_label(theme, "Level");
    ImGui::Checkbox("Normalize to full scale", &normalizes_);
    label(is_valid ? "" : "Give a number of seconds, up to a million.", colour::error);
    const std::optional<std::size_t> button = modal.buttons({"Cancel", "Export…"});
    if (!button || (button == 1U && !is_valid)) {
        return false;
    }
    Modal::close();
    if (button == 1U) {
        files_.choose_sound_file("Export as WAV, FLAC, AIFF or Ogg", "Export",
                                 [this, seconds](const std::filesystem::path& path) {
                                     studio_.export_audio(path, seconds, normalizes_);
                                 });
    }
    return true;
}

void Dialogs::draw_export_progress(const Theme& theme) {
    const Modal modal(theme, "progress", "Exporting", 420);
    if (const AudioExport* const running = studio_.running_export.get()) {
        ImGui::ProgressBar(static_cast<float>(running->seconds_done() /
                                              std::max(running->seconds_expected(), 1.0)),
                           {-FLT_MIN, theme.px(8)}, "");
        label(fmt::format("{:.0f} of {:.0f} seconds", running->seconds_done(),
                          running->seconds_expected()),
              colour::muted);
    }
    if (!studio_.running_export || modal.buttons({"Cancel"})) {
        studio_.running_export.reset();
        Modal::close();
    }
}

bool Dialogs::draw_help(const Theme& theme) {
    const Modal modal(theme, "help", "Keys and gestures", 900);
    if (ImGui::BeginTable("columns", 2)) {
        ImGui::TableNextColumn();
        help_table(theme, "Playing",
                   {{"The letter keys", "Notes, as marked on the piano"},
                    {"Z and X", "An octave down or up"},
                    {"C and V", "Softer or harder"},
                    {"Space", "The sustain pedal"},
                    {"Ctrl+P", "Play or pause"},
                    {"Ctrl+.", "Panic: silence"},
                    {"Ctrl+T, Escape", "To the text, and back to playing"}});
        help_table(theme, "Knobs",
                   {{"Drag or scroll", "Turn; finely with Shift"},
                    {"Click the value", "Type one"},
                    {"Double-click", "Back to where it started"},
                    {"Right-click", "MIDI learn, and more"}});
        ImGui::TableNextColumn();
        help_table(theme, "Patching",
                   {{"Tab, or double-click", "Add a block"},
                    {"Drag from a pin", "Wire, unwire or rewire"},
                    {"Drag a number", "Change it while it sounds"},
                    {"Click a wire", "See it in the scopes"},
                    {"Right-click a block", "Open, edit, rename or delete it"},
                    {"Scroll", "Zoom; Home fits the diagram"}});
        help_table(theme, "Equations",
                   {{"a : s", "a, and then the stream s"},
                    {"0 : s", "s, one sample late"},
                    {"freq, vel, gate", "The note that is played"}});
        ImGui::EndTable();
    }
    const bool is_over = modal.buttons({"Close"}).has_value();
    if (is_over) {
        Modal::close();
    }
    return is_over;
}

} // namespace rondo::ui
