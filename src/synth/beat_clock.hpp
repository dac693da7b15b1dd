// What `bpm` and `beats` read. A voice is told a mark in time and the beats there, and multiplies
// its own count of samples by the tempo. So nothing is summed, and nothing drifts.
#pragma once

#include "signal/voices.hpp"
#include "synth/frames.hpp"

#include <algorithm>
#include <optional>

namespace rondo {

struct Tempo {
    double bpm = default_bpm;
    std::optional<double> beats{}; // at the next frame; without it, they count on
    bool is_mapped = false;        // a song or a host rules the beats
};

class BeatClock {
public:
    explicit BeatClock(double rate) : rate_(rate) {}

    void set(const Tempo& tempo, Frame now) {
        beats_ = tempo.beats.value_or(beats_ + seconds_from_mark(now) * bpm_ / 60);
        bpm_ = tempo.bpm;
        is_mapped_ = tempo.is_mapped;
        mark_ = now;
    }

    [[nodiscard]] Tempo at(Frame now) const {
        return {bpm_, beats_ + seconds_from_mark(now) * bpm_ / 60, is_mapped_};
    }

    /// Back to beat 0, unless a song or a host rules the beats.
    void rewind(Frame now) {
        if (!is_mapped_) {
            set({bpm_, 0}, now);
        }
    }

    /// `controllers`, with the tempo, for a voice whose first sample is at `birth`.
    [[nodiscard]] Controllers added_to(Controllers controllers, Frame birth) const {
        controllers[bpm_controller] = std::clamp(bpm_, lowest_bpm, highest_bpm);
        controllers[tempo_controller] = bpm_;
        controllers[marked_beats_controller] = beats_;
        controllers[since_mark_controller] = seconds_from_mark(birth);
        return controllers;
    }

    void send(Voices& voices, std::size_t voice, Frame birth) const {
        const Controllers controllers = added_to({}, birth);
        for (std::size_t number = bpm_controller; number < controllers.size(); ++number) {
            voices.set_controller(voice, number, controllers[number]);
        }
    }

private:
    [[nodiscard]] double seconds_from_mark(Frame frame) const {
        return (static_cast<double>(frame) - static_cast<double>(mark_)) / rate_;
    }

    double rate_;
    double bpm_ = default_bpm;
    double beats_ = 0; // at the mark
    Frame mark_ = 0;
    bool is_mapped_ = false;
};

} // namespace rondo
