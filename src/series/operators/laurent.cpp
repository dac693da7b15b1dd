#include "series/operators/laurent.hpp"

#include "series/operators/node.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

SeriesError endless_at_pole() {
    return Singularity(
        fmt::format("`compose f g` needs f to be a polynomial where g has a pole, and f has not "
                    "ended after {} terms",
                    longest_search),
        "the result would have negative powers without end");
}

Coefficient power_at(std::size_t index, std::size_t pole) {
    return Coefficient(index) - pole;
}

} // namespace

Pole::Pole(std::size_t more, std::optional<Label> expecting)
    : Singularity(
          fmt::format("this has a pole of order {} at 0, and a power series is needed", more),
          fmt::format("multiply it by `x{}`; negative powers can be added, multiplied and "
                      "divided, and printed in every format but `lines`",
                      more == 1 ? "" : fmt::format("^{}", more))),
      excess(more), expected_by(expecting) {}

std::size_t times(std::size_t power, std::size_t factor) {
    if (factor > 0 && power > highest_power / factor) {
        throw SeriesError(fmt::format("a power of `x` here is over {}", highest_power));
    }
    return power * factor;
}

Laurent operator+(const Laurent& f, const Laurent& g) {
    const std::size_t pole = std::max(f.pole, g.pole);
    return {cleared(f, {pole}) + cleared(g, {pole}), pole};
}

Laurent operator-(const Laurent& f, const Laurent& g) {
    const std::size_t pole = std::max(f.pole, g.pole);
    return {cleared(f, {pole}) - cleared(g, {pole}), pole};
}

Laurent operator*(const Laurent& f, const Laurent& g) {
    return {f.terms * g.terms, f.pole + g.pole};
}

Laurent deriv(const Laurent& f) {
    if (f.pole == 0) {
        return {deriv(f.terms)};
    }
    const auto rule = [pole = f.pole](std::size_t n, const Coefficient& term) {
        return term * power_at(n, pole);
    };
    return {map_with_index(f.terms, rule), f.pole + 1};
}

Laurent integral(const Laurent& f) {
    if (f.pole == 0) {
        return {integral(f.terms)};
    }
    const auto integrate = [pole = f.pole - 1](const Series& known) {
        if (!known[pole].is_zero()) {
            throw Singularity("this integral has a logarithm, from a term in 1/x");
        }
        return map_with_index(known, [pole](std::size_t n, const Coefficient& term) {
            return term / power_at(n, pole);
        });
    };
    return {with_terms(f.terms, f.pole, integrate), f.pole - 1};
}

Series cleared(const Laurent& f, Expected expected) {
    return f.pole <= expected.pole ? delay(expected.pole - f.pole, f.terms)
                                   : divide(f, {1}, expected);
}

Series compose(const Laurent& f, const Laurent& g, Expected expected) {
    if (g.pole == 0) {
        const Laurent above{compose(f.terms, g.terms)};
        return f.pole == 0 ? cleared(above, expected)
                           : divide(above, {pow(g.terms, f.pole)}, expected);
    }
    const View inner = f.terms.view().node->hold(g.terms);
    return with_polynomial(f.terms, endless_at_pole,
                           [inner, s = f.pole, t = g.pole, expected](const Series& polynomial) {
                               const Laurent point{Series(inner), t};
                               Laurent sum;
                               for (std::size_t n = polynomial.end(); n-- > 0;) {
                                   sum = sum * point + Laurent{polynomial[n]};
                               }
                               return divide(sum, {pow(point.terms, s), times(s, t)}, expected);
                           });
}

} // namespace rondo::series
