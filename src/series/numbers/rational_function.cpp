#include "series/numbers/rational_function.hpp"

#include "series/numbers/memory.hpp"
#include "series/numbers/roots.hpp"

#include <flint/fmpz_poly_factor.h>
#include <flint/fmpz_poly_q.h>

#include <algorithm>

namespace rondo::series {
namespace {

using Roots = std::vector<std::complex<double>>;

/// One of FLINT's objects, for as long as it lives.
template <class Object, void (*init)(Object*), void (*clear)(Object*)> struct Held {
    Held() { init(&value); }
    Held(const Held&) = delete;
    Held& operator=(const Held&) = delete;
    ~Held() { clear(&value); }

    Object value{};
};

using FlintPolynomial = Held<fmpz_poly_struct, fmpz_poly_init, fmpz_poly_clear>;

std::vector<Coefficient> scaled(const fmpz_poly_struct* polynomial, const fmpz* divisor) {
    std::vector<Coefficient> coefficients;
    for (slong n = 0; n < polynomial->length; ++n) {
        Integer top;
        Integer bottom;
        fmpz_mul_si(top, polynomial->coeffs + n, fmpz_sgn(divisor));
        fmpz_abs(bottom, divisor);
        coefficients.push_back(from_fraction(std::move(top), std::move(bottom)));
    }
    return coefficients;
}

Roots reciprocal_roots(const fmpz_poly_struct* polynomial, CancelFlag cancel) {
    Roots roots;
    FlintPolynomial reversed;
    fmpz_poly_reverse(&reversed.value, polynomial, polynomial->length);
    if (reversed.value.length < 2) {
        return roots;
    }
    Held<fmpz_poly_factor_struct, fmpz_poly_factor_init, fmpz_poly_factor_clear> factors;
    fmpz_poly_factor_squarefree(&factors.value, &reversed.value);
    for (slong n = 0; n < factors.value.num; ++n) {
        const fmpz_poly_struct& factor = factors.value.p[n];
        for (const std::complex<double> root :
             simple_roots({factor.coeffs, static_cast<std::size_t>(factor.length)}, cancel)) {
            roots.insert(roots.end(), static_cast<std::size_t>(factors.value.exp[n]), root);
        }
    }
    std::ranges::sort(roots, {}, [](std::complex<double> root) {
        return std::tuple(std::fabs(std::arg(root)), std::abs(root), -root.imag());
    });
    return roots;
}

void note_operation(const fmpz_poly_q_struct& a, const fmpz_poly_q_struct& b) {
    std::size_t length = 0;
    std::size_t height = 0;
    for (const fmpz_poly_struct* part : {a.num, a.den, b.num, b.den}) {
        length += static_cast<std::size_t>(part->length);
        height = std::max(height, static_cast<std::size_t>(std::abs(fmpz_poly_max_bits(part))));
    }
    note_allocation(working_bytes(length * height));
}

} // namespace

struct RationalFunction::Quotient : Held<fmpz_poly_q_struct, fmpz_poly_q_init, fmpz_poly_q_clear> {
};

RationalFunction::RationalFunction(std::span<const Monomial> terms)
    : quotient_(std::make_unique<Quotient>()) {
    long lowest = 0;
    Integer common(1);
    for (const Monomial& term : terms) {
        const fmpq fraction = fraction_of(term.coefficient);
        lowest = std::min(lowest, term.power);
        fmpz_lcm(common, common, &fraction.den);
    }
    fmpz_poly_q_struct& quotient = quotient_->value;
    for (const Monomial& term : terms) {
        const fmpq fraction = fraction_of(term.coefficient);
        Integer factor;
        Integer sum;
        fmpz_divexact(factor, common, &fraction.den);
        fmpz_poly_get_coeff_fmpz(sum, quotient.num, term.power - lowest);
        fmpz_addmul(sum, factor, &fraction.num);
        fmpz_poly_set_coeff_fmpz(quotient.num, term.power - lowest, sum);
    }
    fmpz_poly_zero(quotient.den);
    fmpz_poly_set_coeff_fmpz(quotient.den, -lowest, common);
    fmpz_poly_q_canonicalise(&quotient);
}

RationalFunction::RationalFunction(RationalFunction&& other) noexcept = default;
RationalFunction& RationalFunction::operator=(RationalFunction&& other) noexcept = default;
RationalFunction::~RationalFunction() = default;

RationalFunction& RationalFunction::operator+=(const RationalFunction& other) {
    note_operation(quotient_->value, other.quotient_->value);
    fmpz_poly_q_add(&quotient_->value, &quotient_->value, &other.quotient_->value);
    return *this;
}

RationalFunction RationalFunction::operator*(const RationalFunction& other) const {
    note_operation(quotient_->value, other.quotient_->value);
    RationalFunction product;
    fmpz_poly_q_mul(&product.quotient_->value, &quotient_->value, &other.quotient_->value);
    return product;
}

RationalFunction RationalFunction::geometric_sum() const {
    if (fmpz_poly_q_is_one(&quotient_->value) != 0) {
        throw SeriesError("a loop gives back just what it is given");
    }
    RationalFunction sum;
    fmpz_poly_q_struct* const result = &sum.quotient_->value;
    fmpz_poly_q_one(result);
    fmpz_poly_q_sub(result, result, &quotient_->value);
    fmpz_poly_q_inv(result, result);
    return sum;
}

std::size_t RationalFunction::order() const {
    return static_cast<std::size_t>(
        std::max(quotient_->value.num->length, quotient_->value.den->length) - 1);
}

bool RationalFunction::has_pole_at_zero() const {
    return fmpz_is_zero(quotient_->value.den->coeffs) != 0;
}

std::vector<Coefficient> RationalFunction::numerator() const {
    return scaled(quotient_->value.num, quotient_->value.den->coeffs);
}

std::vector<Coefficient> RationalFunction::denominator() const {
    return scaled(quotient_->value.den, quotient_->value.den->coeffs);
}

Roots RationalFunction::reciprocal_zeros(CancelFlag cancel) const {
    return reciprocal_roots(quotient_->value.num, cancel);
}

Roots RationalFunction::reciprocal_poles(CancelFlag cancel) const {
    return reciprocal_roots(quotient_->value.den, cancel);
}

bool RationalFunction::has_mirrored_poles() const {
    const fmpz_poly_struct* const bottom = quotient_->value.den;
    FlintPolynomial reversed;
    FlintPolynomial common;
    fmpz_poly_reverse(&reversed.value, bottom, bottom->length);
    fmpz_poly_gcd(&common.value, &reversed.value, bottom);
    return common.value.length > 1;
}

} // namespace rondo::series
