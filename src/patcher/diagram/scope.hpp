// What one diagram shows: the whole program, or the inside of one equation. It knows what each
// name means there.
#pragma once

#include "patcher/document/parsed.hpp"

#include <memory>

namespace rondo::patcher {

struct Scope;
using ScopePtr = std::shared_ptr<const Scope>;

enum class NameKind : std::uint8_t {
    equation, // of this scope
    inlet,    // an argument, or an equation further out
    source,   // a stream that is built in, or imported
    library,  // a function or a constant of the library
    nothing
};

struct Resolution {
    NameKind kind = NameKind::nothing;
    const Equation* equation = nullptr; // that defines it, if any
    const Scope* scope = nullptr;       // that holds that equation
    const FunctionDoc* doc = nullptr;

    [[nodiscard]] bool is_function() const {
        return (equation != nullptr && equation->arity() > 0) ||
               (doc != nullptr && !doc->arguments.empty());
    }
};

struct Scope : std::enable_shared_from_this<Scope> {
    std::shared_ptr<const Parsed> parsed;
    ScopePtr outer;
    const Equation* owner = nullptr; // null for a whole program
    Path names;                      // of the equations round it, outermost first
    bool is_library = false;
    std::vector<Equation> equations;
    std::unordered_map<std::string, std::size_t> places; // in `equations`, by id

    /// Null if there is none.
    [[nodiscard]] const Equation* find(std::string_view id) const;
    [[nodiscard]] Resolution resolve(std::string_view name) const;
    [[nodiscard]] bool has_argument(std::string_view name) const;
    /// Null for an opened block, and for a program with no equations.
    [[nodiscard]] const Equation* result() const;
};

ScopePtr top_scope(std::shared_ptr<const Parsed> parsed, bool is_library = false);
/// The inside of the equation or function that `step` names. Null if it has none.
ScopePtr opened(const Scope& scope, std::string_view step);
/// Follows as much of `path` as exists, and cuts off the rest.
ScopePtr scope_at(std::shared_ptr<const Parsed> parsed, Path& path);

} // namespace rondo::patcher
