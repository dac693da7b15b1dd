// Aberth's iteration, which moves all the roots at once in n^2 steps a round. A companion matrix
// would take n^3, and in doubles cannot part the crowded poles of a low filter at all. So the
// polynomial is evaluated in doubles where its error bound allows, and in long floats elsewhere.
#include "series/numbers/roots.hpp"

#include <algorithm>
#include <numbers>

namespace rondo::series {
namespace {

using Complex = std::complex<double>;

constexpr double epsilon = 0x1p-52;
constexpr double tolerance = 1e-12;
constexpr int most_rounds = 2000;

/// Newton's correction p/p', and how far off rounding may have put it.
struct Correction {
    Complex step;
    double error = 0;
};

class Polynomial {
public:
    explicit Polynomial(std::span<const fmpz> coefficients) : exact_(coefficients) {
        for (const fmpz& coefficient : exact_) {
            widest_ = std::max(widest_, static_cast<slong>(fmpz_bits(&coefficient)));
        }
        for (const fmpz& coefficient : exact_) {
            slong exponent = 0;
            const double mantissa = fmpz_get_d_2exp(&exponent, &coefficient);
            rounded_.push_back(std::ldexp(mantissa, static_cast<int>(exponent - widest_)));
            log_sizes_.push_back(std::log2(std::fabs(mantissa)) + static_cast<double>(exponent));
        }
    }

    /// On circles whose radii are the slopes of the Newton polygon.
    [[nodiscard]] std::vector<Complex> guesses() const {
        const auto slope = [&](std::size_t from, std::size_t to) {
            return (log_sizes_[to] - log_sizes_[from]) / static_cast<double>(to - from);
        };
        std::vector<std::size_t> hull;
        for (std::size_t n = 0; n < exact_.size(); ++n) {
            if (exact_[n] != 0) {
                while (hull.size() > 1 &&
                       slope(hull[hull.size() - 2], hull.back()) <= slope(hull.back(), n)) {
                    hull.pop_back();
                }
                hull.push_back(n);
            }
        }
        std::vector<Complex> points;
        for (std::size_t side = 1; side < hull.size(); ++side) {
            const double radius =
                std::exp2(std::clamp(-slope(hull[side - 1], hull[side]), -500.0, 500.0));
            const std::size_t count = hull[side] - hull[side - 1];
            for (std::size_t n = 0; n < count; ++n) {
                const double turn = (static_cast<double>(n) + 0.37) / static_cast<double>(count) +
                                    0.618 * static_cast<double>(side);
                points.push_back(std::polar(radius, 2 * std::numbers::pi * turn));
            }
        }
        return points;
    }

    /// Outside the unit circle it works in 1/z, so that no power overflows.
    [[nodiscard]] Correction in_doubles(Complex z) const {
        const bool is_outside = std::norm(z) > 1;
        const Complex at = is_outside ? 1.0 / z : z;
        const double size = std::abs(at);
        const std::size_t degree = rounded_.size() - 1;
        Complex value;
        Complex slope;
        double bound = 0;
        for (std::size_t n = 0; n <= degree; ++n) {
            const double coefficient = rounded_[is_outside ? n : degree - n];
            slope = slope * at + value;
            value = value * at + coefficient;
            bound = bound * size + std::fabs(value.real()) + std::fabs(value.imag()) +
                    std::fabs(coefficient);
        }
        slope = is_outside ? at * (static_cast<double>(degree) * value - at * slope) : slope;
        return {value / slope, (4 * epsilon * bound + 1e-290) / std::abs(slope)};
    }

