// A scope as blocks and wires, not yet placed. In the whole program a block is an equation. In an
// opened one, each operator and call of an expression is a block as well.
#pragma once

#include "patcher/diagram/scope.hpp"

namespace rondo::patcher {

/// How a block stands in the text.
struct Part {
    const Equation* equation = nullptr; // that it is or lies in; null for a source or an inlet
    std::optional<Slot> slot{};         // that it fills, if it is only part of its equation
    std::optional<Slot> formula{};      // what its formula replaces
};

struct View {
    ScopePtr scope;
    Diagram diagram{};
    std::vector<Part> parts{}; // one for each block
};

/// Those of `also` that name a source or an inlet are shown though nothing reads them.
View view_of(ScopePtr scope, const Ids& also = {});

} // namespace rondo::patcher
