#include "native/group.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace rondo::native {

Group::Group(const Plan& plan)
    : voices(plan.schedule.lanes), slots(plan.slots * voices.size()), plan_(&plan),
      remembered_(plan.delays.size() * voices.size()) {}

Ring Group::ring(UnitId line, std::size_t lane) const {
    const std::size_t first = plan_->slot_of[line];
    return {std::bit_cast<double*>(slot(first, lane)),
            std::bit_cast<std::uint64_t>(slot(first + 1, lane))};
}

void Group::prepare(Controls& controls, std::uint64_t clock, const std::array<double, 2>& input) {
    has_changed = false;
    is_silent = true;
    is_all_held = true;
    stretch = plan_->stretch;
    for (std::size_t lane = 0; lane < voices.size(); ++lane) {
        Voice& voice = voices[lane];
        is_all_held = is_all_held && voice.state != Voice::State::silent && !voice.is_ending();
        if (voice.state == Voice::State::silent) {
            continue;
        }
        if (voice.state == Voice::State::starting) {
            voice.outside.input = input;
            controls.start(voice.values, voice.outside);
            begin_note(lane, clock);
        } else if (voice.has_changed) {
            controls.update(voice.values, voice.outside);
        }
        if (std::exchange(voice.has_changed, false)) {
            for (const UnitId id : plan_->controls) {
                slot(plan_->slot_of[id], lane) = voice.values[id];
            }
            voice.stretch = controls.longest_stretch(voice.values);
        }
        is_silent = false;
        stretch = std::min(stretch, voice.stretch);
    }
}

void Group::begin_note(std::size_t lane, std::uint64_t clock) {
    Voice& voice = voices[lane];
    voice.state = Voice::State::sounding;
    slot(FixedSlot::birth, lane) = static_cast<double>(clock);
    for (const UnitId id : plan_->delays) {
        slot(plan_->slot_of[id], lane) = voice.values[plan_->circuit[id].operands[0]];
    }
    for (const Line& line : plan_->lines) {
        begin_line(line, lane, clock);
    }
}

/// A line whose taps hold still for the note takes only the memory, and the cache, that they need.
void Group::begin_line(const Line& line, std::size_t lane, std::uint64_t clock) {
    const Circuit& circuit = plan_->circuit;
    Voice& voice = voices[lane];
    double longest = 0;
    for (const UnitId tap : line.taps) {
        const UnitId length = circuit[tap].operands[0];
        longest =
            std::max(longest, circuit[length].rate <= Rate::note ? voice.values[length]
                                                                 : circuit[tap].lengths.highest);
    }
    const Ring ring{&voice.line_memory[line.offset], plan_->ring_size(longest) - 1};
    slot(plan_->slot_of[line.unit], lane) = std::bit_cast<double>(ring.start);
    slot(plan_->slot_of[line.unit] + 1, lane) = std::bit_cast<double>(ring.mask);

    const auto history = std::span(circuit[line.unit].operands).subspan(1);
    for (std::size_t n = 0; n < history.size(); ++n) {
        ring.at(clock - history.size() + n) = voice.values[history[n]];
    }
    std::copy_n(ring.start, plan_->schedule.width, ring.start + ring.mask + 1);
}

void Group::remember_delays() {
    if (!remembered_.empty()) {
        std::copy_n(&slot(plan_->slot_of[plan_->delays.front()], 0), remembered_.size(),
                    remembered_.begin());
    }
}

double Group::remembered(UnitId delay, std::size_t lane) const {
    const std::size_t row = plan_->slot_of[delay] - plan_->slot_of[plan_->delays.front()];
    return remembered_[row * voices.size() + lane];
}

} // namespace rondo::native
