#include "native/codegen/vector_math.hpp"

#include "signal/noise.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace rondo::native {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double pi = std::numbers::pi;
constexpr double pi_less_its_double = 1.2246467991473532e-16;
constexpr unsigned fraction_bits = 52;
constexpr double exponent_bias = 1023;
/// Adding this rounds a number to a whole one, which then fills the low bits of the sum.
constexpr double rounder = 0x1.8p52;
constexpr double precision = 6e-17; // relative, of a polynomial before it is rounded
constexpr double few_turns = 0x1p24;

Val magnitude(Val x) {
    return intrinsic("llvm.fabs", {x});
}
Val with_sign_of(Val x, Val sign) {
    return intrinsic("llvm.copysign", {x, sign});
}

/// NaN stays NaN.
Val clamp(Val x, double lowest, double highest) {
    x = select(is_less(x, x.real(lowest)), x.real(lowest), x);
    return select(is_less(x.real(highest), x), x.real(highest), x);
}

/// A power series that is used on [lowest, highest], where it may be off by `tolerance`.
struct Domain {
    double lowest = 0;
    double highest = 0;
    double tolerance = 0;
};

/// Lanczos's economisation. The highest power is traded for lower ones by subtracting a multiple
/// of Chebyshev's polynomial, which is far smaller on the interval than that power is.
void economise(std::vector<long double>& series, Domain domain) {
    const long double quarter = (domain.highest - domain.lowest) / 4;
    const long double middle = (domain.highest + domain.lowest) / 2;
    std::vector<std::vector<long double>> monic{{1}, {-middle, 1}};
    for (std::size_t n = 2; n < series.size(); ++n) {
        std::vector<long double> next(n + 1);
        for (std::size_t k = 0; k < n; ++k) {
            next[k + 1] += monic[n - 1][k];
            next[k] -= middle * monic[n - 1][k] +
                       (k + 1 < n ? (n == 2 ? 2 : 1) * quarter * quarter * monic[n - 2][k] : 0);
        }
        monic.push_back(std::move(next));
    }
    for (long double spent = 0; series.size() > 1; series.pop_back()) {
        const std::size_t n = series.size() - 1;
        spent += 2 * std::fabs(series[n]) * std::pow(quarter, n);
        if (spent > domain.tolerance) {
            return;
        }
        for (std::size_t k = 0; k < n; ++k) {
            series[k] -= series[n] * monic[n][k];
        }
    }
}

/// The sum of `terms[n] x^n`, by a short path.
Val by_estrin(Val x, std::vector<Val> terms) {
    for (; terms.size() > 1; x = x * x) {
        for (std::size_t n = 0; n < terms.size(); n += 2) {
            terms[n / 2] = n + 1 < terms.size() ? emit_fused(terms[n + 1], x, terms[n]) : terms[n];
        }
        terms.resize((terms.size() + 1) / 2);
    }
    return terms.front();
}

/// The sum of `coefficient(n) x^n`.
template <class Coefficient> Val polynomial(Val x, Domain domain, Coefficient coefficient) {
    std::vector<long double> series(24);
    for (std::size_t n = 0; n < series.size(); ++n) {
        series[n] = coefficient(static_cast<int>(n));
    }
    economise(series, domain);
    std::vector<Val> terms(series.size());
    std::ranges::transform(series, terms.begin(),
                           [&](long double term) { return x.real(static_cast<double>(term)); });
    return by_estrin(x, std::move(terms));
}

double factorial(int n) {
    return n == 0 ? 1 : n * factorial(n - 1);
}
double alternating(int n) {
    return n % 2 == 0 ? 1 : -1;
}

/// x = turns*log 2 + rest. The low bits of `turns` are a double's exponent field.
struct Reduced {
    Val turns;
    Val rest;
};

