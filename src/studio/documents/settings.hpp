// What the app remembers between runs, under the XDG folders.
#pragma once

#include "language/knob.hpp"

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

namespace rondo {

class NoticeBoard;

struct DeviceSettings {
    std::string output{};               // empty for the default one
    std::optional<std::string> input{}; // none unless asked for, since it may feed back
    int rate = 48000;
    int block_frames = 0; // 0 leaves it to the device

    bool operator==(const DeviceSettings&) const = default;
};

/// Sizes are in unscaled pixels.
struct Layout {
    int width = 1280;
    int height = 720;
    float zoom = 1; // on top of the display's own scale
    float browser_width = 212;
    float editor_width = 392;
    float scopes_height = 140;
    float analysis_height = 230;
    float series_height = 300;
    bool shows_browser = true;
    bool shows_editor = true;
    bool shows_scopes = true;
    bool shows_analysis = false; // in their place

    bool operator==(const Layout&) const = default;
};

struct Settings {
    DeviceSettings device{};
    std::optional<std::string> midi_port = ""; // empty for all of them
    std::map<std::string, int> learned{};      // a knob's name, and its MIDI controller
    double volume_db = 0;
    double bpm = default_bpm;                // for music that states no tempo
    std::vector<std::string> recent_files{}; // newest first
    Layout layout{};

    bool operator==(const Settings&) const = default;
};

std::filesystem::path settings_file();
/// Where the copies of unsaved work and of recordings are kept.
std::filesystem::path state_folder();

/// What is absent has its default. So has what cannot be read, with a notice.
Settings load_settings(const std::filesystem::path& path, NoticeBoard& notices);
/// Keeps what a later version may have added, and a copy of a file that was not read in full.
/// Given what they were `before`, it writes only the changes, and so keeps another window's.
void save_settings(const std::filesystem::path& path, const Settings& settings,
                   const std::optional<Settings>& before = {});

} // namespace rondo
