#include "synth/voice_pool.hpp"

#include <algorithm>
#include <limits>

namespace rondo {
namespace {

constexpr double fade_seconds = 0.02;
constexpr std::size_t first_capacity = 8;
constexpr std::size_t fewest_spare_voices = 8;

} // namespace

VoicePool::VoicePool(Voices& voices, double rate, bool reads_gate, std::optional<std::size_t> limit)
    : voices_(&voices), reads_gate_(reads_gate), limit_(limit),
      fade_frames_(std::max<Frame>(frames_in(fade_seconds, rate), 1)),
      shortest_silence_(frames_in(shortest_silence_seconds, rate)) {
    if (limit_) {
        limit_ = std::max<std::size_t>(*limit_, 1);
        // Fades do not count against the limit, and a whole chord may replace another at once.
        grow(*limit_ + std::max(*limit_, fewest_spare_voices));
    }
}

void VoicePool::start(NoteId note, const NoteStart& start) {
    if (limit_ && count(Phase::held) + count(Phase::ringing) >= *limit_) {
        steal();
    }
    const std::size_t voice = take_free_voice();
    enter(voice, Phase::held);
    Slot& slot = slots_[voice];
    slot.note = note;
    slot.ordinal = notes_started_++;
    slot.started = now_;
    voices_->start(voice, start);
}

void VoicePool::release(NoteId note) {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        if (slots_[voice].phase == Phase::held && slots_[voice].note == note) {
            release_voice(voice);
        }
    }
}

void VoicePool::release_all() {
    for (std::size_t voice = 0; voice < slots_.size(); ++voice) {
        if (slots_[voice].phase == Phase::held) {
            release_voice(voice);
        }
    }
}

Frame VoicePool::frames_to_next_check() const {
    return count(Phase::ringing) > 0 ? frames_to_grid(now_) : std::numeric_limits<Frame>::max();
}

void VoicePool::advance(Frame frames) {
    now_ += frames;
    if (count(Phase::fading) > 0) {
        stop_faded();
    }
    if (count(Phase::ringing) > 0 && now_ % silence_grid == 0) {
        stop_silent();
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
    const std::size_t added = capacity - slots_.size();
    slots_.resize(capacity);
    counts_[static_cast<std::size_t>(Phase::free)] += added;
}

std::size_t VoicePool::take_free_voice() {
    if (count(Phase::free) == 0 && limit_) {
        stop(oldest(Phase::fading));
    } else if (count(Phase::free) == 0) {
        grow(std::max(first_capacity, 2 * slots_.size()));
    }
    return static_cast<std::size_t>(std::ranges::find(slots_, Phase::free, &Slot::phase) -
                                    slots_.begin());
}

void VoicePool::steal() {
    const std::size_t voice = oldest(count(Phase::ringing) > 0 ? Phase::ringing : Phase::held);
    if (slots_[voice].started == now_) {
        stop(voice); // it has not made a sound yet
        return;
    }
    if (slots_[voice].phase == Phase::held) {
        voices_->release(voice);
    }
    fade(voice);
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
    voices_->stop(voice);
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
