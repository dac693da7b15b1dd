// `param`, `toggle` and `choice`.
#pragma once

#include "language/evaluation/value.hpp"
#include "language/knob.hpp"

#include <map>
#include <set>

namespace rondo {

/// The first place where one file declares a knob.
struct KnobDeclaration {
    std::size_t knob = 0;
    Span call;
    Span name_place; // its source is the file that owns the knob
    /// What tells a computed name from the others that the same call makes, in an order to sort by.
    std::vector<double> varying_parts{};
};

struct DeclaredKnobs {
    /// Names whose knobs stay apart although several files declare them alike.
    std::set<std::string> apart{};
    std::vector<Knob> knobs{}; // under the names that they were declared with
    std::map<std::string, std::vector<KnobDeclaration>> declarations{};
};

/// Whether they could be one knob.
bool are_declared_alike(const Knob& one, const Knob& other);

/// `declared` must outlive them.
std::vector<Primitive> knob_primitives(DeclaredKnobs& declared);

} // namespace rondo
