// What a program's streams are: signals, as by default, or power series.
//
// Both are parsed and unfolded alike. They differ in their primitives, in the library that lies
// beside the prelude, in their numbers, and in what the nodes of the graph are taken to mean.
#pragma once

#include "language/arithmetic.hpp"

#include <optional>
#include <span>
#include <stdexcept>
#include <string_view>

namespace rondo {

using NodeId = std::uint32_t;

/// A constant of the graph.
struct Number {
    double value = 0;        // if not the number itself, then finite and of the same sign
    std::uint32_t exact = 0; // how the algebra knows it; 0 if `value` is the number itself
};

/// Thrown when a node is resolved from within the evaluation that will make it.
class StillUnfolding : public std::exception {};

/// What the evaluator needs of the algebra of series.
class SeriesAlgebra {
public:
    SeriesAlgebra() = default;
    SeriesAlgebra(const SeriesAlgebra&) = delete;
    SeriesAlgebra& operator=(const SeriesAlgebra&) = delete;
    virtual ~SeriesAlgebra() = default;

    /// None if it is too large.
    virtual std::optional<Number> literal(std::string_view text) = 0;
    /// None if it is not defined, which is an error only once a term needs it.
    virtual std::optional<Number> fold(Arithmetic operation, std::span<const Number> operands) = 0;
    /// The number that a node comes to, if it is one and can be computed now.
    virtual std::optional<Number> value_of(NodeId id) = 0;
};

} // namespace rondo
