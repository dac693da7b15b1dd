// The samples of those streams of a flow that depend on no input and no noise.
#pragma once

#include "analysis/flow.hpp"
#include "series/coefficient.hpp"

#include <map>

namespace rondo::analysis {

using Rational = series::Coefficient;

/// What a double most likely stands for: 1/10 for 0.1 and for 1 - 0.9, and else its exact value.
Rational rational_of(double value);

/// Both throw ProgramError if they would need too many samples, or one that is not finite.
class Sampler {
public:
    explicit Sampler(const Flow& flow) : flow_(flow), samples_(flow.vertices.size()) {}

    /// As the engines have it.
    double at(VertexId id, std::size_t n);
    /// With no rounding in sums, products and quotients.
    Rational exactly(VertexId id, std::size_t n);
    /// Of a prefix, a drop or a delay, at sample n.
    std::size_t length_of(VertexId id, std::size_t n = 0);

private:
    using Cell = std::pair<VertexId, std::size_t>;

    /// What is needed to know where a sample is copied from.
    [[nodiscard]] std::optional<Cell> selector_of(Cell cell) const;
    /// What a sample is computed or copied from. None means 0, or a constant's value.
    std::vector<Cell> sources_of(Cell cell);
    [[nodiscard]] bool has(Cell cell) const { return cell.second < samples_[cell.first].size(); }
    [[nodiscard]] double known(Cell cell) const { return samples_[cell.first][cell.second]; }

    const Flow& flow_;
    std::vector<std::vector<double>> samples_;
    std::map<Cell, Rational> exact_;
    std::size_t steps_ = 0;
};

} // namespace rondo::analysis
