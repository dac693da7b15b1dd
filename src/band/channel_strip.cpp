#include "band/channel_strip.hpp"

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t most_waiting_notes = 16;
constexpr double usual_reverb_send = 40.0 / 127; // as in GS, XG and General MIDI 2

} // namespace

ChannelStrip::ChannelStrip(std::size_t channel, BandContext& context)
    : channel_(static_cast<std::uint8_t>(channel)), context_(&context),
      instrument_(
          context.loader->options().setup.map.instrument_for(channel, first_program(channel))),
      fader_(context.loader->options().synth.rate) {
    parts_.reserve(program_count);
    waiting_notes_.reserve(most_waiting_notes);
    controllers_[reverb_controller] = usual_reverb_send;
    fader_.set(controllers_, true);
}

void ChannelStrip::play(const ScoreEvent& event) {
    using enum ScoreEvent::Kind;
    remember(event);
    if (event.kind == note_on) {
        start(event);
    } else if (event.kind == program) {
        const auto number = std::min(static_cast<std::size_t>(event.value), program_count - 1);
        instrument_ = context_->loader->options().setup.map.instrument_for(channel_, number);
        is_used_ = true;
        is_refused_ = false;
    } else if (event.kind != controller || !mixer_controllers()[event.controller]) {
        for (Part* part : parts_) {
            part->synth().play(event);
        }
    }
}

void ChannelStrip::remember(const ScoreEvent& event) {
    using enum ScoreEvent::Kind;
    if (event.kind == controller && event.controller < bpm_controller) {
        const bool is_usual = event.controller == reverb_controller && event.value == unset_value;
        controllers_[event.controller] =
            is_usual ? usual_reverb_send : std::clamp(event.value, 0.0, 1.0);
        fader_.set(controllers_, !has_sounded_);
    } else if (event.kind == bend) {
        bend_ = event.value;
    } else if (event.kind == voicing) {
        for (auto& [number, value] : voicing_) {
            value = number == event.controller ? event.value : value;
        }
    } else if (event.kind == note_off) {
        std::erase_if(waiting_notes_,
                      [&](const ScoreEvent& note) { return note.note == event.note; });
    } else if (event.kind == all_notes_off || event.kind == all_sound_off ||
               event.kind == channel_sound_off) {
        waiting_notes_.clear();
    }
}

void ChannelStrip::start(const ScoreEvent& note) {
    is_used_ = true;
    if (Part* const part = current_part()) {
        part->wake(context_->now, context_->clock.at(context_->now), context_->scratch);
        ScoreEvent curved = note;
        curved.velocity = std::pow(
            note.velocity,
            context_->loader->options().setup.map.instruments()[instrument_].velocity_curve);
        part->synth().play(curved);
    } else if (waiting_notes_.size() < most_waiting_notes) {
        waiting_notes_.push_back(note);
    }
}

void ChannelStrip::set_tempo(const Tempo& tempo) {
    for (Part* part : parts_) {
        if (part->is_awake() && part->synth().reads_tempo()) {
            part->synth().set_tempo(tempo);
        }
    }
}

void ChannelStrip::receive(const Delivery& arrival) {
    is_asking_ = is_asking_ && context_->loader->is_planned(channel_, arrival.instrument);
    if (arrival.part == nullptr) {
        is_refused_ = arrival.instrument == instrument_;
        return;
    }
    chase(arrival.part->synth());
    parts_.insert(std::ranges::lower_bound(parts_, arrival.instrument, {}, &Part::instrument),
                  arrival.part);
    if (arrival.instrument == instrument_) {
        for (const ScoreEvent& note : waiting_notes_) {
            start(note);
        }
        waiting_notes_.clear();
    }
}

void ChannelStrip::chase(Synth& synth) const {
    using enum ScoreEvent::Kind;
    const ControllerSet withheld = mixer_controllers();
    const Controllers rest = resting_controllers();
    for (std::uint8_t number = 0; number < bpm_controller; ++number) {
        if (!withheld[number] && controllers_[number] != rest[number]) {
            synth.play({.kind = controller,
                        .channel = channel_,
                        .controller = number,
                        .value = controllers_[number]});
        }
    }
    synth.play({.kind = bend, .channel = channel_, .value = bend_});
    for (const auto& [number, value] : voicing_) {
        synth.play({.kind = voicing, .channel = channel_, .controller = number, .value = value});
    }
}

Part* ChannelStrip::current_part() const {
    const auto found = std::ranges::find(parts_, instrument_, &Part::instrument);
    return found != parts_.end() ? *found : nullptr;
}

bool ChannelStrip::is_awake() const {
    return std::ranges::any_of(parts_, &Part::is_awake);
}

std::size_t ChannelStrip::sounding_notes() const {
    std::size_t count = 0;
    for (const Part* part : parts_) {
        count += part->synth().sounding_notes();
    }
    return count;
}

Frame ChannelStrip::memory_frames() const {
    Frame longest = 0;
    for (const Part* part : parts_) {
        longest =
            std::max(longest, part->is_awake() ? part->synth().memory_frames().value_or(0) : 0);
    }
    return longest;
}

Part* ChannelStrip::render(StereoBlock& sound, StereoBlock& sent, std::size_t frames) {
    sound.clear(frames);
    for (Part* part : parts_) {
        if (part->is_awake() && !part->add_to(sound, context_->now, frames, context_->scratch)) {
            return part;
        }
    }
    fader_.apply(sound, sent, frames);
    has_sounded_ = is_awake();
    if (!has_sounded_) {
        fader_.set(controllers_, true);
    }
    return nullptr;
}

/// One request at a time, so that a player who scrolls through the programs waits only for the
/// last.
void ChannelStrip::run_errands() {
    PartLoader& loader = *context_->loader;
    if (is_used_ && !is_asking_ && !is_refused_ && current_part() == nullptr &&
        !loader.is_planned(channel_, instrument_)) {
        is_asking_ = loader.post({channel_, instrument_});
    }
    const auto done = std::ranges::find_if(parts_, [&](const Part* part) {
        return part->instrument() != instrument_ && !part->is_awake() &&
               !loader.is_planned(channel_, part->instrument());
    });
    if (done != parts_.end() && loader.post({channel_, (*done)->instrument(), *done})) {
        parts_.erase(done);
    }
}

} // namespace rondo