/// Cody and Waite's reduction. The period is `high + low`, and is cut into pieces so short that
/// their products with up to 2^32 turns are exact, or with as many as `largest` can make.
Val less_turns(Val x, Val count, double high, double low, double largest) {
    const std::uint64_t dropped_bits = (std::uint64_t{1} << (largest < few_turns ? 26U : 32U)) - 1;
    while (high != 0) {
        const auto piece =
            std::bit_cast<double>(std::bit_cast<std::uint64_t>(high) & ~dropped_bits);
        x = emit_fused(count, x.real(-piece), x);
        high -= piece;
    }
    return emit_fused(count, x.real(-low), x);
}

/// For x up to 2^10. The rest need only be right beside 1, so two pieces of log 2 will do.
Reduced in_octaves(Val x) {
    constexpr double high = 0x1.62e42fefa38p-1;
    constexpr double low = std::numbers::ln2 - high + 2.3190468138462996e-17;
    const Val turns = emit_fused(x, x.real(std::numbers::log2e), x.real(rounder + exponent_bias));
    const Val count = turns - x.real(rounder + exponent_bias);
    return {turns, emit_fused(count, x.real(-low), emit_fused(count, x.real(-high), x))};
}

Val small_exp_less_one(Val x) {
    return emit_fused(
        x * x,
        polynomial(x, {-0.35, 0.35, precision / 0.35}, [](int n) { return 1 / factorial(n + 2); }),
        x);
}

Val power_of_two(const Reduced& reduced) {
    return (reduced.turns.bits() << fraction_bits).from_bits();
}

/// At the two bounds, the power of two is 0 and infinity.
Val exponential(Val x) {
    const Reduced reduced = in_octaves(clamp(x, -709.2, 710));
    return power_of_two(reduced) * polynomial(reduced.rest, {-0.35, 0.35, precision / 4},
                                              [](int n) { return 1 / factorial(n); });
}

Val hyperbolic_tangent(Val x) {
    const Reduced reduced = in_octaves(magnitude(clamp(x, -20, 20)) * x.real(2));
    const Val scale = power_of_two(reduced);
    const Val grown = emit_fused(scale, small_exp_less_one(reduced.rest), scale - x.real(1));
    return with_sign_of(grown / (grown + x.real(2)), x);
}

/// Lambert's continued fraction, x/(1 + x²/(3 + x²/(5 + ...))), as a ratio of two polynomials. Its
/// path is less than half as long as that through `exp`.
Val prompt_hyperbolic_tangent(Val x) {
    constexpr int depth = 16;
    constexpr double largest = 4; // up to which that depth is right to the last bit
    std::vector<double> above{1};
    std::vector<double> below{2 * depth - 1};
    for (int n = depth - 1; n > 0; --n) {
        above.insert(above.begin(), 0);
        above.resize(std::max(above.size(), below.size()));
        for (std::size_t k = 0; k < below.size(); ++k) {
            above[k] += (2 * n - 1) * below[k];
        }
        std::swap(above, below);
    }
    const auto sum = [&, square = x * x](const std::vector<double>& coefficients) {
        std::vector<Val> terms(coefficients.size());
        std::ranges::transform(coefficients, terms.begin(),
                               [&](double each) { return x.real(each / below.front()); });
        return by_estrin(square, terms);
    };
    const Val usual = x * sum(above) / sum(below);
    const Val is_outside = is_less(x.real(largest), magnitude(x));
    return x.code->if_unlikely(any_lane(is_outside), {usual}, [&] {
        return std::vector{select(is_outside, hyperbolic_tangent(x), usual)};
    })[0];
}

