// Powers and the elementary functions, each the solution of its differential equation by feedback.
#include "series/operators/laurent.hpp"
#include "series/operators/node.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

/// The constant series `function(f(0))`.
Series at_zero(Coefficient (*function)(const Coefficient&), const Series& f) {
    return with_terms(f, 1, [function](const Series& known) { return function(known[0]); });
}

/// The y with y(0) = `first` and y' = `slope(y)`. `fix` would let its first term be presumed zero.
Series solve(const Series& first, const std::function<Series(const Series&)>& slope) {
    const Series y = defer({});
    y.view().node->become(first + integral(slope(y)));
    return Series(y.view());
}

std::pair<Series, Series> sin_and_cos(const Series& f) {
    const Series slope = deriv(f);
    Series cosine;
    const Series sine = solve(at_zero(sin, f), [&](const Series& y) {
        cosine = at_zero(cos, f) - integral(slope * y);
        return slope * cosine;
    });
    return {sine, cosine};
}

/// By products alone, which ask the least of a base that is in a loop.
Series whole_power(const Series& base, std::int64_t exponent) {
    if (exponent <= 1) {
        return exponent == 0 ? 1 : base;
    }
    if (const std::size_t order = base.view().zeros;
        base.end() == order + 1 && base.known() > order) {
        return delay(times(order, static_cast<std::size_t>(exponent)), pow(base[order], exponent));
    }
    const Series root = whole_power(base, exponent / 2);
    return exponent % 2 == 0 ? root * root : root * root * base;
}

/// With f = x^k u, the power y of u has y' = exponent y u'/u.
Series any_power(const Laurent& f, std::size_t order, const Coefficient& exponent,
                 Expected expected) {
    if (order == endless) {
        return pow(Coefficient(), exponent);
    }
    const Coefficient lowest = exponent * (Coefficient(order) - f.pole);
    if (!lowest.is_integer()) {
        throw Singularity(fmt::format(
            "this power would start with x^({}), so it is not a power series", lowest.to_string()));
    }
    const std::size_t shift =
        times(lowest.is_small() ? static_cast<std::size_t>(std::abs(lowest.small())) : endless, 1);
    const Series u = drop(order, f.terms);
    const Coefficient first = pow(u[0], exponent);
    const Series y = fix(
        [&](const Series& self) { return first + integral(scale(exponent, deriv(u)) * self / u); });
    return cleared(lowest.sign() < 0 ? Laurent{y, shift} : Laurent{delay(shift, y)}, expected);
}

Series constant_power(const Laurent& base, const Coefficient& exponent, Expected expected) {
    if (exponent.is_small()) {
        const std::int64_t count = std::abs(exponent.small());
        const Laurent power{whole_power(base.terms, count),
                            times(base.pole, static_cast<std::size_t>(count))};
        return exponent.small() >= 0 ? cleared(power, expected) : divide({1}, power, expected);
    }
    return with_order(base.terms, "the base of this power",
                      [pole = base.pole, exponent, expected](const Series& f, std::size_t order) {
                          return any_power({f, pole}, order, exponent, expected);
                      });
}

/// A constant exponent takes any base, and another gives exp(exponent log base). So the exponent is
/// read first, unless it waits for this very power, as in `a = (1 + x)^a`.
class Power final : public Node {
public:
    Power(const Laurent& base, const Series& exponent, Expected expected)
        : base_(hold(base.terms)), exponent_(hold(exponent)), pole_(base.pole),
          expected_(expected) {}

private:
    [[nodiscard]] const char* awaits_lead_at() const override {
        return exponent_.known() > 0 ? nullptr : expected_.place;
    }

    Cell* advance() override {
        exponent_.settle();
        if (Cell* needed = ask(awaits_endless_lead() ? base_ : exponent_, 1)) {
            return needed;
        }
        if (exponent_.known() > 0 && exponent_.end() <= 1) {
            become(constant_power({Series(base_), pole_}, exponent_[0], expected_));
            return nullptr;
        }
        const bool starts_with_one = exponent_.known() > 0 && exponent_[0].is_zero();
        if (Cell* needed = starts_with_one ? nullptr : ask(base_, 1)) {
            return needed;
        }
        if (base_.known() == 0 && exponent_.known() == 0) {
            return nullptr;
        }
        // A base with no logarithm needs a constant exponent, which `2 + x - x` is too.
        const Coefficient& first = base_[0];
        if (base_.known() > 0 &&
            (pole_ > 0 || first.kind() == Coefficient::Kind::polynomial || first.sign() <= 0)) {
            const std::size_t count = std::clamp<std::size_t>(exponent_.end(), 1, longest_search);
            if (Cell* needed = ask(exponent_, exponent_.end() == endless ? 1 : count)) {
                return needed;
            }
            if (exponent_.known() == 0) {
                return nullptr;
            }
            if (is_constant()) {
                become(constant_power({Series(base_), pole_}, exponent_[0], expected_));
                return nullptr;
            }
        }
        const Series logarithm = log(cleared({Series(base_), pole_}, {}));
        const Series exponent(exponent_); // a product reads its left factor first
        become(cleared({exp(starts_with_one ? exponent * logarithm : logarithm * exponent)},
                       expected_));
        return nullptr;
    }

    [[nodiscard]] bool is_constant() const {
        for (std::size_t n = 1; n < exponent_.end(); ++n) {
            if (n >= exponent_.known() || !exponent_[n].is_zero()) {
                return false;
            }
        }
        return true;
    }

    View base_;
    View exponent_;
    std::size_t pole_;
    Expected expected_;
};

Coefficient log_of_first_term(const Coefficient& term) {
    try {
        return log(term);
    } catch (const SeriesError& error) {
        throw Singularity(error.what(), error.hint);
    }
}

} // namespace

Series pow(const Laurent& base, const Laurent& exponent, Expected expected) {
    if (exponent.pole == 0) {
        return make<Power>(base, exponent.terms, expected);
    }
    return cleared({exp(cleared(exponent * Laurent{log(cleared(base, {}))}, {}))}, expected);
}

Series pow(const Series& base, const Series& exponent) {
    return pow({base}, {exponent}, {});
}

Series sqrt(const Series& f) {
    return constant_power({f}, Coefficient(1) / 2, {});
}

Series exp(const Series& f) {
    return solve(at_zero(exp, f), [&](const Series& y) { return deriv(f) * y; });
}

Series log(const Series& f) {
    return at_zero(log_of_first_term, f) + integral(deriv(f) / f);
}

Series sin(const Series& f) {
    return sin_and_cos(f).first;
}

Series cos(const Series& f) {
    return sin_and_cos(f).second;
}

Series tan(const Series& f) {
    return solve(at_zero(tan, f), [&](const Series& y) { return deriv(f) * (1 + y * y); });
}

Series atan(const Series& f) {
    return at_zero(atan, f) + integral(deriv(f) / (1 + f * f));
}

Series tanh(const Series& f) {
    return solve(at_zero(tanh, f), [&](const Series& y) { return deriv(f) * (1 - y * y); });
}

} // namespace rondo::series
