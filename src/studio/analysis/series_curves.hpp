// The functions that a series' first terms stand for, in doubles, to be plotted.
#pragma once

#include "studio/analysis/series_session.hpp"

#include <span>

namespace rondo {

/// Those of x^-pole to x^order, whatever the form of the terms. Fewer if not all are in hand.
std::vector<double> coefficients_of(std::span<const ShownTerm> terms, series::Form form,
                                    std::size_t order, std::size_t pole = 0);

double polynomial_at(std::span<const double> coefficients, double x);

/// About where the last terms grow as large as the first: the radius of convergence, if it has one.
double reach_of(std::span<const double> coefficients);

} // namespace rondo
