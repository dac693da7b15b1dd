// Which keys sound, and from what pitch each glides. Each MIDI channel is a line of its own. A key
// that a pedal holds counts as down.
#pragma once

#include "synth/voice_pool.hpp"
#include "synth/voicing/voicing.hpp"

namespace rondo {

/// Only the constructor allocates.
class KeyAssigner {
public:
    KeyAssigner(VoicePool& pool, VoicingOptions options, double rate)
        : pool_(&pool), options_(std::move(options)), rate_(rate) {}

    void play(const ScoreEvent& event);
    /// Before rendering: returns to keys that are still held. That waits until now, so that a chord
    /// whose keys are lifted together starts no note.
    void return_to_held_keys();
    /// After the pool has migrated. A comment that has changed overrides the controllers.
    void migrate_from(const KeyAssigner& old);

private:
    struct Key {
        NoteId note = 0;
        double freq = 0;
        double velocity = 0;
    };

    struct Line {
        std::array<Key, 128> keys{}; // those that are down, oldest first
        std::size_t key_count = 0;
        NoteId latest_note = 0;
        std::optional<Glide> latest_glide{};
        std::optional<double> origin{}; // Hz: where the notes that start at `struck_at` glide from
        std::optional<Frame> struck_at{};
        std::optional<Frame> lifted_at{};
        // What MIDI controllers have asked for:
        std::optional<bool> is_mono{};
        std::optional<bool> glides{};
        std::optional<double> glide_seconds{};

        [[nodiscard]] const Key& newest() const { return keys[key_count - 1]; }
        [[nodiscard]] bool must_return() const {
            return key_count > 0 && newest().note != latest_note;
        }
        void forget(NoteId note);
    };

    [[nodiscard]] Voicing voicing_of(const Line& line) const;
    [[nodiscard]] double glide_seconds_of(const Line& line) const;
    void press(std::uint8_t channel, const Key& key);
    void lift(std::uint8_t channel, ScoreEvent event);
    void sound(std::uint8_t channel, const Key& key, bool overlaps);
    void choke(std::uint8_t channel, double freq);
    void control(std::uint8_t channel, const ScoreEvent& event);
    void change_voicing(std::uint8_t channel, Voicing before);

    VoicePool* pool_;
    VoicingOptions options_;
    double rate_;
    std::vector<Line> lines_ = std::vector<Line>(channel_count);
    bool may_return_ = false;
};

} // namespace rondo
