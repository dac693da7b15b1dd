#include "studio/sound/knobs.hpp"

#include "reading/number.hpp"
#include "signal/patch.hpp"
#include "studio/selection.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

/// Rounds a dragged value to the fewest digits that keep its position, so 0.500031 becomes 0.5.
/// A value with few digits was typed, and stays as it is.
double for_the_text(const Knob& knob, double value) {
    constexpr int most_typed_digits = 9;
    constexpr double finest_step = 1e-4;
    const auto rounded = [&](int digits) {
        const std::string text = fmt::format("{:.{}g}", value, digits);
        return std::clamp(read_number<double>(text).value_or(value), knob.lowest, knob.highest);
    };
    if (rounded(most_typed_digits) != value) {
        for (int digits = 1; digits <= most_typed_digits; ++digits) {
            if (std::fabs(knob_position(knob, rounded(digits)) - knob_position(knob, value)) <
                finest_step) {
                return rounded(digits);
            }
        }
    }
    return value;
}

bool unfolds(Source source) {
    try {
        unfold_patch(std::move(source), 48000, 0);
        return true;
    } catch (const ProgramError&) {
        return false;
    }
}

/// False if an edit has just taken the knob away, or narrowed its range.
bool move(SynthRemote& remote, const std::string& name, double value) {
    try {
        remote.move_knob(name, value);
        return true;
    } catch (const ProgramError&) {
        return false;
    }
}

} // namespace

std::vector<KnobState> Knobs::states(const SynthRemote& remote) const {
    const std::vector<Knob> all = remote.knobs();
    const std::vector<double> values = remote.knob_values();
    std::vector<KnobState> states;
    for (std::size_t n = 0; n < std::min(all.size(), values.size()); ++n) {
        // Until it has compiled, the sound's knobs are those of the last document.
        if (const auto first = first_values_.find(all[n].name); first != first_values_.end()) {
            states.push_back({all[n], std::clamp(values[n], all[n].lowest, all[n].highest),
                              std::clamp(first->second, all[n].lowest, all[n].highest)});
        }
    }
    const std::string& text = workspace_.document.text();
    std::ranges::stable_sort(
        states, {}, [&](const KnobState& state) { return text.find('"' + state.knob.name + '"'); });
    return states;
}

void Knobs::turn(SynthRemote remote, const std::string& name, double value, bool is_held) {
    constexpr std::chrono::seconds pause{1};
    for (const KnobState& state : states(remote)) {
        const double kept = for_the_text(state.knob, value);
        if (state.knob.name == name && kept != state.value && move(remote, name, kept)) {
            if (Clock::now() - turned_at_ > pause && !is_held) {
                workspace_.document.end_typing();
            }
            write(name, kept);
            turned_at_ = Clock::now();
        }
    }
}

void Knobs::write(const std::string& name, double value) {
    using patcher::KnobPlace;
    const Source source = workspace_.source();
    const bool is_declared_twice =
        !turned_.contains(name) && patcher::may_be_declared_elsewhere(source.text, name) &&
        !unfolds({source.name, with_knob_set(source.text, name, value, KnobPlace::best)}) &&
        unfolds(source);
    workspace_.document.set_knob(name, value,
                                 is_declared_twice ? KnobPlace::comment : KnobPlace::best);
    turned_[name] = value;
}

void Knobs::follow_compiled(SynthRemote remote) {
    for (const Knob& knob : remote.knobs()) {
        if (knob.name != dragged_knob) {
            first_values_.try_emplace(knob.name, knob.initial);
        }
    }
    for (const KnobState& state : states(remote)) {
        const auto turned = turned_.find(state.knob.name);
        if (const double value = turned == turned_.end() ? state.knob.initial : turned->second;
            value != state.value) {
            move(remote, state.knob.name, value);
        }
    }
}

} // namespace rondo
