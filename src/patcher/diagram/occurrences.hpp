// The names and numbers that are written in an expression.
#pragma once

#include "patcher/diagram/scope.hpp"

namespace rondo::patcher {

/// What surrounds an expression.
struct Context {
    Slot slot{};
    Timing timing = Timing::now;
    const ArgumentDoc* argument = nullptr; // that it is the whole of
    bool is_constant = false;
    bool is_called = false;
    bool is_factor = false;
    bool is_in_divisor = false;
};

struct Occurrence {
    std::string_view name; // empty for a number
    double value = 0;
    Extent extent{};
    Context context{};
};

struct Occurrences {
    std::vector<Occurrence> names; // those that it takes from outside, in the order of the text
    std::vector<Occurrence> numbers;
    std::vector<std::string_view> bound; // the names that it defines for itself

    [[nodiscard]] bool binds(std::string_view name) const;
    [[nodiscard]] bool reads(std::string_view name) const;
};

Occurrences occurrences_in(const Scope& scope, const Expr& expr, const Context& context = {});
/// In all its clauses, where its arguments and local equations are bound.
Occurrences occurrences_in(const Scope& scope, const Equation& equation);

/// The context of `application.parts[part]`, given the application's own.
Context context_in(const Scope& scope, const Expr& application, std::size_t part,
                   const Context& outer = {});

/// With the documented range, or else one around its value.
Literal literal_of(const Occurrence& number);

} // namespace rondo::patcher
