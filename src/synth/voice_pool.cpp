#include "synth/voice_pool.hpp"

#include "signal/noise.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr double fade_seconds = 0.02;
constexpr double trigger_seconds = 0.02; // for which a note of no length is held
constexpr std::size_t first_capacity = 8;
constexpr std::size_t fewest_spare_voices = 8;
constexpr std::size_t most_notes_at_once = 16384;

} // namespace

VoicePool::VoicePool(Voices& voices, ControlGlides& glides, const PoolOptions& options)
    : voices_(&voices), glides_(&glides), reads_gate_(options.reads_gate), limit_(options.limit),
      seed_(options.seed), fade_frames_(std::max<Frame>(frames_in(fade_seconds, options.rate), 1)),
      trigger_frames_(std::max<Frame>(frames_in(trigger_seconds, options.rate), 1)),
      shortest_silence_(frames_in(shortest_silence_seconds, options.rate)), clock_(options.rate) {
    if (limit_) {
        limit_ = std::max<std::size_t>(*limit_, 1);
        // Fades do not count against the limit, and a whole chord may replace another at once.
        grow(*limit_ + std::max(*limit_, fewest_spare_voices));
    }
}

void VoicePool::play(const ScoreEvent& event) {
    Channel& channel = channels_[event.channel % channel_count];
    if (event.kind == ScoreEvent::Kind::bend) {
        channel.bend = std::exp2(event.value / 12);
    } else if (event.kind == ScoreEvent::Kind::controller) {
        if (event.controller >= bpm_controller) {
            return;
        }
        channel.controllers[event.controller] = std::clamp(event.value, 0.0, 1.0);
    }
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        if (slots_[voice].phase != Phase::free) {
            affect(voice, event);
        }
    }
}

void VoicePool::set_clock(const BeatClock& clock) {
    clock_ = clock;
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        if (slots_[voice].phase != Phase::free) {
            clock_.send(*voices_, voice, slots_[voice].birth);
        }
    }
}

void VoicePool::affect(std::size_t voice, const ScoreEvent& event) {
    using enum ScoreEvent::Kind;
    Slot& slot = slots_[voice];
    const bool is_held = slot.phase == Phase::held;
    const bool listens = slot.follows_channel && slot.channel == event.channel % channel_count;
    const Channel& channel = channels_[slot.channel];
    if (event.kind == bend && listens) {
        glides_->glide_bend(voice, channel.bend, now_);
    } else if (event.kind == controller && listens) {
        glides_->glide_controller(voice, event.controller, channel.controllers[event.controller],
                                  now_);
    } else if (event.kind == note_pressure && is_held && slot.note == event.note) {
        glides_->glide_controller(voice, pressure_controller, std::clamp(event.value, 0.0, 1.0),
                                  now_);
    } else if (event.kind == note_off && is_held && slot.note == event.note) {
        slot.follows_channel = !event.leaves_channel;
        end_note(voice);
    } else if (event.kind == all_notes_off && is_held) {
        release_voice(voice);
    } else if (event.kind == all_sound_off && slot.phase != Phase::fading) {
        cut_short(voice);
    }
}

void VoicePool::start(NoteId note, std::uint8_t channel, double velocity, const Glide& glide) {
    // A note of no length that is doubled on the same frame sounds only once.
    for (std::size_t voice = 0; next_release_ != never && voice < slots_.size(); ++voice) {
        const Slot& slot = slots_[voice];
        if (slot.phase == Phase::held && slot.release_at == now_ + trigger_frames_ &&
            slot.glide.to == glide.to && slot.channel == channel) {
            stop(voice);
        }
    }
    if (limit_ && count(Phase::held) + count(Phase::ringing) >= *limit_) {
        cut_short(oldest(count(Phase::ringing) > 0 ? Phase::ringing : Phase::held));
    }
    const std::size_t voice = take_free_voice();
    enter(voice, Phase::held);
    slots_[voice] = {.phase = Phase::held,
                     .note = note,
                     .glide = glide,
                     .velocity = velocity,
                     .channel = channel,
                     .ordinal = notes_started_++,
                     .started = now_};
    start_voice(voice);
}

bool VoicePool::slur(NoteId from, NoteId to, const Glide& glide) {
    const auto slot = std::ranges::find_if(
        slots_, [from](const Slot& one) { return one.phase == Phase::held && one.note == from; });
    if (slot == slots_.end()) {
        return false;
    }
    slot->note = to;
    slot->glide = glide;
    slot->release_at = never;
    glides_->glide_pitch(static_cast<std::size_t>(slot - slots_.begin()), glide, now_);
    return true;
}

void VoicePool::cut_channel(std::uint8_t channel, std::optional<NoteId> spared) {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        const Slot& slot = slots_[voice];
        if (slot.channel == channel &&
            (slot.phase == Phase::ringing || (slot.phase == Phase::held && slot.note != spared))) {
            cut_short(voice);
        }
    }
}

void VoicePool::cut_keys(std::uint8_t channel, const std::bitset<128>& keys) {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        const Slot& slot = slots_[voice];
        if (slot.channel == channel &&
            (slot.phase == Phase::ringing || slot.phase == Phase::held) &&
            keys[nearest_note(slot.glide.to)]) {
            cut_short(voice);
        }
    }
}

