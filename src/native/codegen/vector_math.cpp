#include "native/codegen/vector_math.hpp"

#include "signal/noise.hpp"

#include <algorithm>
#include <limits>
#include <numbers>

namespace rondo::native {
namespace {

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr double pi = std::numbers::pi;
constexpr unsigned fraction_bits = 52;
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

/// The sum of `coefficient(n) x^n`, by Estrin's scheme, whose path is short.
template <class Coefficient> Val polynomial(Val x, Domain domain, Coefficient coefficient) {
    std::vector<long double> series(24);
    for (std::size_t n = 0; n < series.size(); ++n) {
        series[n] = coefficient(static_cast<int>(n));
    }
    economise(series, domain);
    std::vector<Val> terms(series.size());
    std::ranges::transform(series, terms.begin(),
                           [&](long double term) { return x.real(static_cast<double>(term)); });
    for (; terms.size() > 1; x = x * x) {
        for (std::size_t n = 0; n < terms.size(); n += 2) {
            terms[n / 2] = n + 1 < terms.size() ? emit_fused(terms[n + 1], x, terms[n]) : terms[n];
        }
        terms.resize((terms.size() + 1) / 2);
    }
    return terms.front();
}

double factorial(int n) {
    return n == 0 ? 1 : n * factorial(n - 1);
}
double alternating(int n) {
    return n % 2 == 0 ? 1 : -1;
}

/// x = turns*period + rest. `turns` still has `rounder` added.
struct Reduced {
    Val turns;
    Val rest;
};

/// Cody and Waite's reduction. The period is `high + low`, and is cut into pieces so short that
/// their products with up to 2^32 turns are exact, or with as many as `largest` can make.
Reduced reduce(Val x, double high, double low, double largest) {
    const std::uint64_t dropped_bits = (std::uint64_t{1} << (largest < few_turns ? 26U : 32U)) - 1;
    const Val turns = emit_fused(x, x.real(1 / high), x.real(rounder));
    const Val count = turns - x.real(rounder);
    while (high != 0) {
        const auto piece =
            std::bit_cast<double>(std::bit_cast<std::uint64_t>(high) & ~dropped_bits);
        x = emit_fused(count, x.real(-piece), x);
        high -= piece;
    }
    return {turns, emit_fused(count, x.real(-low), x)};
}

Reduced in_octaves(Val x) {
    return reduce(x, std::numbers::ln2, 2.3190468138462996e-17, 750);
}

Val small_exp_less_one(Val x) {
    return emit_fused(
        x * x,
        polynomial(x, {-0.35, 0.35, precision / 0.35}, [](int n) { return 1 / factorial(n + 2); }),
        x);
}

/// 2^n, from the low bits of n.
Val power_of_two(Val n) {
    constexpr std::uint64_t exponent_bias = 1023;
    return ((n + n.integer(exponent_bias)) << fraction_bits).from_bits();
}

Val exponential(Val x) {
    const auto [turns, rest] = in_octaves(clamp(x, -750, 750));
    // In two factors, since the whole scale may be out of range where the result is not.
    const Val half = turns.bits() >> 1;
    return (small_exp_less_one(rest) + x.real(1)) * power_of_two(half) *
           power_of_two(turns.bits() - half);
}

Val hyperbolic_tangent(Val x) {
    const auto [turns, rest] = in_octaves(magnitude(clamp(x, -20, 20)) * x.real(2));
    const Val scale = power_of_two(turns.bits());
    const Val grown = emit_fused(scale, small_exp_less_one(rest), scale - x.real(1));
    return with_sign_of(grown / (grown + x.real(2)), x);
}

Val logarithm(Val x) {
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
    const Val outside = select(is_equal(x, x.real(0)), x.real(-infinity),
                               x.real(std::numeric_limits<double>::quiet_NaN()));
    return select(is_less(x.real(0), x), select(is_less(x, x.real(infinity)), usual, x), outside);
}

/// The sine and cosine of what is left of an angle after whole quarter turns.
struct Quadrant {
    Val quarters;
    Val sine;
    Val cosine;

    Quadrant(Val x, double largest) {
        constexpr Domain squares{0, 0.62, precision};
        const Reduced reduced = reduce(x, pi / 2, 6.123233995736766e-17, largest);
        // Past 2^52, an angle has no fraction left.
        const Val r = largest < few_turns ? reduced.rest : clamp(reduced.rest, -1, 1);
        const Val square = r * r;
        quarters = reduced.turns.bits();
        sine =
            emit_fused(r * square,
                       polynomial(square, squares,
                                  [](int n) { return alternating(n + 1) / factorial(2 * n + 3); }),
                       r);
        cosine =
            emit_fused(square,
                       polynomial(square, squares,
                                  [](int n) { return alternating(n + 1) / factorial(2 * n + 2); }),
                       x.real(1));
    }

    [[nodiscard]] Val sine_after(std::uint64_t more_quarters) const {
        const Val n = quarters + quarters.integer(more_quarters);
        const Val value = select(differs(n & n.integer(1), n.integer(0)), cosine, sine);
        return (value.bits() ^ ((n & n.integer(2)) << 62)).from_bits();
    }
};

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

Val emit_noise(Val counter) {
    Val bits = (counter + counter.real(0x1p52)).bits();
    for (const HashRound& round : hash_rounds) {
        bits = bits * bits.integer(round.multiplier);
        bits = bits ^ (bits >> round.shift);
    }
    return ((bits >> 12) | counter.real(2).bits()).from_bits() - counter.real(3);
}

Val emit_arithmetic(Arithmetic operation, const std::vector<Val>& operands, Range range) {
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
        return Quadrant(a, largest).sine_after(0);
    case Arithmetic::cos:
        return Quadrant(a, largest).sine_after(1);
    case Arithmetic::tan: {
        const Quadrant quadrant(a, largest);
        return quadrant.sine_after(0) / quadrant.sine_after(1);
    }
    case Arithmetic::atan:
        return arc_tangent(a, largest);
    case Arithmetic::tanh:
        return hyperbolic_tangent(a);
    case Arithmetic::exp:
        return exponential(a);
    case Arithmetic::log:
        return logarithm(a);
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
