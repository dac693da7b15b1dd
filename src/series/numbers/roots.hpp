// The complex roots of an integer polynomial. Only this folder's .cpp files include it.
#pragma once

#include "series/error.hpp"
#include "series/numbers/numbers.hpp"

#include <complex>

namespace rondo::series {

/// The coefficients go from the constant term up. No root may be 0 or repeated. Each comes out
/// right to about 1e-12 of its size, however closely they crowd.
std::vector<std::complex<double>> simple_roots(std::span<const fmpz> coefficients,
                                               CancelFlag cancel);

} // namespace rondo::series
