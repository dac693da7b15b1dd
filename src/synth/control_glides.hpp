// Knobs, controllers and bends glide to a new value, since a jump would click. The engine is handed
// all glides together, as straight ramps from one step to the next. A slow glide takes few steps.
#pragma once

#include "signal/voices.hpp"
#include "synth/glide.hpp"

#include <limits>

namespace rondo {

/// For one engine. Only the constructor and `reserve` allocate.
class ControlGlides {
public:
    static constexpr Frame never = std::numeric_limits<Frame>::max();

    /// Only the `controllers` that are listed glide.
    ControlGlides(Voices& voices, double rate, const std::vector<Knob>& knobs,
                  std::vector<std::size_t> controllers);

    void reserve(std::size_t voices);

    /// Starts the voice, with nothing on its way but its `pitch`. `note.freq` is not read.
    void start(std::size_t voice, NoteStart note, const Glide& pitch, double bend, Frame now);
    void stop(std::size_t voice);

    void set_knob(std::size_t knob, double value);
    /// A toggle or a choice has no values in between, so it jumps.
    void glide_knob(std::size_t knob, double value, Frame now);
    /// These jump if the voice has not sounded yet, and so does a pedal.
    void glide_controller(std::size_t voice, std::size_t number, double value, Frame now);
    void glide_bend(std::size_t voice, double ratio, Frame now);
    void glide_pitch(std::size_t voice, const Glide& pitch, Frame now);

    /// Goes on with a voice that the engine has taken over from that of `old`.
    void migrate_from(const ControlGlides& old, std::size_t voice, Frame now);

    /// Comes before each render, and gives the most frames that it may have.
    Frame step(Frame now) {
        if (now >= next_step_) {
            send_ramps(now);
        }
        return next_step_ - now;
    }

private:
    struct Entry {
        Control control;
        Glide glide{};
        Glide bend{1};    // of a frequency
        double scale = 0; // against which a change counts as large, if the value is smaller
        bool jumps = false;
        bool is_active = false;
        bool has_arrived = false; // at the end of the last ramp that was sent

        [[nodiscard]] double at(Frame now) const;
        [[nodiscard]] bool is_over(Frame now) const {
            return glide.is_over(now) && bend.is_over(now);
        }
    };

    struct Note {
        Frame birth = 0;
        Controllers controllers{}; // where each is going, also those that do not glide
    };

    /// A voice's entries are its pitch, and then its controllers.
    [[nodiscard]] std::size_t pitch_entry(std::size_t voice) const {
        return knobs_ + voice * (1 + controllers_.size());
    }
    void aim(std::size_t entry, double value, Frame now);
    void activate(std::size_t entry, Frame now);
    void deactivate(std::size_t first_entry, std::size_t count);
    [[nodiscard]] Frame longest_step(const Entry& entry, Frame now) const;
    void send_ramps(Frame now);

    Voices* voices_;
    std::size_t knobs_;
    std::vector<std::size_t> controllers_;
    Frame glide_frames_;
    Frame shortest_step_;
    Frame longest_step_;
    std::vector<Entry> entries_; // the knobs, then each voice's
    std::vector<Note> notes_;    // by voice
    std::vector<std::size_t> active_;
    std::vector<ControlTarget> targets_;
    Frame ramp_end_ = 0;
    Frame next_step_ = never;
};

} // namespace rondo
