// A patch sounding on a device, with its MIDI ports, its live input and its file's edits. A client
// starts one, polls it, and shows its notices.
#pragma once

#include "io/devices/audio_output.hpp"
#include "playback/audio_connection.hpp"
#include "playback/live_midi.hpp"
#include "playback/patch_watcher.hpp"
#include "playback/player.hpp"

namespace rondo {

struct LiveOptions {
    std::string device{};                      // as for `choose_output`
    std::optional<std::string> input_device{}; // as for `choose_input`; without it, no live input
    std::optional<LiveMidiOptions> midi{};
    bool watches = false; // the file that the source is named after

    /// Whether someone can still change the sound once the score is over.
    [[nodiscard]] bool is_interactive() const { return input_device || midi || watches; }
};

/// For one thread, which is not the audio thread.
class LivePlay {
public:
    /// Compiles the patch, and then opens the device, silent as yet. Throws ProgramError, or
    /// NoSoundCard and the like.
    LivePlay(RenditionOptions sound, LiveOptions options);

    [[nodiscard]] const Rendition& rendition() const { return rendition_; }
    [[nodiscard]] const std::string& device_name() const { return device_name_; }
    [[nodiscard]] const std::string& input_name() const { return input_name_; }

    void start();
    /// Call this every few milliseconds once it has started.
    std::vector<Notice> poll();

    void fade_out() { player_->fade_out(); }
    [[nodiscard]] bool has_finished() const { return player_->has_finished(); }
    [[nodiscard]] bool has_device() const { return audio_->has_device(); }
    [[nodiscard]] bool has_blown_up() const { return has_blown_up_; }
    [[nodiscard]] std::uint64_t underflows() const;
    double take_peak_load() { return player_->take_peak_load(); }

    /// Closes everything, and gives the last notices. Throws what ended the sound, if anything did.
    /// It cannot be polled or started afterwards.
    std::vector<Notice> finish();

private:
    void report_blow_ups();

    // Each uses those before it.
    LiveOptions options_;
    NoticeBoard notices_;
    Rendition rendition_;
    std::optional<Player> player_;
    std::unique_ptr<AudioOutput> unstarted_output_;
    std::string device_name_;
    std::string input_name_;
    std::optional<AudioConnection> audio_;
    std::optional<LiveMidi> midi_;
    std::atomic<bool> is_new_patch_ = false;
    std::optional<PatchWatcher> watcher_;
    std::set<std::string> reported_blow_ups_; // of this version of the patch
    bool has_blown_up_ = false;
};

} // namespace rondo
