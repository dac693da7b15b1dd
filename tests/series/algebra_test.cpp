// The laws of the algebra on random series, long enough to reach every way of multiplying.
#include "series/pade.hpp"
#include "series/terms.hpp"

#include <catch2/catch.hpp>

#include <random>

using namespace rondo::series;
using rondo::test::terms;

namespace {

enum class Family : std::uint8_t { integers, fractions, factorials, sparse, polynomial, bivariate };

class Sampler {
public:
    explicit Sampler(unsigned seed) : random_(seed) {}

    /// One that starts with `first` and whose next term is not zero.
    Series series(Family family, const Coefficient& first) {
        std::vector<Coefficient> values{first, between(1, 3)};
        while (values.size() < (family == Family::polynomial ? 6U : 300U)) {
            values.push_back(term(family));
        }
        const Series f = Series::polynomial(values);
        return family == Family::factorials ? to_horner(f) : f;
    }
    Series series(Family family) { return delay(between(0U, 2U), series(family, between(1, 4))); }

private:
    template <class Integer> Integer between(Integer low, Integer high) {
        return low + static_cast<Integer>(random_() % static_cast<unsigned>(high - low + 1));
    }

    Coefficient term(Family family) {
        switch (family) {
        case Family::fractions:
        case Family::factorials:
            return Coefficient(between(-9, 9)) / between(1, 4);
        case Family::sparse:
            return between(0, 7) == 0 ? between(-9, 9) : 0;
        case Family::bivariate:
            return Coefficient::polynomial({between(-2, 2), Coefficient(between(-2, 2)) / 2});
        default:
            return between(-9, 9);
        }
    }

    std::mt19937 random_;
};

/// The first term in which they differ, or `count`.
std::size_t agreement(const Series& f, const Series& g, std::size_t count) {
    const std::vector<Coefficient> left = f.take(count);
    return static_cast<std::size_t>(std::ranges::mismatch(left, g.take(count)).in1 - left.begin());
}

Family any_family() {
    return GENERATE(Family::integers, Family::fractions, Family::factorials, Family::sparse,
                    Family::polynomial, Family::bivariate);
}

/// The same terms, with their equations hidden.
Series opaque(const Series& f, std::size_t count) {
    return Series(Series::polynomial(f.take(count)).stream());
}

} // namespace

TEST_CASE("a product is the sum that defines it, in either form") {
    const unsigned seed = GENERATE(1U, 2U);
    const Family first = any_family();
    const Family second = any_family();
    CAPTURE(seed, first, second);
    Sampler sampler(seed);
    const Series f = sampler.series(first);
    const Series g = sampler.series(second);
    constexpr std::size_t count = 140;
    const std::vector a = f.take(count);
    const std::vector b = g.take(count);
    std::vector<Coefficient> horner(count);
    std::vector<Coefficient> leibniz(count);
    for (std::size_t n = 0; n < count; ++n) {
        Coefficient ways = 1;
        for (std::size_t k = 0; k <= n; ways = ways * (n - k) / (k + 1), ++k) {
            horner[n] = horner[n] + a[k] * b[n - k];
            leibniz[n] = leibniz[n] + ways * a[k] * b[n - k];
        }
    }
    CHECK(agreement(f * g, Series::polynomial(horner), count) == count);
    CHECK(agreement(to_maclaurin(to_horner(f) * to_horner(g)), Series::polynomial(leibniz),
                    count) == count);
}

TEST_CASE("series form a ring with a derivation, and quotients undo products") {
    const unsigned seed = GENERATE(range(1U, 5U));
    const Family family = any_family();
    CAPTURE(seed, family);
    Sampler sampler(seed);
    const Series f = sampler.series(family);
    const Series g = sampler.series(family);
    const Series h = sampler.series(Family::fractions);
    const std::size_t n = family == Family::bivariate ? 40 : 150;
    CHECK(agreement(f * g, g * f, n) == n);
    CHECK(agreement(f * f, f * opaque(f, n), n) == n);
    CHECK(agreement((f * g) * h, f * (g * h), n) == n);
    CHECK(agreement(f * (g + h), f * g + f * h, n) == n);
    CHECK(agreement(f + -f, 0, n) == n);
    CHECK(agreement(f * g / g, f, n) == n);
    CHECK(agreement(deriv(f * g), deriv(f) * g + f * deriv(g), n) == n);
    CHECK(agreement(head(f) + integral(deriv(f)), f, n) == n);
}

