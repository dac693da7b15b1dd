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

bool unfolds(const Source& source) {
    try {
        unfold_patch(source, 48000, 0);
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

/// The last, or null.
const KnobSetting* setting_in(const Preset& preset, const Knob& knob) {
    const KnobSetting* found = nullptr;
    for (const KnobSetting& one : preset.settings) {
        if (one.name == knob.name || std::ranges::count(knob.shared_by, one.name) > 0) {
            found = &one;
        }
    }
    return found;
}

} // namespace

bool is_preset_heard(const Preset& preset, const std::vector<KnobState>& knobs) {
    return std::ranges::all_of(knobs, [&](const KnobState& state) {
        const KnobSetting* setting = setting_in(preset, state.knob);
        return setting != nullptr ? for_the_text(state.knob, setting->value) == state.value
                                  : !preset.settings.empty() || state.value == state.first_value;
    });
}

std::vector<KnobState> Knobs::states(const SynthRemote& remote) const {
    const std::vector<Knob> all = remote.knobs();
    const std::vector<double> values = remote.knob_values();
    std::vector<KnobState> states;
    for (std::size_t n = 0; n < std::min(all.size(), values.size()); ++n) {
        // Until it has compiled, the sound's knobs are those of the last document.
        if (const auto first = first_values_.find(all[n].name); first != first_values_.end()) {
            states.push_back({all[n], all[n].nearest(values[n]), all[n].nearest(first->second)});
        }
    }
    std::ranges::stable_sort(states, {}, [](const KnobState& state) { return state.knob.rank; });
    return states;
}

void Knobs::turn(SynthRemote remote, const std::string& name, double value, bool is_held) {
    constexpr std::chrono::seconds pause{1};
    const std::vector<KnobState> all = states(remote);
    for (const KnobState& state : all) {
        if (state.knob.name != name) {
            continue;
        }
        const double kept = for_the_text(state.knob, value);
        if (kept != state.value && move(remote, name, kept)) {
            if (Clock::now() - turned_at_ > pause && !is_held) {
                workspace_.document.end_typing();
            }
            write(state.knob, kept, all);
            turned_at_ = Clock::now();
        }
    }
}

void Knobs::write(const Knob& knob, double value, const std::vector<KnobState>& all) {
    using patcher::KnobPlace;
    const std::string& name = knob.name;
    const Source source = workspace_.source();
    // A new default would part it from an import's knob, or could make it one with it.
    const bool has_namesake =
        !knob.shared_by.empty() || std::ranges::any_of(all, [&](const KnobState& other) {
            return other.knob.name.ends_with('.' + name);
        });
    const bool needs_comment =
        has_namesake || knob.kind == KnobKind::choice ||
        (!turned_.contains(name) && patcher::may_be_declared_elsewhere(source.text, name) &&
         !unfolds({source.name, with_knob_set(source.text, name, value, KnobPlace::best)}) &&
         unfolds(source));
    workspace_.document.set_knob(name, value, needs_comment ? KnobPlace::comment : KnobPlace::best,
                                 knob.text_of(value));
    turned_[name] = value;
}

bool Knobs::choose(const SynthRemote& remote, const Preset& preset) {
    const auto is_its_own = [&](const std::string& name) {
        return name.starts_with(preset.prefix);
    };
    bool is_heard = true;
    for (const KnobState& state : states(remote)) {
        const Knob& knob = state.knob;
        const KnobSetting* setting = setting_in(preset, knob);
        if (setting == nullptr) {
            if (preset.prefix.empty() ||
                (knob.shared_by.empty() &&
                 (is_its_own(knob.name) || std::ranges::any_of(knob.aliases, is_its_own)))) {
                turn(remote, knob.name, state.first_value, true);
            }
        } else if (setting->name == knob.name) {
            turn(remote, knob.name, setting->value, true);
        } else if (setting->value != state.value) {
            separate(knob, setting->name, setting->value);
            is_heard = false;
        }
    }
    return is_heard;
}

void Knobs::separate(const Knob& shared, const std::string& part, double value) {
    workspace_.document.set_knob(part, value, patcher::KnobPlace::comment, shared.text_of(value));
    if (const auto first = first_values_.find(shared.name); first != first_values_.end()) {
        for (const std::string& name : shared.shared_by) {
            first_values_.try_emplace(name, first->second);
        }
    }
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
