// Laurent series: power series with finitely many negative powers before them.
//
// A product gives terms without reading one factor while the other is still zero, so the order of
// each pole must be known before any term is. An operation that may make a pole is therefore told
// what order to expect, and throws `Pole` if it finds a higher one. See poles.hpp.
#pragma once

#include "series/series.hpp"

namespace rondo::series {

/// The result is no power series, and it is not known how low its powers go.
class Singularity : public SeriesError {
public:
    using SeriesError::SeriesError;
};

/// A recursion that gives no term.
class Runaway : public SeriesError {
public:
    using SeriesError::SeriesError;
};

/// The highest order of pole that a result is taken to have, and who takes it so.
struct Expected {
    std::size_t pole = 0;
    std::optional<Label> by{};   // none if only a power series will do
    const char* place = nullptr; // in a text, so the same at every step of a recursion
};

class Pole : public Singularity {
public:
    Pole(std::size_t more, std::optional<Label> expecting);

    std::size_t excess; // over the order that was expected
    std::optional<Label> expected_by;
};

/// Who expected too low an order of pole, if that is the fault.
inline std::optional<Label> expecting(const SeriesError& error) {
    const auto* pole = dynamic_cast<const Pole*>(&error);
    return pole != nullptr ? pole->expected_by : std::nullopt;
}

/// `terms`/x^pole
struct Laurent {
    Series terms;
    std::size_t pole = 0;
};

Laurent operator+(const Laurent& f, const Laurent& g);
Laurent operator-(const Laurent& f, const Laurent& g);
Laurent operator*(const Laurent& f, const Laurent& g);
Laurent deriv(const Laurent& f);
Laurent integral(const Laurent& f);

// Each of these gives its result times x^expected.pole, which is a power series.

Series cleared(const Laurent& f, Expected expected);
Series divide(const Laurent& f, const Laurent& g, Expected expected);
Series pow(const Laurent& base, const Laurent& exponent, Expected expected);
Series compose(const Laurent& f, const Laurent& g, Expected expected);

/// The product of two powers of x. Throws if it is too high.
std::size_t times(std::size_t power, std::size_t factor);
/// Term n is `rule(n, f[n])`. The rule takes 0 to 0.
Series map_with_index(const Series& f,
                      std::function<Coefficient(std::size_t, const Coefficient&)> rule);

} // namespace rondo::series
