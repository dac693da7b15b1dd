// Powers and elementary functions of coefficients, and their passage to and from text.
#include "series/error.hpp"
#include "series/numbers/numbers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstring>

namespace rondo::series {
namespace {

using Kind = Coefficient::Kind;
using RealFunction = int (*)(mpfr_ptr, mpfr_srcptr, mpfr_rnd_t);

Coefficient on_real(RealFunction function, const Coefficient& argument) {
    Real value(argument);
    function(value.get(), value.get(), MPFR_RNDN);
    return from_real(value);
}

/// Reduced first, so that `sin pi` is 0 and not the rounding error of pi.
Coefficient sine(const Coefficient& angle) {
    if (std::fabs(angle.to_double()) > 0x1p100) {
        throw SeriesError("this angle is over 2^100, too large to have an accurate sine");
    }
    const Coefficient half_turns = floor(angle / Coefficient::pi() + Coefficient(1) / 2);
    const Coefficient value = on_real(mpfr_sin, angle - half_turns * Coefficient::pi());
    return (half_turns / 2).is_integer() ? value : -value;
}

Coefficient whole_power(const Coefficient& base, const Coefficient& exponent) {
    if (base == 1 || base == -1) {
        return (exponent / 2).is_integer() ? 1 : base;
    }
    if (!exponent.is_small() || std::cmp_greater(std::abs(exponent.small()), most_bits)) {
        fail_too_large();
    }
    Coefficient result = 1;
    Coefficient square = exponent.small() < 0 ? 1 / base : base;
    for (std::int64_t left = std::abs(exponent.small()); left > 0; left /= 2) {
        result = left % 2 == 1 ? result * square : result;
        square = left > 1 ? square * square : square;
    }
    return result;
}

bool take_root(Integer& root, const fmpz* positive, slong degree) {
    Integer power;
    fmpz_root(root, positive, degree);
    fmpz_pow_ui(power, root, static_cast<ulong>(degree));
    return fmpz_equal(power, positive) != 0;
}

Coefficient positive_power(const Coefficient& base, const Coefficient& exponent) {
    if (base.kind() == Kind::rational && exponent.kind() == Kind::rational) {
        const fmpq value = fraction_of(base);
        const fmpz degree = fraction_of(exponent).den;
        Integer numerator;
        Integer denominator;
        if (!COEFF_IS_MPZ(degree) && take_root(numerator, &value.num, degree) &&
            take_root(denominator, &value.den, degree)) {
            return whole_power(from_lowest_terms(std::move(numerator), std::move(denominator)),
                               exponent * degree);
        }
    }
    Real value(base);
    mpfr_pow(value.get(), value.get(), Real(exponent).get(), MPFR_RNDN);
    if (mpfr_zero_p(value.get())) {
        fail_too_large();
    }
    return from_real(value);
}

std::string digits_of(const fmpz* integer) {
    std::string text(fmpz_sizeinbase(integer, 10) + 2, '\0');
    fmpz_get_str(text.data(), 10, integer);
    text.resize(std::strlen(text.c_str()));
    return text;
}

/// The shortest text of the nearest double, or 17 digits for a number beyond a double's range.
std::string text_of(const Real& real) {
    const double nearest = mpfr_get_d(real.get(), MPFR_RNDN);
    if (std::isnormal(nearest)) {
        const std::string text = fmt::format("{}", nearest);
        return text.find_first_of(".e") == std::string::npos ? text + ".0" : text;
    }
    constexpr std::size_t digits = 17;
    std::string text(digits + 2, '\0');
    mpfr_exp_t exponent = 0;
    mpfr_get_str(text.data(), &exponent, 10, digits, real.get(), MPFR_RNDN);
    text.resize(std::strlen(text.c_str()));
    text.insert(text.size() - digits + 1, ".");
    return fmt::format("{}e{:+}", text, exponent - 1);
}

} // namespace

Coefficient Coefficient::parse(std::string_view text) {
    if (const std::size_t slash = text.find('/'); slash != std::string_view::npos) {
        return parse(text.substr(0, slash)) / parse(text.substr(slash + 1));
    }
    Coefficient exponent;
    if (const std::size_t mark = text.find_first_of("eE"); mark != std::string_view::npos) {
        exponent = parse(text.substr(mark + 1));
        text = text.substr(0, mark);
    }
    std::string digits(text.substr(text.starts_with('+') ? 1 : 0));
    if (const std::size_t point = digits.find('.'); point != std::string::npos) {
        digits.erase(point, 1);
        exponent = exponent - (digits.size() - point);
    }
    Integer whole;
    if (fmpz_set_str(whole, digits.c_str(), 10) != 0 || !exponent.is_integer()) {
        throw SeriesError(fmt::format("`{}` is not a number", text));
    }
    return from_lowest_terms(std::move(whole), Integer(1)) * whole_power(10, exponent);
}

Coefficient Coefficient::exactly(double value) {
    constexpr int mantissa_bits = 53;
    if (!std::isfinite(value)) {
        throw SeriesError("an infinite number cannot be a coefficient");
    }
    if (value == std::trunc(value) && std::fabs(value) < 0x1p62) {
        return static_cast<std::int64_t>(value);
    }
    int exponent = 0;
    const double mantissa = std::ldexp(std::frexp(value, &exponent), mantissa_bits);
    return static_cast<std::int64_t>(mantissa) * whole_power(2, exponent - mantissa_bits);
}

Coefficient Coefficient::pi() {
    Real value;
    mpfr_const_pi(value.get(), MPFR_RNDN);
    return from_real(value);
}

double Coefficient::to_double() const {
    return is_small() ? static_cast<double>(small()) : mpfr_get_d(Real(*this).get(), MPFR_RNDN);
}

Coefficient Coefficient::to_float() const {
    std::vector<Coefficient> floats;
    for (const Coefficient& part : parts()) {
        Real value(part);
        floats.push_back(from_real(value));
    }
    return polynomial(std::move(floats));
}

std::string Coefficient::to_string() const {
    if (kind() == Kind::real) {
        return text_of(Real(*this));
    }
    if (kind() == Kind::rational) {
        const fmpq value = fraction_of(*this);
        return digits_of(&value.num) + (value.den == 1 ? "" : '/' + digits_of(&value.den));
    }
    std::string text;
    for (const Coefficient& part : parts()) {
        text += (text.empty() ? "[" : ", ") + part.to_string();
    }
    return text + ']';
}

std::string decimal_of(const Coefficient& number, std::size_t digits) {
    std::string text(digits + 32, '\0');
    text.resize(static_cast<std::size_t>(mpfr_snprintf(
        text.data(), text.size(), "%.*Rg", static_cast<int>(digits), Real(number).get())));
    return text;
}

Coefficient pow(const Coefficient& base, const Coefficient& exponent) {
    if (exponent.is_zero() || base == 1) {
        return 1;
    }
    if (base.is_zero()) {
        return exponent.sign() > 0 ? base : 1 / base;
    }
    if (exponent.is_integer()) {
        return whole_power(base, exponent);
    }
    if (base.sign() > 0) {
        return positive_power(base, exponent);
    }
    if (exponent.kind() == Kind::rational) {
        const fmpq ratio = fraction_of(exponent);
        if (fmpz_is_odd(&ratio.den) != 0) {
            return positive_power(-base, exponent) * (fmpz_is_odd(&ratio.num) != 0 ? -1 : 1);
        }
    }
    throw SeriesError("this root of a negative number is not real");
}

Coefficient exp(const Coefficient& a) {
    if (a.sign() < 0) {
        return 1 / exp(-a); // so that an underflow is an error too
    }
    return a.is_zero() ? 1 : on_real(mpfr_exp, a);
}

Coefficient log(const Coefficient& a) {
    if (a.sign() <= 0) {
        throw SeriesError(a.is_zero() ? "`log` has no power series at 0"
                                      : "`log` of a negative number is not real",
                          "its argument must start with a positive term, as in `log (1 + x)`");
    }
    return (a - 1).is_zero() ? 0 : on_real(mpfr_log, a);
}

Coefficient sin(const Coefficient& a) {
    return a.is_zero() ? a : sine(a);
}

Coefficient cos(const Coefficient& a) {
    return a.is_zero() ? 1 : sine(Coefficient::pi() / 2 - a);
}

Coefficient tan(const Coefficient& a) {
    return sin(a) / cos(a);
}

Coefficient atan(const Coefficient& a) {
    return on_real(mpfr_atan, a);
}

Coefficient tanh(const Coefficient& a) {
    return on_real(mpfr_tanh, a);
}

Coefficient floor(const Coefficient& a) {
    Integer whole;
    if (a.kind() == Kind::rational) {
        const fmpq value = fraction_of(a);
        fmpz_fdiv_q(whole, &value.num, &value.den);
        return from_lowest_terms(std::move(whole), Integer(1));
    }
    mpz_t nearest;
    const Real value(a);
    mpz_init(nearest);
    mpfr_get_z(nearest, value.get(), MPFR_RNDN);
    fmpz_set_mpz(whole, nearest);
    mpz_clear(nearest);
    // By way of a difference, which forgives rounding error: `floor (sqrt 2^2)` is 2.
    const Coefficient rounded = from_lowest_terms(std::move(whole), Integer(1));
    return (a - rounded).sign() < 0 ? rounded - 1 : rounded;
}

Coefficient abs(const Coefficient& a) {
    return a.sign() < 0 ? -a : a;
}

} // namespace rondo::series
