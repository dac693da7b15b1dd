// A quotient of polynomials with rational coefficients, always in lowest terms.
#pragma once

#include "series/coefficient.hpp"
#include "series/error.hpp"

#include <complex>
#include <memory>

namespace rondo::series {

struct Monomial {
    long power = 0; // may be negative
    Coefficient coefficient;
};

class RationalFunction {
public:
    explicit RationalFunction(std::span<const Monomial> terms = {});
    RationalFunction(RationalFunction&& other) noexcept;
    RationalFunction& operator=(RationalFunction&& other) noexcept;
    ~RationalFunction();

    RationalFunction& operator+=(const RationalFunction& other);
    RationalFunction operator*(const RationalFunction& other) const;
    /// 1/(1 - this). Throws SeriesError if this is 1.
    [[nodiscard]] RationalFunction geometric_sum() const;

    /// The greater of the two degrees.
    [[nodiscard]] std::size_t order() const;
    [[nodiscard]] bool has_pole_at_zero() const;
    /// From the constant term up, scaled so that the denominator starts with 1.
    [[nodiscard]] std::vector<Coefficient> numerator() const;
    [[nodiscard]] std::vector<Coefficient> denominator() const;

    /// The reciprocals of the roots other than 0, each as often as it is repeated. With x for z^-1
    /// they are the zeros and poles in z.
    [[nodiscard]] std::vector<std::complex<double>> reciprocal_zeros(CancelFlag cancel) const;
    [[nodiscard]] std::vector<std::complex<double>> reciprocal_poles(CancelFlag cancel) const;
    /// Exactly whether some pole's reciprocal is a pole too, as is so on the unit circle.
    [[nodiscard]] bool has_mirrored_poles() const;

private:
    struct Quotient;
    std::unique_ptr<Quotient> quotient_;
};

} // namespace rondo::series
