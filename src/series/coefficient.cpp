// The field operations on coefficients.
#include "series/error.hpp"
#include "series/numbers/memory.hpp"
#include "series/numbers/numbers.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdlib>

namespace rondo::series {
namespace {

using Kind = Coefficient::Kind;

/// A sum of floats that cancels this many leading bits is rounding error, and counts as zero.
constexpr mpfr_exp_t cancelled_bits = float_bits - 128;
constexpr std::size_t highest_degree = 1'000'000;

Kind wider_kind(const Coefficient& a, const Coefficient& b) {
    return std::max(a.kind(), b.kind());
}

Coefficient on_rationals(void (*operation)(fmpq*, const fmpq*, const fmpq*), const Coefficient& a,
                         const Coefficient& b) {
    const fmpq left = fraction_of(a);
    const fmpq right = fraction_of(b);
    fmpq result{0, 1};
    operation(&result, &left, &right);
    Integer numerator;
    Integer denominator;
    fmpz_swap(numerator, &result.num);
    fmpz_swap(denominator, &result.den);
    return from_lowest_terms(std::move(numerator), std::move(denominator));
}

Coefficient on_reals(int (*operation)(mpfr_ptr, mpfr_srcptr, mpfr_srcptr, mpfr_rnd_t),
                     const Coefficient& a, const Coefficient& b) {
    Real result(a);
    operation(result.get(), result.get(), Real(b).get(), MPFR_RNDN);
    return from_real(result);
}

Coefficient add_reals(const Coefficient& a, const Coefficient& b) {
    Real sum(a);
    const mpfr_exp_t magnitude = mpfr_get_exp(sum.get());
    mpfr_add(sum.get(), sum.get(), Real(b).get(), MPFR_RNDN);
    const bool is_noise =
        mpfr_regular_p(sum.get()) && mpfr_get_exp(sum.get()) < magnitude - cancelled_bits;
    return is_noise ? Coefficient() : from_real(sum);
}

Coefficient add_polynomials(const Coefficient& a, const Coefficient& b) {
    std::vector<Coefficient> sum(a.parts().begin(), a.parts().end());
    const std::span<const Coefficient> other = b.parts();
    sum.resize(std::max(sum.size(), other.size()));
    for (std::size_t k = 0; k < other.size(); ++k) {
        sum[k] = sum[k] + other[k];
    }
    return Coefficient::polynomial(std::move(sum));
}

Coefficient divide_polynomials(const Coefficient& a, const Coefficient& b) {
    std::vector<Coefficient> rest(a.parts().begin(), a.parts().end());
    const std::span<const Coefficient> divisor = b.parts();
    std::vector<Coefficient> quotient(rest.size() - std::min(rest.size(), divisor.size() - 1));
    for (std::size_t k = quotient.size(); k-- > 0;) {
        quotient[k] = rest.back() / divisor.back();
        rest.pop_back();
        for (std::size_t j = 0; j + 1 < divisor.size(); ++j) {
            rest[k + j] = rest[k + j] - quotient[k] * divisor[j];
        }
    }
    if (!std::ranges::all_of(rest, &Coefficient::is_zero)) {
        throw SeriesError("dividing by a polynomial in the second variable leaves a remainder",
                          "a coefficient can be a polynomial, but not a fraction of two");
    }
    return Coefficient::polynomial(std::move(quotient));
}

} // namespace

void fail_too_large() {
    throw SeriesError(fmt::format("a number here has more than {} bits", most_bits));
}

Coefficient from_lowest_terms(Integer numerator, Integer denominator) {
    if (fmpz_is_one(denominator) != 0 && !COEFF_IS_MPZ(*numerator)) {
        return *numerator;
    }
    if (std::max(fmpz_size(numerator), fmpz_size(denominator)) >
        static_cast<mp_size_t>(most_bits / FLINT_BITS)) {
        fail_too_large();
    }
    note_allocation(sizeof(RationalBox) + bytes_of(numerator) + bytes_of(denominator));
    return Coefficient(new RationalBox{{}, std::move(numerator), std::move(denominator)});
}

Coefficient from_fraction(Integer numerator, Integer denominator) {
    _fmpq_canonicalise(numerator, denominator);
    return from_lowest_terms(std::move(numerator), std::move(denominator));
}

Coefficient from_real(Real& real) {
    if (mpfr_zero_p(real.get())) {
        return {};
    }
    if (!mpfr_regular_p(real.get()) ||
        std::cmp_greater(std::abs(mpfr_get_exp(real.get())), most_bits)) {
        fail_too_large();
    }
    note_allocation(sizeof(RealBox) + float_bits / 8);
    auto* box = new RealBox{{.kind = Kind::real}, {}};
    mpfr_swap(box->value.get(), real.get());
    return Coefficient(box);
}

Real::Real(const Coefficient& number) : Real() {
    if (number.kind() == Kind::polynomial) {
        throw SeriesError("this needs a number, and not a polynomial in the second variable");
    }
    if (number.kind() == Kind::real) {
        mpfr_set(value_, static_cast<const RealBox*>(number.box())->value.get(), MPFR_RNDN);
    } else {
        const fmpq fraction = fraction_of(number);
        fmpq_get_mpfr(value_, &fraction, MPFR_RNDN);
    }
}

void Coefficient::destroy(Box* box) {
    if (box->kind == Kind::rational) {
        delete static_cast<RationalBox*>(box);
    } else if (box->kind == Kind::real) {
        delete static_cast<RealBox*>(box);
    } else {
        delete static_cast<PolynomialBox*>(box);
    }
}

Coefficient Coefficient::polynomial(std::vector<Coefficient> parts) {
    // Only two variables exist, so a polynomial among the parts is one in the same y.
    for (std::size_t k = parts.size(); k-- > 0;) {
        if (parts[k].kind() == Kind::polynomial) {
            const Coefficient inner = std::exchange(parts[k], {});
            parts.resize(std::max(parts.size(), k + inner.parts().size()));
            for (std::size_t j = 0; j < inner.parts().size(); ++j) {
                parts[k + j] = parts[k + j] + inner.parts()[j];
            }
        }
    }
    while (!parts.empty() && parts.back().is_zero()) {
        parts.pop_back();
    }
    if (parts.size() <= 1) {
        return parts.empty() ? Coefficient() : parts[0];
    }
    if (parts.size() > highest_degree + 1) {
        throw SeriesError(fmt::format("a coefficient's degree is over {}", highest_degree));
    }
    note_allocation(parts.size() * sizeof(Coefficient));
    return Coefficient(new PolynomialBox{{.kind = Kind::polynomial}, std::move(parts)});
}

bool Coefficient::is_integer() const {
    return kind() == Kind::rational && fraction_of(*this).den == 1;
}

std::span<const Coefficient> Coefficient::parts() const {
    if (kind() == Kind::polynomial) {
        return static_cast<const PolynomialBox*>(box())->parts;
    }
    return {this, is_zero() ? 0U : 1U};
}

int Coefficient::sign() const {
    if (kind() == Kind::rational) {
        const fmpq fraction = fraction_of(*this);
        return fmpq_sgn(&fraction);
    }
    const Real real(*this);
    return mpfr_signbit(real.get()) ? -1 : 1;
}

Coefficient add_boxed(const Coefficient& a, const Coefficient& b) {
    if (a.is_zero() || b.is_zero()) {
        return a.is_zero() ? b : a;
    }
    const Kind kind = wider_kind(a, b);
    if (kind == Kind::rational) {
        return on_rationals(fmpq_add, a, b);
    }
    return kind == Kind::real ? add_reals(a, b) : add_polynomials(a, b);
}

Coefficient operator-(const Coefficient& a) {
    return a * -1;
}

Coefficient operator-(const Coefficient& a, const Coefficient& b) {
    if (a.is_small() && b.is_small()) {
        return a.small() - b.small();
    }
    return wider_kind(a, b) == Kind::rational ? on_rationals(fmpq_sub, a, b) : a + -b;
}

Coefficient operator*(const Coefficient& a, const Coefficient& b) {
    if (a.is_zero() || b.is_zero()) {
        return {};
    }
    if (a == 1 || b == 1) {
        return a == 1 ? b : a;
    }
    const Kind kind = wider_kind(a, b);
    if (kind != Kind::polynomial) {
        return kind == Kind::rational ? on_rationals(fmpq_mul, a, b) : on_reals(mpfr_mul, a, b);
    }
    Accumulator product;
    product.add_product(a, b);
    return product.total();
}

Coefficient operator/(const Coefficient& a, const Coefficient& b) {
    if (b.is_zero()) {
        throw SeriesError("division by zero");
    }
    if (a.is_zero() || b == 1) {
        return a;
    }
    const Kind kind = wider_kind(a, b);
    if (kind == Kind::polynomial) {
        return divide_polynomials(a, b);
    }
    return kind == Kind::rational ? on_rationals(fmpq_div, a, b) : on_reals(mpfr_div, a, b);
}

bool operator==(const Coefficient& a, const Coefficient& b) {
    if (a.kind() != b.kind() || a.is_small() != b.is_small()) {
        return false;
    }
    if (a.kind() == Kind::rational) {
        const fmpq left = fraction_of(a);
        const fmpq right = fraction_of(b);
        return fmpq_equal(&left, &right) != 0;
    }
    return (a - b).is_zero();
}

void Accumulator::add_product(const Coefficient& a, const Coefficient& b) {
    if (a.is_zero() || b.is_zero()) {
        return;
    }
    const Kind kind = wider_kind(a, b);
    if (kind == Kind::real) {
        inexact_ = inexact_ + a * b;
    } else if (kind == Kind::polynomial) {
        const std::span<const Coefficient> left = a.parts();
        const std::span<const Coefficient> right = b.parts();
        constexpr std::size_t most_pairs = std::size_t{1} << 22U;
        if (left.size() * right.size() > most_pairs) {
            throw SeriesError(
                fmt::format("polynomials in `y` of degrees {} and {} are too long to multiply",
                            left.size() - 1, right.size() - 1));
        }
        by_power_.resize(std::max(by_power_.size(), left.size() + right.size() - 1));
        for (std::size_t i = 0; i < left.size(); ++i) {
            for (std::size_t j = 0; !left[i].is_zero() && j < right.size(); ++j) {
                by_power_[i + j].add_product(left[i], right[j]);
            }
        }
    } else if (const fmpq left = fraction_of(a), right = fraction_of(b);
               left.den == 1 && right.den == 1 && fmpz_is_one(denominator_) != 0) {
        fmpz_addmul(numerator_, &left.num, &right.num);
    } else {
        Integer numerator;
        Integer denominator;
        fmpz_mul(numerator, &left.num, &right.num);
        fmpz_mul(denominator, &left.den, &right.den);
        add_fraction(numerator, denominator);
    }
}

void Accumulator::add_fraction(const fmpz* numerator, const fmpz* denominator) {
    note_allocation(bytes_of(numerator) + bytes_of(denominator));
    if (fmpz_equal(denominator_, denominator) != 0) {
        fmpz_add(numerator_, numerator_, numerator);
        return;
    }
    Integer common;
    Integer factor;
    fmpz_gcd(common, denominator_, denominator);
    fmpz_divexact(factor, denominator, common);
    fmpz_divexact(common, denominator_, common);
    if (fmpz_is_one(factor) == 0) {
        fmpz_mul(numerator_, numerator_, factor);
        fmpz_mul(denominator_, denominator_, factor);
    }
    fmpz_addmul(numerator_, numerator, common);
}

Coefficient Accumulator::total() {
    std::vector<Coefficient> parts;
    parts.reserve(by_power_.size());
    for (Accumulator& part : by_power_) {
        parts.push_back(part.total());
    }
    return from_fraction(std::move(numerator_), std::move(denominator_)) + inexact_ +
           Coefficient::polynomial(std::move(parts));
}

} // namespace rondo::series
