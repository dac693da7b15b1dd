// The standard library and the built-in names, as a diagram needs to know them.
#pragma once

#include "patcher/diagram/scope.hpp"

namespace rondo::patcher {

struct Library {
    ScopePtr top; // all its files as one text
    std::vector<std::string> primitives;
    std::vector<std::string> sources; // the streams that are drawn as blocks

    [[nodiscard]] bool is_primitive(std::string_view name) const;
    [[nodiscard]] bool is_source(std::string_view name) const;
};

const Library& library_for(ProgramKind kind);

/// When a function of the library needs the argument at `index`.
Timing timing_of(const FunctionDoc& function, std::size_t index);

} // namespace rondo::patcher
