// Play, pause, seek, loop and tempo, for the chosen score. It drives the sequencer, and keeps its
// place when a change of sound device brings a new one.
#pragma once

#include "playback/notices.hpp"
#include "synth/sequencer.hpp"

#include <filesystem>

namespace rondo {

/// For the app's thread.
class Transport {
public:
    explicit Transport(NoticeBoard& notices) : notices_(notices) {}

    /// Call this first, and again for each new sequencer. Pause before the old one is destroyed.
    void attach(Sequencer& sequencer);

    void choose_phrase();
    /// These throw, and change nothing, if it is no MIDI file.
    void open_midi_file(const std::filesystem::path& path);
    void open_midi(const std::string& name, std::string_view bytes);

    void play_or_pause();
    void pause();
    /// Also goes back to the start.
    void stop();
    void seek(double seconds);
    void set_looping(bool loops);
    /// For a score with no tempo map.
    void set_tempo(double bpm);

    [[nodiscard]] const Score& score() const { return *score_; }
    [[nodiscard]] const std::string& name() const { return name_; }
    [[nodiscard]] bool is_playing() const { return sequencer_->is_playing(); }
    [[nodiscard]] bool loops() const { return loops_; }
    [[nodiscard]] double seconds() const;
    /// At the present place in the score.
    [[nodiscard]] double bpm() const;

private:
    void choose(Score score, std::string name);

    NoticeBoard& notices_;
    Sequencer* sequencer_ = nullptr;
    std::shared_ptr<const Score> score_ = std::make_shared<Score>();
    std::string name_;
    double paused_at_ = 0;
    double own_bpm_ = default_bpm;
    bool loops_ = false;
};

constexpr const char* phrase_name = "Short phrase";

} // namespace rondo
