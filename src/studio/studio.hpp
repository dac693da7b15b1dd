// The app without its window: a document, its sound or its terms, and all that plays it.
#pragma once

#include "io/files/file_watcher.hpp"
#include "studio/analysis/analysis_session.hpp"
#include "studio/analysis/series_session.hpp"
#include "studio/analysis/sonification.hpp"
#include "studio/documents/catalog.hpp"
#include "studio/documents/workspace.hpp"
#include "studio/selection.hpp"
#include "studio/sound/audio_export.hpp"
#include "studio/sound/audio_session.hpp"
#include "studio/sound/keyboard.hpp"
#include "studio/sound/knobs.hpp"
#include "studio/sound/live_compiler.hpp"
#include "studio/sound/transport.hpp"

namespace rondo {

/// For one thread.
class Studio {
public:
    /// `wake` is called from any thread when there is something for `update` to do.
    explicit Studio(std::function<void()> wake);
    Studio(const Studio&) = delete;
    Studio& operator=(const Studio&) = delete;
    ~Studio();

    /// Call this at least ten times a second. True if there is something new to show.
    bool update();
    /// Runs an action, and turns what it throws into a notice. False if it threw.
    bool attempt(const std::function<void()>& action);

    void open_shipped(const CatalogEntry& entry);
    /// Whatever reads or writes a file throws if it cannot, and changes nothing.
    /// Changes to the file that a kill has left unsaved are opened with it.
    void open_file(const std::filesystem::path& path);
    /// Adds a `soundFile` block to the patch.
    void add_sound_file(const std::filesystem::path& path);
    void save(const std::filesystem::path& path);
    /// Opens the series as a patch that is not saved yet, and plays it. Undo leads back. Throws if
    /// the series cannot be heard.
    void listen(Sonification way);
    void select(Selection selection);

    [[nodiscard]] AudioSession& sound() const { return *sound_; }
    /// Opens the device of the settings anew.
    void reopen_sound();
    /// Silence, until a note is played on an instrument or `play_or_pause` is called.
    void panic();
    /// The music; or, with it, a patch that needs no notes.
    void play_or_pause();
    [[nodiscard]] bool is_playing() const;
    [[nodiscard]] bool is_muted() const { return mute_.is_on; }

    [[nodiscard]] std::vector<KnobState> knobs() const { return knobs_.states(sound_->remote()); }
    /// An edit of the text, which is heard with no compiling. See `Knobs::turn`.
    void move_knob(const std::string& name, double value, bool is_held = false);
    /// One of `outcome().presets`, as one undo step. An empty one resets the knobs.
    void choose_preset(const Preset& preset);
    /// Gives each import that shares this knob one of its own.
    void separate_knob(const KnobState& state);
    /// What a port has played: it lights the piano, and turns the knobs that have learned it.
    void hear_midi(const ScoreEvent& event);

    /// An instrument plays the score.
    void export_audio(const std::filesystem::path& path, std::optional<double> seconds,
                      bool normalizes);

    [[nodiscard]] const CompileOutcome& outcome() const { return outcome_; }
    /// The errors, and then the warnings and the unstable loops.
    [[nodiscard]] const std::vector<Diagnostic>& faults() const { return faults_; }
    [[nodiscard]] bool is_compiling() const {
        return compiler_.is_busy() || compile_due_.has_value();
    }
    /// Empty while the scopes show the output.
    [[nodiscard]] std::string probed_name() const {
        return outcome_.has_probe ? selection_.probed_name : "";
    }
    [[nodiscard]] const std::string& selected_name() const { return selection_.probed_name; }
    [[nodiscard]] bool is_midi_key_down(int note) const;

    NoticeBoard notices;
    Settings settings;
    Inbox inbox;
    Workspace workspace;
    SeriesSession series{inbox};
    AnalysisSession analysis{inbox};
    Keyboard keyboard;
    Transport music{notices};
    std::unique_ptr<AudioExport> running_export;
    std::string learning_knob; // the next MIDI controller that moves is given to it

private:
    using Clock = std::chrono::steady_clock;

    void follow_document();
    void compile();
    void restart();
    void move_dragged_number();
    void turn_learned_knobs();
    /// `edit` gives whether the sound has followed it with no compiling.
    void edit_knobs(const std::function<bool()>& edit);
    void follow_analysis();
    void mark_faults();
    void take_outcome(CompileOutcome outcome);
    void hear_note(double hz);
    void remember_file();
    void save_changed_settings();

    std::filesystem::path settings_path_;
    Settings saved_settings_;
    Clock::time_point settings_saved_at_;
    Mute mute_;
    std::unique_ptr<AudioSession> sound_;
    std::map<NoteId, int> midi_keys_;
    std::map<int, double> moved_controllers_; // since the last update

    Selection selection_;
    std::optional<FileWatcher> sound_watcher_; // once the document names a sound file
    CompileOutcome outcome_;
    Knobs knobs_{workspace};
    Start start_ = Start::as_before;
    std::uint64_t opening_seen_ = 0;
    std::uint64_t meaning_seen_ = 0;
    std::uint64_t sounds_begun_ = 0;
    std::optional<Clock::time_point> compile_due_;
    double latest_note_hz_ = 440;
    double analysed_bpm_ = default_bpm;
    std::uint64_t plays_when_compiled_ = 0; // the opening that does
    bool is_analysis_due_ = false;
    std::uint64_t analysis_seen_ = 0;
    std::vector<Diagnostic> faults_;
    LiveCompiler compiler_;
};

} // namespace rondo
