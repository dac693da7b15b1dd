// All that is worked out in C++ between blocks, for any group of voices.
#pragma once

#include "native/runtime/controls.hpp"
#include "native/runtime/delay_bounds.hpp"

namespace rondo::native {

struct ControlRate {
    explicit ControlRate(const Plans& all) : plans(all), controls(all.of(Variant::general)) {
        for (const Variant variant : {Variant::general, Variant::steady, Variant::ramping}) {
            if (const std::optional<Plan>& plan = plans[variant]) {
                bounds[variant].emplace(*plan);
            }
        }
    }

    /// While it interpolates, no length changes.
    DelayBounds& bounds_for(Variant variant) {
        const Variant still = plans[Variant::steady] ? Variant::steady : Variant::general;
        return bounds.of(variant == Variant::interpolating ? still : variant);
    }

    const Plans& plans;
    Controls controls;
    ByVariant<DelayBounds> bounds;
};

} // namespace rondo::native