    [[nodiscard]] Correction in_long_floats(Complex z, mpfr_prec_t bits) const {
        std::array<Real, 7> room;
        for (Real& real : room) {
            mpfr_set_prec(real.get(), bits);
            mpfr_set_zero(real.get(), 1);
        }
        auto& [value_re, value_im, slope_re, slope_im, bound, s, t] = room;
        const auto turn = [z, s = s.get(), t = t.get()](mpfr_ptr re, mpfr_ptr im) {
            mpfr_mul_d(s, im, z.imag(), MPFR_RNDN);
            mpfr_mul_d(t, re, z.imag(), MPFR_RNDN);
            mpfr_mul_d(re, re, z.real(), MPFR_RNDN);
            mpfr_mul_d(im, im, z.real(), MPFR_RNDN);
            mpfr_sub(re, re, s, MPFR_RNDN);
            mpfr_add(im, im, t, MPFR_RNDN);
        };
        for (std::size_t n = exact_.size(); n-- > 0;) {
            turn(slope_re.get(), slope_im.get());
            mpfr_add(slope_re.get(), slope_re.get(), value_re.get(), MPFR_RNDN);
            mpfr_add(slope_im.get(), slope_im.get(), value_im.get(), MPFR_RNDN);
            turn(value_re.get(), value_im.get());
            fmpz_get_mpfr(s.get(), &exact_[n], MPFR_RNDN);
            mpfr_add(value_re.get(), value_re.get(), s.get(), MPFR_RNDN);
            mpfr_abs(s.get(), s.get(), MPFR_RNDN);
            mpfr_mul_d(bound.get(), bound.get(), std::abs(z), MPFR_RNDN);
            mpfr_add(bound.get(), bound.get(), s.get(), MPFR_RNDN);
        }
        mpfr_hypot(t.get(), slope_re.get(), slope_im.get(), MPFR_RNDN);
        mpfr_mul_2si(bound.get(), bound.get(), 16 - bits, MPFR_RNDN);
        const auto by_slope = [t = t.get()](Real& real) {
            mpfr_div(real.get(), real.get(), t, MPFR_RNDN);
            return mpfr_get_d(real.get(), MPFR_RNDN);
        };
        return {Complex(by_slope(value_re), by_slope(value_im)) /
                    Complex(by_slope(slope_re), by_slope(slope_im)),
                by_slope(bound)};
    }

private:
    std::span<const fmpz> exact_;
    slong widest_ = 0;
    std::vector<double> rounded_;
    std::vector<double> log_sizes_;
};

/// The sum of 1/(z - other), which keeps two guesses from running to one root.
Complex repulsion(Complex z, std::span<const Complex> others) {
    Complex sum;
    for (const Complex other : others) {
        const double norm = std::norm(z - other);
        sum += std::conj(z - other) * (norm > 0 ? 1 / norm : 0);
    }
    return sum;
}

/// The roots of a real polynomial are real, or come in conjugate pairs.
void make_symmetric(std::vector<Complex>& roots) {
    std::vector<Complex> tidied;
    for (const Complex root : roots) {
        if (std::fabs(root.imag()) <= tolerance * std::abs(root)) {
            tidied.emplace_back(root.real(), 0);
        } else if (root.imag() > 0) {
            const Complex upper(std::fabs(root.real()) < epsilon * root.imag() ? 0 : root.real(),
                                root.imag());
            tidied.insert(tidied.end(), {upper, std::conj(upper)});
        }
    }
    if (tidied.size() == roots.size()) {
        roots = std::move(tidied);
    }
}

} // namespace

std::vector<Complex> simple_roots(std::span<const fmpz> coefficients, CancelFlag cancel) {
    constexpr mpfr_prec_t first_long_bits = 192;
    constexpr mpfr_prec_t most_long_bits = 1 << 16;
    const Polynomial polynomial(coefficients);
    std::vector<Complex> roots = polynomial.guesses();
    std::vector<mpfr_prec_t> bits(roots.size()); // 0 for doubles
    std::vector<bool> is_found(roots.size());
    for (int round = 0; std::ranges::count(is_found, false) > 0; ++round) {
        if (round == most_rounds) {
            throw SeriesError("the roots could not be found");
        }
        for (std::size_t n = 0; n < roots.size(); ++n) {
            if (is_found[n]) {
                continue;
            }
            throw_if_raised(cancel);
            Complex& z = roots[n];
            const auto [step, error] =
                bits[n] == 0 ? polynomial.in_doubles(z) : polynomial.in_long_floats(z, bits[n]);
            const double size = std::abs(z);
            if (!(std::abs(step) > error) && !(error <= tolerance * size)) {
                bits[n] = std::clamp(2 * bits[n], first_long_bits, most_long_bits);
                continue;
            }
            is_found[n] = std::abs(step) <= std::max(error, 4 * epsilon * size);
            const Complex move = step / (1.0 - step * repulsion(z, roots));
            z -= std::isfinite(std::abs(move)) ? move : Complex(0, tolerance * size);
        }
    }
    make_symmetric(roots);
    return roots;
}

} // namespace rondo::series