TEST_CASE("functions and their inverses cancel") {
    const unsigned seed = GENERATE(range(1U, 4U));
    const Family family = any_family();
    CAPTURE(seed, family);
    Sampler sampler(seed);
    const Series f = sampler.series(family, 0);
    const Series x = Series::x();
    const std::size_t n = family == Family::bivariate ? 20 : 70;
    CHECK(agreement(compose(f, revert(f)), x, n) == n);
    CHECK(agreement(compose(revert(f), f), x, n) == n);
    CHECK(agreement(exp(log(1 + f)), 1 + f, n) == n);
    CHECK(agreement(tan(atan(f)), f, n) == n);
    CHECK(agreement(sin(f) * sin(f) + cos(f) * cos(f), 1, n) == n);
    CHECK(agreement(tanh(f) * (exp(2 * f) + 1), exp(2 * f) - 1, n) == n);
    CHECK(agreement(sqrt(f * f), f, n) == n);
    CHECK(agreement(pow(pow(8 + f, Coefficient(-2) / 3), -3), pow(8 + f, 2), n) == n);
}

TEST_CASE("composing by the chain rule agrees with composing term by term") {
    const Series x = Series::x();
    const std::vector<Series> outer{
        exp(x * x - x),
        tan(x) / (2 - sin(x)),
        log(cos(x)) + sqrt(4 + x),
        deriv(deriv(atan(x))),
        fix([](const Series& t) { return cons(1, t * t); }),
        fix([&](const Series& t) { return x + t * t; }),
        to_horner(fix([](const Series& c) { return cons(3, cons(1, drop(1, delay(2, 2)) - c)); })),
        compose(exp(x), sin(x)),
        sin(x) / x};
    const std::size_t which = GENERATE(range(0U, 9U));
    CAPTURE(which);
    const Series g = Sampler(7).series(Family::factorials, 0);
    const Series& f = outer.at(which);
    constexpr std::size_t n = 40;
    Series expected;
    for (std::size_t k = n; k-- > 0;) {
        expected = f[k] + g * expected;
    }
    CHECK(agreement(compose(f, g), expected, n) == n);
    CHECK(agreement(compose(opaque(f, n), g), expected, n) == n);
}

TEST_CASE("a Pade approximant agrees with its series as far as its degrees allow") {
    const unsigned seed = GENERATE(range(1U, 9U));
    const Series f = Sampler(seed).series(Family::factorials, 1);
    const Ratio ratio = pade(f, seed, 9 - seed);
    CHECK(ratio.numerator.size() <= seed + 1);
    CHECK(ratio.denominator.size() <= 10 - seed);
    CHECK(agreement(Series::polynomial(ratio.numerator) / Series::polynomial(ratio.denominator), f,
                    10) == 10);
    CHECK_THROWS_AS(pade(cos(Series::x()), 1, 1), SeriesError);
}

TEST_CASE("numbers stay exact where they are rational") {
    const auto number = Coefficient::parse;
    CHECK(number("2.5e-3").to_string() == "1/400");
    CHECK(pow(number("-27/8"), number("-2/3")).to_string() == "4/9");
    CHECK(pow(Coefficient(2), number("1/2")).to_string() == "1.4142135623730951");
    CHECK((Coefficient(INT64_MAX) + 1).to_string() == "9223372036854775808");
    CHECK(Coefficient::exactly(-0.375).to_string() == "-3/8");
    CHECK(pow(Coefficient(10), -400).to_float().to_string() == "1.0000000000000000e-400");
    CHECK_THROWS_AS(pow(Coefficient(3), number("1e10")), SeriesError);
    CHECK_THROWS_AS(number("1/0"), SeriesError);
    CHECK_THROWS_AS(number("one"), SeriesError);
}

TEST_CASE("floats that cancel are zero") {
    const Series t = 1 + Series::x();
    CHECK(terms(sin(t) * sin(t) + cos(t) * cos(t), 4) == "1.0 0 0 0");
    CHECK(terms(sin(Coefficient::pi() + Series::x()), 4) == "0 -1.0 0 0.16666666666666666");
}
