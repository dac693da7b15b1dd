#include "synth/control_glides.hpp"

#include <bit>
#include <utility>

namespace rondo {
namespace {

constexpr double glide_seconds = 0.02;
constexpr double most_steps_a_second = 1500;
constexpr double fewest_steps_a_second = 80;
// In one step. What a straight ramp misses of a curve is about an eighth of the square of this.
constexpr double largest_change = 0.03;
constexpr double largest_change_of_pitch = 0.01;
constexpr std::size_t first_pedal = 64;
constexpr std::size_t last_pedal = 69;

/// A power of two, so that steps fall on the edges of blocks.
Frame step_frames(double rate, double steps_a_second) {
    return std::bit_floor(std::max<Frame>(frames_in(1 / steps_a_second, rate), 1));
}

Frame round_up(Frame frame, Frame grid) {
    return (frame + grid - 1) / grid * grid;
}

} // namespace

double ControlGlides::Entry::at(Frame now) const {
    return control.kind == Control::Kind::freq ? glide.geometric_at(now) * bend.geometric_at(now)
                                               : glide.linear_at(now);
}

ControlGlides::ControlGlides(Voices& voices, double rate, const std::vector<Knob>& knobs,
                             std::vector<std::size_t> controllers)
    : voices_(&voices), knobs_(knobs.size()), controllers_(std::move(controllers)),
      glide_frames_(std::max<Frame>(frames_in(glide_seconds, rate), 1)),
      shortest_step_(step_frames(rate, most_steps_a_second)),
      longest_step_(step_frames(rate, fewest_steps_a_second)) {
    for (const Knob& knob : knobs) {
        entries_.push_back({.control = {Control::Kind::knob, entries_.size()},
                            .glide = {knob.initial},
                            .scale = knob.lowest > 0 ? 0 : (knob.highest - knob.lowest) / 4,
                            .jumps = knob.steps()});
    }
    reserve(0);
}

void ControlGlides::reserve(std::size_t voices) {
    for (std::size_t voice = notes_.size(); voice < voices; ++voice) {
        notes_.emplace_back();
        entries_.push_back({{Control::Kind::freq, 0, voice}});
        for (const std::size_t number : controllers_) {
            entries_.push_back({.control = {Control::Kind::controller, number, voice},
                                .scale = 1,
                                .jumps = number >= first_pedal && number <= last_pedal});
        }
    }
    active_.reserve(entries_.size());
    targets_.reserve(entries_.size());
}

void ControlGlides::start(std::size_t voice, NoteStart note, const Glide& pitch, double bend,
                          Frame now) {
    const std::size_t first = pitch_entry(voice);
    deactivate(first, 1 + controllers_.size());
    notes_[voice] = {now, note.controllers};
    entries_[first].glide = pitch;
    entries_[first].bend = {bend};
    for (std::size_t n = 0; n < controllers_.size(); ++n) {
        entries_[first + 1 + n].glide = {note.controllers.at(controllers_[n])};
    }
    note.freq = entries_[first].at(now);
    voices_->start(voice, note);
    activate(first, now);
}

void ControlGlides::stop(std::size_t voice) {
    deactivate(pitch_entry(voice), 1 + controllers_.size());
    voices_->stop(voice);
}

void ControlGlides::set_knob(std::size_t knob, double value) {
    deactivate(knob, 1);
    entries_[knob].glide = {value};
    voices_->set_knob(knob, value);
}

void ControlGlides::glide_knob(std::size_t knob, double value, Frame now) {
    entries_[knob].jumps ? set_knob(knob, value) : aim(knob, value, now);
}

void ControlGlides::glide_controller(std::size_t voice, std::size_t number, double value,
                                     Frame now) {
    notes_[voice].controllers.at(number) = value;
    if (const auto found = std::ranges::find(controllers_, number); found != controllers_.end()) {
        const std::size_t entry =
            pitch_entry(voice) + 1 + static_cast<std::size_t>(found - controllers_.begin());
        if (!entries_[entry].jumps && notes_[voice].birth != now) {
            aim(entry, value, now);
            return;
        }
        entries_[entry].glide = {value};
    }
    voices_->set_controller(voice, number, value);
}

void ControlGlides::glide_bend(std::size_t voice, double ratio, Frame now) {
    Entry& entry = entries_[pitch_entry(voice)];
    if (notes_[voice].birth == now) {
        entry.bend = {ratio};
        voices_->set_freq(voice, entry.at(now));
    } else if (ratio != entry.bend.to) {
        entry.bend = {ratio, entry.bend.geometric_at(now), now, glide_frames_};
        activate(pitch_entry(voice), now);
    }
}

void ControlGlides::glide_pitch(std::size_t voice, const Glide& pitch, Frame now) {
    Entry& entry = entries_[pitch_entry(voice)];
    const bool jumps = pitch.geometric_at(now) != entry.glide.geometric_at(now);
    entry.glide = pitch;
    if (jumps) {
        voices_->set_freq(voice, entry.at(now));
    }
    activate(pitch_entry(voice), now);
}

/// The pitch glides on. The controllers jump to their targets, which the crossfade hides.
void ControlGlides::migrate_from(const ControlGlides& old, std::size_t voice, Frame now) {
    notes_[voice] = old.notes_[voice];
    const std::size_t first = pitch_entry(voice);
    entries_[first].glide = old.entries_[old.pitch_entry(voice)].glide;
    entries_[first].bend = old.entries_[old.pitch_entry(voice)].bend;
    voices_->set_freq(voice, entries_[first].at(now));
    activate(first, now);
    const Controllers& targets = notes_[voice].controllers;
    for (std::size_t n = 0; n < controllers_.size(); ++n) {
        entries_[first + 1 + n].glide = {targets.at(controllers_[n])};
    }
    for (const std::size_t number : old.controllers_) {
        voices_->set_controller(voice, number, targets.at(number));
    }
}

void ControlGlides::aim(std::size_t entry, double value, Frame now) {
    if (Glide& glide = entries_[entry].glide; value != glide.to) {
        glide = {value, glide.linear_at(now), now, glide_frames_};
        activate(entry, now);
    }
}

/// A step under way is cut short only for a faster glide, and on the grid, which bounds their rate.
void ControlGlides::activate(std::size_t entry, Frame now) {
    if (!entries_[entry].is_active && entries_[entry].is_over(now)) {
        return;
    }
    entries_[entry].has_arrived = false;
    if (!std::exchange(entries_[entry].is_active, true)) {
        active_.push_back(entry);
    }
    if (next_step_ == never) {
        next_step_ = now;
    } else if (next_step_ - now > 2 * longest_step(entries_[entry], now)) {
        next_step_ = std::min(next_step_, round_up(now, shortest_step_));
    }
}

void ControlGlides::deactivate(std::size_t first_entry, std::size_t count) {
    for (std::size_t entry = first_entry; entry < first_entry + count; ++entry) {
        if (std::exchange(entries_[entry].is_active, false)) {
            std::erase(active_, entry);
        }
    }
}

Frame ControlGlides::longest_step(const Entry& entry, Frame now) const {
    const double value = entry.at(now);
    const double allowed =
        std::max(std::abs(value), entry.scale) *
        (entry.control.kind == Control::Kind::freq ? largest_change_of_pitch : largest_change);
    const double speed = std::abs(entry.at(now + 1) - value);
    Frame frames = longest_step_;
    while (frames > shortest_step_ && speed * static_cast<double>(frames) > allowed) {
        frames /= 2;
    }
    return frames;
}

void ControlGlides::send_ramps(Frame now) {
    // An entry stays until the engine has finished the ramp to its last value.
    std::erase_if(active_, [&](std::size_t entry) {
        entries_[entry].is_active = now < ramp_end_ || !entries_[entry].has_arrived;
        return !entries_[entry].is_active;
    });
    if (active_.empty()) {
        next_step_ = never;
        return;
    }
    Frame frames = voices_->can_ramp() ? longest_step_ : shortest_step_;
    Frame first_arrival = now + frames;
    for (const std::size_t entry : active_) {
        frames = std::min(frames, longest_step(entries_[entry], now));
        for (const Glide* glide : {&entries_[entry].glide, &entries_[entry].bend}) {
            first_arrival = glide->is_over(now)
                                ? first_arrival
                                : std::min(first_arrival, glide->start + glide->frames);
        }
    }
    next_step_ = ramp_end_ =
        std::min(round_up(now + 1, frames), round_up(first_arrival, shortest_step_));
    targets_.clear();
    for (const std::size_t index : active_) {
        Entry& entry = entries_[index];
        targets_.push_back({entry.control, entry.at(ramp_end_)});
        entry.has_arrived = entry.is_over(ramp_end_);
    }
    voices_->ramp(targets_, ramp_end_ - now);
}

} // namespace rondo
