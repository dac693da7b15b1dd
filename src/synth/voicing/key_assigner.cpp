#include "synth/voicing/key_assigner.hpp"

#include <algorithm>
#include <utility>

namespace rondo {
namespace {

constexpr double slowest_portamento = 2; // seconds, with controller 5 at its top
constexpr double usual_portamento = 0.1; // if it is switched on, and nothing gives a time

} // namespace

void KeyAssigner::Line::forget(NoteId note) {
    const std::span down(keys.data(), key_count);
    key_count -= std::ranges::remove(down, note, &Key::note).size();
}

Voicing KeyAssigner::voicing_of(const Line& line) const {
    Voicing voicing = options_.written.voicing.value_or(Voicing::poly);
    if (line.is_mono) {
        voicing = *line.is_mono ? std::max(voicing, Voicing::mono) : Voicing::poly;
    }
    voicing = options_.forced.voicing.value_or(voicing);
    return options_.can_bend ? voicing : std::min(voicing, Voicing::mono);
}

double KeyAssigner::glide_seconds_of(const Line& line) const {
    const double written = options_.written.glide.value_or(0);
    const double asked = line.glides.value_or(written > 0)
                             ? line.glide_seconds.value_or(written > 0 ? written : usual_portamento)
                             : 0;
    return options_.can_bend ? options_.forced.glide.value_or(asked) : 0;
}

void KeyAssigner::play(const ScoreEvent& event) {
    using enum ScoreEvent::Kind;
    const auto channel = static_cast<std::uint8_t>(event.channel % channel_count);
    if (event.kind == note_on) {
        press(channel, {event.note, event.freq, event.velocity});
    } else if (event.kind == note_off) {
        lift(channel, event);
    } else if (event.kind == voicing) {
        control(channel, event);
    } else if (event.kind == channel_sound_off) {
        lines_[channel].key_count = 0;
        pool_->cut_channel(channel);
    } else {
        if (event.kind == all_notes_off || event.kind == all_sound_off) {
            for (Line& line : lines_) {
                line.key_count = 0;
                line.latest_glide.reset();
                line.struck_at.reset();
            }
        }
        pool_->play(event);
    }
}

void KeyAssigner::press(std::uint8_t channel, const Key& key) {
    Line& line = lines_[channel];
    if (line.key_count == line.keys.size()) {
        line.forget(line.keys.front().note);
    }
    line.keys[line.key_count++] = key;
    choke(channel, key.freq);
    sound(channel, key, line.key_count > 1);
}

void KeyAssigner::choke(std::uint8_t channel, double freq) {
    for (const ChokeGroup& group : options_.choke_groups) {
        if (group[nearest_note(freq)]) {
            pool_->cut_keys(channel, group);
        }
    }
}

void KeyAssigner::lift(std::uint8_t channel, ScoreEvent event) {
    Line& line = lines_[channel];
    const std::size_t count_before = line.key_count;
    line.forget(event.note);
    if (line.key_count < count_before && voicing_of(line) != Voicing::poly) {
        line.lifted_at = pool_->now();
        if (line.key_count > 0) {
            may_return_ = true;
            return;
        }
        event.note = line.latest_note;
    }
    pool_->play(event);
}

void KeyAssigner::return_to_held_keys() {
    if (!std::exchange(may_return_, false)) {
        return;
    }
    for (std::uint8_t channel = 0; channel < channel_count; ++channel) {
        if (const Line& line = lines_[channel];
            voicing_of(line) != Voicing::poly && line.must_return()) {
            sound(channel, line.newest(), true);
        }
    }
}

void KeyAssigner::sound(std::uint8_t channel, const Key& key, bool overlaps) {
    Line& line = lines_[channel];
    const Voicing voicing = voicing_of(line);
    const Frame now = pool_->now();
    // The notes of a chord all glide from the note before it, and not from each other.
    if (std::exchange(line.struck_at, now) != now) {
        const bool is_detached = voicing == Voicing::legato && !overlaps && line.lifted_at != now;
        line.origin = line.latest_glide && !is_detached
                          ? std::optional(line.latest_glide->geometric_at(now))
                          : std::nullopt;
    }
    const Glide glide{key.freq, line.origin.value_or(key.freq), now,
                      frames_in(glide_seconds_of(line), rate_)};
    line.latest_glide = glide;
    const NoteId before = std::exchange(line.latest_note, key.note);
    if (voicing == Voicing::legato && overlaps && pool_->slur(before, key.note, glide)) {
        return;
    }
    if (voicing != Voicing::poly) {
        pool_->cut_channel(channel);
    }
    pool_->start(key.note, channel, key.velocity, glide);
}

void KeyAssigner::control(std::uint8_t channel, const ScoreEvent& event) {
    Line& line = lines_[channel];
    const auto unless_unset = [&](auto value) {
        return event.value == unset_value ? std::nullopt : std::optional(value);
    };
    if (event.controller == portamento_time_controller) {
        line.glide_seconds = unless_unset(slowest_portamento * event.value * event.value);
    } else if (event.controller == portamento_controller) {
        line.glides = unless_unset(event.value >= 0.5);
    } else if (event.controller == mono_controller) {
        const Voicing before = voicing_of(line);
        line.is_mono = unless_unset(event.value >= 0.5);
        change_voicing(channel, before);
    }
}

void KeyAssigner::change_voicing(std::uint8_t channel, Voicing before) {
    Line& line = lines_[channel];
    const bool is_poly = voicing_of(line) == Voicing::poly;
    if (line.key_count == 0 || is_poly == (before == Voicing::poly)) {
        return;
    }
    if (is_poly && line.must_return()) {
        pool_->play({.kind = ScoreEvent::Kind::note_off, .note = line.latest_note});
    } else if (!is_poly) {
        if (line.must_return()) {
            line.latest_note = line.newest().note;
            line.latest_glide = {line.newest().freq};
        }
        pool_->cut_channel(channel, line.latest_note);
    }
}

void KeyAssigner::migrate_from(const KeyAssigner& old) {
    may_return_ = old.may_return_;
    for (std::uint8_t channel = 0; channel < channel_count; ++channel) {
        Line& line = lines_[channel] = old.lines_[channel];
        if (options_.written.voicing != old.options_.written.voicing) {
            line.is_mono.reset();
        }
        if (options_.written.glide != old.options_.written.glide) {
            line.glides.reset();
            line.glide_seconds.reset();
        }
        change_voicing(channel, old.voicing_of(old.lines_[channel]));
    }
}

} // namespace rondo
