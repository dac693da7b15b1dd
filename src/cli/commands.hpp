// The commands, and what each is told. They throw when they fail.
#pragma once

#include "io/sound_format.hpp"
#include "midi/interpreter.hpp"
#include "playback/rendition.hpp"
#include "series/options.hpp"

#include <optional>
#include <string>
#include <vector>

namespace rondo {

/// Which patch, and how to compile it.
struct PatchOptions {
    std::string name;                // a file or a shipped instrument
    std::optional<std::string> text; // instead of a name
    std::optional<int> rate;
    Engine engine = Engine::native;
    std::string processor;
};

/// Which notes, and at what pitches.
struct ScoreOptions {
    std::optional<std::string> notes;
    std::optional<std::string> midi;
    std::optional<ChannelSet> channels;
    std::optional<std::string> tuning;
    std::optional<std::string> keymap;

    [[nodiscard]] bool names_music() const { return notes || midi; }
};

/// What `render`, `play` and `bench` share.
struct SoundOptions {
    PatchOptions patch;
    ScoreOptions score;
    std::optional<double> seconds;
    std::vector<KnobSetting> knobs;
    std::optional<std::string> input;
    std::optional<std::size_t> voices;
    std::optional<std::size_t> block_frames;
    std::uint64_t seed = 0;
};

struct FileOptions {
    std::string path;
    std::optional<SampleFormat> format;
    bool normalize = false;
    std::optional<std::size_t> threads;
};

struct SeriesOptions {
    std::optional<std::string> program; // its text, or a shipped example's name
    std::optional<std::string> file;    // instead of a program
    std::optional<std::size_t> terms;
    std::optional<series::Form> form;
    series::Format format = series::Format::text;
    bool as_floats = false;
    std::optional<std::pair<std::size_t, std::size_t>> pade;
};

struct LibraryOptions {
    bool is_wanted = false;
    bool as_markdown = false;
    std::string patch; // empty for the standard library
};

struct PlayOptions {
    std::string device;
    std::optional<std::string> midi_ports;
    bool watches = false;
    bool has_live_input = false;
    std::string input_device;
};

struct AnalyzeOptions {
    PatchOptions patch;
    std::vector<KnobSetting> knobs;
    std::optional<std::string> note;
    std::optional<std::string> at;
    std::optional<std::string> plot;
    bool takes_right_side = false;
    bool as_json = false;
    bool shows_all = false;
    double time_limit = 8; // seconds
};

struct GuiOptions {
    std::string patch;
    std::optional<std::string> text;
    std::string midi_file;
    std::optional<double> scale;
};

void gui_command(const GuiOptions& options);
void render_command(const SoundOptions& options, const FileOptions& file);
void play_command(const SoundOptions& options, const PlayOptions& play);
void bench_command(const SoundOptions& options);
void check_command(const PatchOptions& options);
void series_command(const SeriesOptions& options);
void analyze_command(const AnalyzeOptions& options);
void list_command();
void list_library_command(const LibraryOptions& options);
void devices_command();

} // namespace rondo