Val logarithm(Val x, bool is_positive) {
    // x = m 2^e with m near 1, and log m = 2 atanh ((m - 1)/(m + 1)).
    constexpr std::uint64_t bias = 2048;
    const Val biased =
        (x.bits() - x.real(1 / std::numbers::sqrt2).bits() + x.integer(bias << fraction_bits)) >>
        fraction_bits;
    const Val e = (biased | x.real(rounder).bits()).from_bits() - x.real(rounder + bias);
    const Val m = (x.bits() - ((biased - x.integer(bias)) << fraction_bits)).from_bits();
    const Val s = (m - x.real(1)) / (m + x.real(1));
    const Val series =
        polynomial(s * s, {0, 0.03, precision / 0.03}, [](int n) { return 2.0 / (2 * n + 3); });
    const Val usual =
        emit_fused(e, x.real(std::numbers::ln2), emit_fused(s * s * s, series, s + s));
    const Val if_positive = select(is_less(x, x.real(infinity)), usual, x);
    const Val outside = select(is_equal(x, x.real(0)), x.real(-infinity),
                               x.real(std::numeric_limits<double>::quiet_NaN()));
    return is_positive ? if_positive : select(is_less(x.real(0), x), if_positive, outside);
}

/// Of (sin x - x)/x^3, as a series in x^2.
double sine_coefficient(int n) {
    return alternating(n + 1) / factorial(2 * n + 3);
}

/// Either is plus or minus the sine of what is left after the nearest of its zeros.
Val sine_or_cosine(Val x, double largest, bool is_cosine) {
    const Val turns = is_cosine ? emit_fused(x, x.real(1 / pi), x.real(0.5)) + x.real(rounder)
                                : emit_fused(x, x.real(1 / pi), x.real(rounder));
    const Val whole = turns - x.real(rounder);
    const Val rest =
        less_turns(x, is_cosine ? whole - x.real(0.5) : whole, pi, pi_less_its_double, largest);
    // Past 2^52, an angle has no fraction left.
    const Val r = largest < few_turns ? rest : clamp(rest, -pi / 2 - 1e-6, pi / 2 + 1e-6);
    const Val square = r * r;
    const Val series = polynomial(square, {0, 2.47, precision / 2.47}, sine_coefficient);
    const Val signed_r = (r.bits() ^ (turns.bits() << 63)).from_bits();
    return emit_fused(signed_r * square, series, signed_r);
}

/// The two share their work, since each is plus or minus the sine or the cosine of what is left
/// after whole quarter turns.
std::array<Val, 2> sine_and_cosine(Val x, double largest) {
    constexpr Domain squares{0, 0.62, precision};
    const Val turns = emit_fused(x, x.real(2 / pi), x.real(rounder));
    const Val rest =
        less_turns(x, turns - x.real(rounder), pi / 2, pi_less_its_double / 2, largest);
    const Val r = largest < few_turns ? rest : clamp(rest, -1, 1);
    const Val square = r * r;
    const Val sine = emit_fused(r * square, polynomial(square, squares, sine_coefficient), r);
    const Val cosine =
        emit_fused(square,
                   polynomial(square, squares,
                              [](int n) { return alternating(n + 1) / factorial(2 * n + 2); }),
                   x.real(1));
    const Val quarters = turns.bits();
    const Val is_odd = is_less(quarters << 63, x.integer(0));
    const auto signed_by = [&](Val value, Val count) {
        return (value.bits() ^ ((count & x.integer(2)) << 62)).from_bits();
    };
    return {signed_by(select(is_odd, cosine, sine), quarters),
            signed_by(select(is_odd, sine, cosine), quarters + x.integer(1))};
}

Val small_arc_tangent(Val x, double largest) {
    const Val square = x * x;
    const double widest = std::max(largest * largest, 1e-9);
    return emit_fused(x * square,
                      polynomial(square, {0, widest, precision / widest},
                                 [](int n) { return alternating(n + 1) / (2 * n + 3); }),
                      x);
}

Val any_arc_tangent(Val x) {
    const Val a = magnitude(x);
    const Val one = x.real(1);
    const Val is_far = is_less(x.real(std::numbers::sqrt2 + 1), a);
    const Val is_near = is_less(a, x.real(std::numbers::sqrt2 - 1));
    const auto pick = [&](Val near, Val middle, Val far) {
        return select(is_far, far, select(is_near, near, middle));
    };
    const Val t = pick(a, a - one, -one) / pick(one, a + one, a);
    const Val turned = pick(x.real(0), x.real(pi / 4), x.real(pi / 2));
    return with_sign_of(turned + small_arc_tangent(t, std::numbers::sqrt2 - 1), x);
}

