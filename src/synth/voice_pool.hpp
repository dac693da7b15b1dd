// Voice allocation: which voice plays which note, which is stolen, and when one is free again.
#pragma once

#include "signal/voices.hpp"
#include "synth/beat_clock.hpp"
#include "synth/control_glides.hpp"
#include "synth/score.hpp"

#include <limits>
#include <optional>
#include <vector>

namespace rondo {

/// A sound under this level (-100 dB) counts as silence.
constexpr double silence_level = 1e-5;
/// The period of the lowest MIDI note. A shorter silence may be the flat part of a waveform.
constexpr double shortest_silence_seconds = 1.0 / 8;
/// Silence is judged at multiples of this many frames, so that the block size cannot be heard.
/// It is a multiple of the usual block sizes, which are then never split.
constexpr Frame silence_grid = 1024;

inline Frame frames_to_grid(Frame now) {
    return silence_grid - now % silence_grid;
}

struct PoolOptions {
    double rate = 0;
    bool reads_gate = false;
    std::optional<std::size_t> limit{}; // with one, all memory is taken at once
    std::uint64_t seed = 0;
};

class VoicePool {
public:
    /// `glides` steers the same voices.
    VoicePool(Voices& voices, ControlGlides& glides, const PoolOptions& options);

    void start(NoteId note, std::uint8_t channel, double velocity, const Glide& glide);
    /// Hands a held note's voice over to another note. False if it is not held.
    bool slur(NoteId from, NoteId to, const Glide& glide);
    /// Fades out the notes of a channel, held or ringing.
    void cut_channel(std::uint8_t channel, std::optional<NoteId> spared = {});
    /// The same, for those whose pitch is nearest to one of these MIDI notes.
    void cut_keys(std::uint8_t channel, const std::bitset<128>& keys);
    /// Any event but a note's start. A note that is not held, as when it has been stolen, cannot be
    /// released. One that ends on the frame where it starts, as drum notes often do, is held for a
    /// moment so that it sounds.
    void play(const ScoreEvent& event);
    /// Tells the notes that sound, and those to come.
    void set_clock(const BeatClock& clock);
    /// At once, with no fade.
    void stop(std::size_t voice);

    /// Goes on from a pool with the same limit. Unless the engine has taken over the voices, held
    /// notes start again and the others are dropped.
    void migrate_from(const VoicePool& old, bool engine_has_them);

    /// How many frames may be rendered before `advance` is due.
    [[nodiscard]] Frame frames_to_next_check() const;
    /// Notes that `frames` were rendered, and frees the voices that have ended.
    void advance(Frame frames);

    [[nodiscard]] Frame now() const { return now_; }
    [[nodiscard]] const BeatClock& clock() const { return clock_; }
    [[nodiscard]] std::size_t sounding() const { return slots_.size() - count(Phase::free); }

private:
    static constexpr Frame never = std::numeric_limits<Frame>::max();

    enum class Phase : std::uint8_t { free, held, ringing, fading };

    struct Slot {
        Phase phase = Phase::free;
        NoteId note = 0;
        Glide glide{};
        double velocity = 0;
        std::uint8_t channel = 0;
        bool follows_channel = true;
        std::uint64_t ordinal = 0; // orders the notes by age, even those that start together
        Frame started = 0;
        Frame birth = 0;          // of its voice, which an edit may have started again
        Frame release_at = never; // held: its note-off came too soon
        Frame measured_from = 0;  // ringing: where the engine's sum of energy begins
        Frame quiet_from = 0;     // ringing
        Frame fade_end = 0;       // fading
    };

    struct Channel {
        double bend = 1; // a ratio
        Controllers controllers = resting_controllers();
    };

    void start_voice(std::size_t voice);
    void affect(std::size_t voice, const ScoreEvent& event);
    [[nodiscard]] std::size_t count(Phase phase) const;
    [[nodiscard]] std::size_t oldest(Phase phase) const;
    void enter(std::size_t voice, Phase phase);
    void grow(std::size_t capacity);
    std::size_t take_free_voice();
    void cut_short(std::size_t voice);
    void end_note(std::size_t voice);
    void release_due();
    void release_voice(std::size_t voice);
    void fade(std::size_t voice);
    void stop_faded();
    void stop_silent();

    Voices* voices_;
    ControlGlides* glides_;
    bool reads_gate_;
    std::optional<std::size_t> limit_;
    std::uint64_t seed_;
    Frame fade_frames_;
    Frame trigger_frames_;
    Frame shortest_silence_;
    BeatClock clock_;
    std::vector<Channel> channels_ = std::vector<Channel>(channel_count);
    std::vector<Slot> slots_;
    std::array<std::size_t, 4> counts_{}; // by phase
    std::uint64_t notes_started_ = 0;
    Frame now_ = 0;
    Frame next_release_ = never; // no slot's `release_at` is sooner
};

} // namespace rondo
