// The names that only a series has. Their nodes get their meaning in src/series.
#pragma once

#include "language/evaluation/value.hpp"

namespace rondo {

/// The `value` of a node whose op is `series`.
enum class SeriesOperation : std::uint8_t {
    variable,
    deriv,
    integral,
    compose,
    call, // F(g): as `compose`, but a closed formula takes any g
    revert,
    to_maclaurin,
    to_horner,
    coefficients,      // the stream of its operand's coefficients, in either form
    from_coefficients, // the reverse
    opened,            // a polynomial coefficient, as a series of its own
    pade_numerator,
    pade_denominator
};

[[nodiscard]] inline bool is_operation(const Node& node, SeriesOperation operation) {
    return node.op == Op::series && node.value == static_cast<double>(operation);
}

/// The core primitives, and one for each SeriesOperation.
std::vector<Primitive> series_primitives();

/// Whether it is one of those operations, or is in the series' library: `x`, `integral`, `y`.
bool is_series_name(std::string_view name);

/// Whether the text of a signal program may read a part of itself as a series.
bool mentions_terms(std::string_view text);

} // namespace rondo