/// The range is checked at run time, since a line keeps its old samples through a live edit.
Val arc_tangent(Val x, double largest) {
    if (!(largest < std::numbers::sqrt2 - 1)) {
        return any_arc_tangent(x);
    }
    const Val usual = small_arc_tangent(x, largest);
    const Val is_outside = is_less(x.real(largest), magnitude(x));
    return x.code->if_unlikely(any_lane(is_outside), {usual}, [&] {
        return std::vector{select(is_outside, any_arc_tangent(x), usual)};
    })[0];
}

Val as_number(Val truth) {
    return select(truth, truth.real(1), truth.real(0));
}

/// A comparison that was made a number only to be tested again is used as it is.
Val as_truth(Val number) {
    const bool is_comparison = LLVMIsASelectInst(number.ref) != nullptr &&
                               LLVMGetOperand(number.ref, 1) == number.real(1).ref &&
                               LLVMGetOperand(number.ref, 2) == number.real(0).ref;
    return is_comparison ? Val{number.code, LLVMGetOperand(number.ref, 0)}
                         : differs(number, number.real(0));
}

} // namespace

Val emit_fused(Val a, Val b, Val c) {
    return intrinsic("llvm.fmuladd", {a, b, c});
}

std::array<Val, 2> emit_sine_and_cosine(Val angle, Range range) {
    return sine_and_cosine(angle, std::max(-range.lowest, range.highest));
}

Val emit_noise(Val counter) {
    Val bits = (counter + counter.real(0x1p52)).bits();
    for (const HashRound& round : hash_rounds) {
        bits = bits * bits.integer(round.multiplier);
        bits = bits ^ (bits >> round.shift);
    }
    return ((bits >> 12) | counter.real(2).bits()).from_bits() - counter.real(3);
}

Val emit_arithmetic(Arithmetic operation, const std::vector<Val>& operands, Range range,
                    Goal goal) {
    const double largest = std::max(-range.lowest, range.highest);
    const Val a = operands.front();
    const Val b = operands.back();
    switch (operation) {
    case Arithmetic::negate:
        return -a;
    case Arithmetic::abs:
        return magnitude(a);
    case Arithmetic::floor:
        return intrinsic("llvm.floor", {a});
    case Arithmetic::frac:
        return a - intrinsic("llvm.floor", {a});
    case Arithmetic::sqrt:
        return intrinsic("llvm.sqrt", {a});
    case Arithmetic::sin:
        return sine_or_cosine(a, largest, false);
    case Arithmetic::cos:
        return sine_or_cosine(a, largest, true);
    case Arithmetic::tan: {
        const auto [sine, cosine] = sine_and_cosine(a, largest);
        return sine / cosine;
    }
    case Arithmetic::atan:
        return arc_tangent(a, largest);
    case Arithmetic::tanh:
        return goal == Goal::latency ? prompt_hyperbolic_tangent(a) : hyperbolic_tangent(a);
    case Arithmetic::exp:
        return exponential(a);
    case Arithmetic::log:
        return logarithm(a, range.lowest > 0);
    case Arithmetic::add:
        return a + b;
    case Arithmetic::subtract:
        return a - b;
    case Arithmetic::multiply:
        return a * b;
    case Arithmetic::divide:
        return a / b;
    case Arithmetic::power:
        return intrinsic("llvm.pow", {a, b});
    case Arithmetic::min:
        return select(is_less(a, b), a, b);
    case Arithmetic::max:
        return select(is_less(b, a), a, b);
    case Arithmetic::less:
        return as_number(is_less(a, b));
    case Arithmetic::less_equal:
        return as_number(is_at_most(a, b));
    case Arithmetic::equal:
        return as_number(is_equal(a, b));
    case Arithmetic::unequal:
        return as_number(differs(a, b));
    case Arithmetic::select:
        break;
    }
    return select(as_truth(a), operands[1], operands[2]);
}

} // namespace rondo::native