void VoicePool::start_voice(std::size_t voice) {
    Slot& slot = slots_[voice];
    const Channel& channel = channels_[slot.channel];
    slot.birth = now_;
    glides_->start(voice,
                   {.velocity = slot.velocity,
                    .noise_seed = noise_seed(seed_, slot.ordinal),
                    .controllers = clock_.added_to(channel.controllers, now_)},
                   slot.glide, channel.bend, now_);
}

void VoicePool::migrate_from(const VoicePool& old, bool engine_has_them) {
    now_ = old.now_;
    clock_ = old.clock_;
    notes_started_ = old.notes_started_;
    next_release_ = old.next_release_;
    std::ranges::copy(old.channels_, channels_.begin());
    for (std::size_t voice = 0; voice < std::min(slots_.size(), old.slots_.size()); ++voice) {
        const Slot& slot = old.slots_[voice];
        if (!engine_has_them && slot.phase != Phase::held) {
            continue;
        }
        enter(voice, slot.phase);
        slots_[voice] = slot;
        if (!engine_has_them) {
            start_voice(voice);
            continue;
        }
        if (slot.phase != Phase::free) {
            glides_->migrate_from(*old.glides_, voice, now_);
        }
        if (slot.phase == Phase::ringing && !reads_gate_) {
            fade(voice);
        }
    }
}

Frame VoicePool::frames_to_next_check() const {
    return std::min(count(Phase::ringing) > 0 ? frames_to_grid(now_) : never, next_release_ - now_);
}

void VoicePool::advance(Frame frames) {
    now_ += frames;
    if (count(Phase::fading) > 0) {
        stop_faded();
    }
    if (count(Phase::ringing) > 0 && now_ % silence_grid == 0) {
        stop_silent();
    }
    if (now_ >= next_release_) {
        release_due();
    }
}

std::size_t VoicePool::count(Phase phase) const {
    return counts_[static_cast<std::size_t>(phase)];
}

std::size_t VoicePool::oldest(Phase phase) const {
    const auto found = std::ranges::min_element(slots_, {}, [phase](const Slot& slot) {
        // The oldest fade is the quietest, whenever its note began.
        return std::pair(slot.phase != phase,
                         phase == Phase::fading ? slot.fade_end : slot.ordinal);
    });
    return static_cast<std::size_t>(found - slots_.begin());
}

void VoicePool::enter(std::size_t voice, Phase phase) {
    --counts_[static_cast<std::size_t>(slots_[voice].phase)];
    ++counts_[static_cast<std::size_t>(phase)];
    slots_[voice].phase = phase;
}

void VoicePool::grow(std::size_t capacity) {
    voices_->reserve(capacity);
    glides_->reserve(capacity);
    const std::size_t added = capacity - slots_.size();
    slots_.resize(capacity);
    counts_[static_cast<std::size_t>(Phase::free)] += added;
}

std::size_t VoicePool::take_free_voice() {
    if (count(Phase::free) == 0 && limit_) {
        stop(oldest(Phase::fading));
    } else if (count(Phase::free) == 0) {
        if (slots_.size() >= most_notes_at_once) {
            throw ProgramError(
                Diagnostic{{},
                           fmt::format("the music has over {} notes at once", most_notes_at_once),
                           "with --voices N, a new note takes the oldest one's place"});
        }
        grow(std::max(first_capacity, 2 * slots_.size()));
    }
    return static_cast<std::size_t>(std::ranges::find(slots_, Phase::free, &Slot::phase) -
                                    slots_.begin());
}

void VoicePool::cut_short(std::size_t voice) {
    if (slots_[voice].started == now_) {
        stop(voice); // it has not made a sound yet
        return;
    }
    if (slots_[voice].phase == Phase::held) {
        voices_->release(voice);
    }
    fade(voice);
}

void VoicePool::end_note(std::size_t voice) {
    if (slots_[voice].started < now_) {
        release_voice(voice);
        return;
    }
    slots_[voice].release_at = now_ + trigger_frames_;
    next_release_ = std::min(next_release_, slots_[voice].release_at);
}

void VoicePool::release_due() {
    next_release_ = never;
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        const Slot& slot = slots_[voice];
        if (slot.phase == Phase::held && slot.release_at <= now_) {
            release_voice(voice);
        } else if (slot.phase == Phase::held) {
            next_release_ = std::min(next_release_, slot.release_at);
        }
    }
}

void VoicePool::release_voice(std::size_t voice) {
    voices_->release(voice);
    if (!reads_gate_) {
        fade(voice);
        return;
    }
    enter(voice, Phase::ringing);
    slots_[voice].measured_from = now_;
    slots_[voice].quiet_from = now_;
}

void VoicePool::fade(std::size_t voice) {
    voices_->fade(voice, fade_frames_);
    enter(voice, Phase::fading);
    slots_[voice].fade_end = now_ + fade_frames_;
}

void VoicePool::stop(std::size_t voice) {
    glides_->stop(voice);
    enter(voice, Phase::free);
}

void VoicePool::stop_faded() {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        if (slots_[voice].phase == Phase::fading && slots_[voice].fade_end <= now_) {
            stop(voice);
        }
    }
}

void VoicePool::stop_silent() {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        Slot& slot = slots_[voice];
        if (slot.phase != Phase::ringing) {
            continue;
        }
        const auto measured = static_cast<double>(now_ - slot.measured_from);
        slot.measured_from = now_;
        if (voices_->take_energy(voice) > silence_level * silence_level * measured) {
            slot.quiet_from = now_;
        } else if (now_ - slot.quiet_from > voices_->memory_frames(voice) + shortest_silence_) {
            stop(voice);
        }
    }
}

} // namespace rondo
