// Powers and the elementary functions, each the solution of its differential equation by feedback.
#include "series/series.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

/// The constant series `function(f(0))`.
Series at_zero(Coefficient (*function)(const Coefficient&), const Series& f) {
    return with_terms(f, 1, [function](const Series& known) { return function(known[0]); });
}

std::pair<Series, Series> sin_and_cos(const Series& f) {
    const Series slope = deriv(f);
    return fix2([&](const Series& s, const Series& c) {
        return std::pair(at_zero(sin, f) + integral(slope * c),
                         at_zero(cos, f) - integral(slope * s));
    });
}

/// By products alone, which ask the least of a base that is in a loop.
Series whole_power(const Series& base, std::int64_t exponent) {
    if (exponent <= 1) {
        return exponent == 0 ? 1 : base;
    }
    if (const std::size_t order = base.view().zeros;
        base.end() == order + 1 && base.known() > order) {
        const auto count = static_cast<std::size_t>(exponent);
        return delay(order > highest_power / count ? endless : order * count,
                     pow(base[order], exponent));
    }
    const Series root = whole_power(base, exponent / 2);
    return exponent % 2 == 0 ? root * root : root * root * base;
}

/// With f = x^order u, the power y of u has y' = exponent y u'/u.
Series any_power(const Series& f, std::size_t order, const Coefficient& exponent) {
    if (order == endless) {
        return pow(Coefficient(), exponent);
    }
    const Coefficient zeros = exponent * order;
    if (!zeros.is_integer() || zeros.sign() < 0) {
        throw SeriesError(fmt::format(
            "this power would start with x^({}), so it is not a power series", zeros.to_string()));
    }
    const Series u = drop(order, f);
    const Coefficient first = pow(u[0], exponent);
    return delay(
        zeros.is_small() ? static_cast<std::size_t>(zeros.small()) : endless,
        fix([&](const Series& y) { return first + integral(scale(exponent, deriv(u)) * y / u); }));
}

Series constant_power(const Series& base, const Coefficient& exponent) {
    if (exponent.is_small() && exponent.small() >= 0) {
        return whole_power(base, exponent.small());
    }
    if (exponent.is_small()) {
        return 1 / whole_power(base, -exponent.small());
    }
    return with_order(
        base, "the base of this power",
        [exponent](const Series& f, std::size_t order) { return any_power(f, order, exponent); });
}

} // namespace

Series pow(const Series& base, const Series& exponent) {
    return with_terms(exponent, 1, base, [](const Series& power, const Series& f) {
        return power.end() <= 1 ? constant_power(f, power[0]) : exp(power * log(f));
    });
}

Series sqrt(const Series& f) {
    return constant_power(f, Coefficient(1) / 2);
}

Series exp(const Series& f) {
    return fix([&](const Series& y) { return at_zero(exp, f) + integral(deriv(f) * y); });
}

Series log(const Series& f) {
    return at_zero(log, f) + integral(deriv(f) / f);
}

Series sin(const Series& f) {
    return sin_and_cos(f).first;
}

Series cos(const Series& f) {
    return sin_and_cos(f).second;
}

Series tan(const Series& f) {
    return fix([&](const Series& y) { return at_zero(tan, f) + integral(deriv(f) * (1 + y * y)); });
}

Series atan(const Series& f) {
    return at_zero(atan, f) + integral(deriv(f) / (1 + f * f));
}

Series tanh(const Series& f) {
    return fix(
        [&](const Series& y) { return at_zero(tanh, f) + integral(deriv(f) * (1 - y * y)); });
}

} // namespace rondo::series
