// All that is worked out in C++ between blocks, for any group of voices.
#pragma once

#include "native/runtime/controls.hpp"
#include "native/runtime/delay_bounds.hpp"

namespace rondo::native {

struct ControlRate {
    explicit ControlRate(const Plans& all) : plans(all), controls(all.of(Variant::general)) {
        for (std::size_t n = 0; n < plans.size(); ++n) {
            if (const std::optional<Plan>& plan = plans.at(n)) {
                bounds.at(n).emplace(*plan);
            }
        }
    }

    const Plans& plans;
    Controls controls;
    ByVariant<DelayBounds> bounds;
};

} // namespace rondo::native
