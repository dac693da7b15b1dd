// FLINT's and MPFR's numbers with destructors, and the way to and from a Coefficient.
// Only this folder's .cpp files include it.
#pragma once

#include "series/coefficient.hpp"

#include <mpfr.h>

#include <flint/fmpq.h>
#include <flint/fmpz.h>

namespace rondo::series {

class Integer {
public:
    Integer() = default;
    explicit Integer(slong value) { fmpz_set_si(&value_, value); }
    Integer(const Integer&) = delete;
    Integer(Integer&& other) noexcept : value_(std::exchange(other.value_, 0)) {}
    Integer& operator=(Integer&& other) noexcept {
        std::swap(value_, other.value_);
        return *this;
    }
    ~Integer() { fmpz_clear(&value_); }

    operator fmpz*() { return &value_; }             // NOLINT(google-explicit-constructor)
    operator const fmpz*() const { return &value_; } // NOLINT(google-explicit-constructor)

private:
    fmpz value_ = 0;
};

inline std::size_t bytes_of(const fmpz* integer) {
    return COEFF_IS_MPZ(*integer) ? static_cast<std::size_t>(fmpz_size(integer)) * sizeof(mp_limb_t)
                                  : 0;
}

class Real {
public:
    Real() { mpfr_init2(value_, float_bits); }
    /// Throws SeriesError for a polynomial.
    explicit Real(const Coefficient& number);
    Real(const Real&) = delete;
    Real& operator=(const Real&) = delete;
    ~Real() { mpfr_clear(value_); }

    mpfr_ptr get() { return value_; }
    [[nodiscard]] mpfr_srcptr get() const { return value_; }

private:
    mpfr_t value_;
};

struct RationalBox : Coefficient::Box {
    Integer numerator;
    Integer denominator;
};

struct RealBox : Coefficient::Box {
    Real value;
};

struct PolynomialBox : Coefficient::Box {
    std::vector<Coefficient> parts; // two or more, the last not zero
};

/// Borrowed from a rational coefficient: read it, and neither change nor clear it.
inline fmpq fraction_of(const Coefficient& rational) {
    if (rational.is_small()) {
        return {rational.small(), 1};
    }
    const auto& box = *static_cast<const RationalBox*>(rational.box());
    return {*box.numerator, *box.denominator};
}

/// The two have no common factor, and the denominator is positive.
Coefficient from_lowest_terms(Integer numerator, Integer denominator);
Coefficient from_fraction(Integer numerator, Integer denominator);
/// Takes the value out of `real`. A zero is exact.
Coefficient from_real(Real& real);

[[noreturn]] void fail_too_large();

/// A sum of products that is brought to lowest terms only once, at the end.
class Accumulator {
public:
    void add_product(const Coefficient& a, const Coefficient& b);
    /// The denominator is positive. Lowest terms are not needed.
    void add_fraction(const fmpz* numerator, const fmpz* denominator);
    /// Called once.
    Coefficient total();

private:
    Integer numerator_;
    Integer denominator_{1};
    Coefficient inexact_;
    std::vector<Accumulator> by_power_; // of y
};

} // namespace rondo::series
