// What is computed and when: feedback, resuming, cancelling, and equations with no answer.
#include "series/terms.hpp"
#include "stream/combinators.hpp"

#include <catch2/catch.hpp>

using namespace rondo::series;
using Catch::Contains;
using rondo::test::terms;

namespace {

using Equation = std::function<Series(const Series&)>;

/// The same series, noting how many of its terms are read.
Series counted(const Series& f, std::size_t& count) {
    return map_terms(f, [&count](const Coefficient& term) {
        ++count;
        return term;
    });
}

Series ones() {
    return Series(rondo::repeat(Coefficient(1)));
}

} // namespace

TEST_CASE("the exponential is one line") {
    const Series exps = fix([](const Series& e) { return 1 + integral(e); });
    CHECK(terms(exps, 6) == "1 1 1/2 1/6 1/24 1/120");
    CHECK(exps.stream().tail().tail().head() == Coefficient(1) / 2);
}

TEST_CASE("an equation for the Catalan numbers runs however it is spelled") {
    const Series x = Series::x();
    const std::vector<Equation> spellings{
        [&](const Series& t) { return x + x * t * t / x; },
        [&](const Series& t) { return x + t * t; },
        [&](const Series& t) { return x / (1 - t); },
        [&](const Series& t) { return x * (1 / (1 - t)); },
        [&](const Series& t) { return pow(1 - t, -1) * x; },
        [&](const Series& t) { return exp(-log(1 - t)) * log(exp(x)); },
        [&](const Series& t) { return cons(0, compose(ones(), t)); },
        [&](const Series& t) { return x * pow(1 + drop(1, t) * x * drop(1, t), 1); }};
    const std::size_t which = GENERATE(range(0U, 8U));
    CAPTURE(which);
    const Series t = fix(spellings.at(which));
    CHECK(t[41].to_string() == "2622127042276492108820");
    CHECK(terms(t, 7) == "0 1 1 2 5 14 42");
}

TEST_CASE("no term is computed ahead of need in a feedback loop, or computed twice") {
    const Series x = Series::x();
    std::size_t inside = 0;
    std::size_t outside = 0;
    const Series weight = counted(ones(), outside);
    const std::vector<Equation> equations{
        [&](const Series& t) { return 1 + x * t * t * weight; },
        [&](const Series& t) { return 1 + integral(t * weight); },
        [&](const Series& t) { return cons(1, weight / (2 - t)); },
        [&](const Series& t) { return cons(1, compose(weight, x * t)); }};
    const std::size_t which = GENERATE(range(0U, 4U));
    CAPTURE(which);
    const Series t =
        fix([&](const Series& self) { return counted(equations[which](self), inside); });
    CHECK(inside == 0);
    for (const std::size_t count : {1U, 2U, 3U, 10U, 33U, 64U, 65U, 150U}) {
        t.compute(count);
        CHECK(inside == count);
        CHECK(outside == count - 1);
    }
}

TEST_CASE("a cancelled computation resumes from the terms in hand") {
    const std::size_t stop = GENERATE(5U, 64U, 100U);
    std::atomic<bool> cancel = false;
    std::size_t made = 0;
    const Series t = fix([&](const Series& self) {
        return map_terms(cons(1, self * self), [&](const Coefficient& term) {
            cancel = ++made == stop;
            return term;
        });
    });
    CHECK_THROWS_AS(t.compute(1'000'000, &cancel), Cancelled);
    CHECK(t.known() == stop);
    Coefficient catalan = 1;
    for (int n = 0; n < 200; ++n) {
        catalan = catalan * (4 * n + 2) / (n + 2);
    }
    CHECK(t[200] == catalan);
    CHECK(made == 201);
}

TEST_CASE("an equation that needs its own term is an error, each time that it is read") {
    const Series x = Series::x();
    const std::vector<Equation> equations{[](const Series& y) { return y; },
                                          [](const Series& y) { return y + 1; },
                                          [](const Series& y) { return 1 + y * y; },
                                          [](const Series& y) { return y * y; },
                                          [](const Series& y) { return deriv(y); },
                                          [](const Series& y) { return cons(1, drop(1, y)); },
                                          [&](const Series& y) { return x + y / 2; },
                                          [&](const Series& y) { return x / y; }};
    const std::size_t which = GENERATE(range(0U, 8U));
    CAPTURE(which);
    const Series y = fix(equations.at(which));
    CHECK_THROWS_AS(y.compute(5), UnproductiveSeries);
    CHECK_THROWS_AS(y.compute(5), UnproductiveSeries);
    CHECK(terms(1 / (1 - x), 3) == "1 1 1");
}

TEST_CASE("a list keeps the terms that it has read from a sum whose next one does not exist") {
    const Series faulty = fix([](const Series& y) { return y + 1; });
    const Series sum = Series::polynomial({1, 2}) + delay(2, faulty);
    const Series list = cons(6, cons(7, sum));
    CHECK(terms(list, 4) == "6 7 1 2");
    CHECK_THROWS_AS(sum.compute(3), UnproductiveSeries);
    CHECK(terms(list, 4) == "6 7 1 2");
    CHECK_THROWS_AS(list.compute(5), UnproductiveSeries);
}

TEST_CASE("a series that does not exist says why") {
    const Series x = Series::x();
    CHECK_THROWS_WITH((x / (x * x * sin(x)))[0], Contains("pole of order 2"));
    CHECK_THROWS_WITH((1 / (sin(x) - sin(x)))[0], Contains("first 1000 terms of the divisor"));
    CHECK_THROWS_WITH((x / (x - x))[0], Contains("division by zero"));
    CHECK_THROWS_WITH(compose(exp(x), 1 + x)[0], Contains("f to be a polynomial"));
    CHECK_THROWS_WITH(revert(x * x)[1], Contains("`revert` needs"));
    CHECK_THROWS_WITH(sqrt(x)[0], Contains("x^(1/2)"));
    CHECK_THROWS_WITH(sqrt(x - 1)[0], Contains("not real"));
    CHECK_THROWS_WITH(log(x)[0], Contains("no power series at 0"));
}

TEST_CASE("the terms before a faulty one still come") {
    Series f = Series::polynomial({1, 2, 3, 4, 5}) + delay(5, log(Series::x()));
    std::size_t count = 0;
    CHECK_THROWS_AS(
        [&] {
            for (;;) {
                count = f.compute_more(100);
            }
        }(),
        SeriesError);
    CHECK(count == 5);
}

TEST_CASE("long and deep series use no call stack, and endless depth is an error") {
    Series deep = Series::x();
    for (int n = 0; n < 40'000; ++n) {
        deep = deep + 1;
    }
    CHECK(terms(deep, 3) == "40000 1 0");

    const std::function<Series(int)> from = [&](int n) {
        return cons(n, defer([&from, n] { return from(n + 1); }));
    };
    CHECK(from(0)[200'000] == 200'000);

    const std::function<Series(int)> runaway = [&](int n) {
        return n + defer([&runaway, n] { return runaway(n + 1); });
    };
    CHECK_THROWS_WITH(runaway(0)[0], Contains("without giving a term"));
}
