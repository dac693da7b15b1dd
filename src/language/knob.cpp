#include "language/knob.hpp"

#include "language/diagnostic.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

[[noreturn]] void refuse_unknown_knob(std::string_view name, const std::vector<Knob>& knobs) {
    std::vector<std::string> names;
    names.reserve(knobs.size());
    for (const Knob& knob : knobs) {
        names.push_back(knob.name);
    }
    std::string hint = fmt::format("its knobs are {}", fmt::join(names, ", "));
    if (names.empty()) {
        hint = "it has none; `param \"name\" default lo hi` makes one";
    } else if (const auto nearest = nearest_name(name, names)) {
        hint = fmt::format("did you mean `{}`?", *nearest);
    }
    throw ProgramError(Diagnostic{{}, fmt::format("the patch has no knob `{}`", name), hint});
}

} // namespace

std::size_t find_knob(const std::vector<Knob>& knobs, std::string_view name, double value) {
    const auto knob = std::ranges::find(knobs, name, &Knob::name);
    if (knob == knobs.end()) {
        refuse_unknown_knob(name, knobs);
    }
    if (!(value >= knob->lowest && value <= knob->highest)) {
        throw ProgramError(
            Diagnostic{{},
                       fmt::format("the knob `{}` goes from {} to {}, so it cannot be {}", name,
                                   knob->lowest, knob->highest, value)});
    }
    return static_cast<std::size_t>(knob - knobs.begin());
}

Controllers resting_controllers() {
    Controllers controllers{};
    controllers[7] = 100.0 / 127;
    controllers[8] = controllers[10] = 64.0 / 127;
    controllers[11] = controllers[master_volume_controller] = 1;
    controllers[bpm_controller] = controllers[tempo_controller] = default_bpm;
    return controllers;
}

} // namespace rondo
