// The dialogs for devices, for export and for help.
#pragma once

#include "io/devices/audio_system.hpp"
#include "ui/dialogs/file_actions.hpp"

namespace rondo::ui {

enum class Dialog : std::uint8_t { none, devices, audio_export, help };

class Dialogs {
public:
    Dialogs(Studio& studio, FileActions& files) : studio_(studio), files_(files) {}

    void open(Dialog dialog);
    void draw(const Theme& theme);

private:
    /// Each is true once it is over.
    bool draw_devices(const Theme& theme);
    bool draw_export(const Theme& theme);
    static bool draw_help(const Theme& theme);
    void draw_export_progress(const Theme& theme);

    Studio& studio_;
    FileActions& files_;
    Dialog shown_ = Dialog::none;

    std::vector<AudioDevice> devices_;
    std::vector<MidiPort> ports_;
    DeviceSettings device_;
    std::optional<std::string> midi_port_;

    std::string seconds_;
    bool normalizes_ = false;
};

} // namespace rondo::ui
