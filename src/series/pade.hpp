#pragma once

#include "series/series.hpp"

namespace rondo::series {

/// Two polynomials with no common factor, lowest power first. The denominator starts with 1.
struct Ratio {
    std::vector<Coefficient> numerator;
    std::vector<Coefficient> denominator;
};

/// The ratio of polynomials of at most these degrees that agrees with `f` through the term of
/// their sum. Throws SeriesError if there is none.
Ratio pade(const Series& f, std::size_t numerator_degree, std::size_t denominator_degree,
           CancelFlag cancel = nullptr);

} // namespace rondo::series
