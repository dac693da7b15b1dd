#include "signal/blow_up.hpp"

#include <fmt/core.h>

namespace rondo {

Diagnostic describe_blow_up(const Node& node, double value) {
    const auto is = [&](Arithmetic operation) {
        return node.op == Op::arithmetic && node.arithmetic == operation;
    };
    const char* hint = "a feedback loop whose gain is over 1 grows without bound";
    if (std::isfinite(value)) {
        return {node.origin.span,
                fmt::format("{} grew to over {} times full scale", node.origin.equation(),
                            loudest_voice),
                hint};
    }
    if (node.op == Op::input) {
        hint = "the input itself holds such a sample";
    } else if (node.op == Op::constant) {
        hint = "look for a division by 0, or `sqrt` or `log` of a negative number";
    } else if (is(Arithmetic::divide)) {
        hint = "the divisor may have reached 0";
    } else if (is(Arithmetic::sqrt) || is(Arithmetic::log) || is(Arithmetic::power) ||
               is(Arithmetic::exp)) {
        hint = "the argument left the function's domain; `max` or `clamp` keeps it there";
    }
    return {node.origin.span,
            fmt::format("{} became {}", node.origin.equation(),
                        std::isnan(value) ? "NaN (not a number)" : "infinite"),
            hint};
}

} // namespace rondo
