#include "stream/fix.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <functional>

using namespace rondo;

namespace {

Stream<int> from(int first) {
    return iterate([](int n) { return n + 1; }, first);
}

Stream<int> sieve(const Stream<int>& candidates) {
    return decon(candidates, [](int prime, const Stream<int>& rest) {
        return cons(prime, sieve(filter([prime](int n) { return n % prime != 0; }, rest)));
    });
}

Stream<int> breed(const Stream<int>& rabbits) {
    return decon(rabbits, [](int adult, const Stream<int>& rest) {
        return adult == 1 ? cons(1, cons(0, breed(rest))) : cons(1, breed(rest));
    });
}

} // namespace

TEST_CASE("the sieve gives the primes") {
    const auto primes = take(1000, sieve(from(2)));
    CHECK(primes[4] == 11);
    CHECK(primes.back() == 7919);
}

TEST_CASE("the rabbit sequence follows the golden ratio") {
    auto rabbits = fix<int>([](const Stream<int>& self) {
        return cons(1, decon(breed(self), [](int, const Stream<int>& rest) { return rest; }));
    });
    const double ratio = (std::sqrt(5.0) - 1) / 2;
    for (int n = 1; n < 1000; ++n) {
        REQUIRE(rabbits.pop() == std::floor((n + 1) * ratio) - std::floor(n * ratio));
    }
}

TEST_CASE("the two-term recurrence is a sinusoid") {
    const double h = 0.05;
    const auto y = fix<double>([h](const Stream<double>& self) {
        const auto step = [h](double now, double before) { return 2 * std::cos(h) * now - before; };
        return cons(std::sin(h), zip_with(step, self, cons(0, self)));
    });
    int n = 0;
    for (const double sample : y) {
        REQUIRE(sample == Approx(std::sin(++n * h)).margin(1e-10));
        if (n == 1000) {
            break;
        }
    }
}

TEST_CASE("fix2 and decon2 tie two streams") {
    const auto [a, b] = fix2<int>([](const Stream<int>& as, const Stream<int>& bs) {
        return std::pair(cons(0, bs), cons(1, zip_with(std::plus<>(), as, bs)));
    });
    CHECK(take(7, a) == std::vector{0, 1, 1, 2, 3, 5, 8});
    const auto both =
        decon2(a, b, [](int x, const auto&, int y, const auto&) { return cons(x, repeat(y)); });
    CHECK(take(3, both) == std::vector{0, 1, 1});
}

TEST_CASE("each cell is computed once and none ahead of need") {
    int calls = 0;
    const auto counted = map([&calls](int n) { return n + ++calls; }, from(0));
    CHECK(calls == 0);
    CHECK(take(5, counted) == take(5, counted));
    CHECK(calls == 5);
}

TEST_CASE("a stream that needs its own head throws each time") {
    const auto loop = fix<int>([](const Stream<int>& self) { return map(std::negate<>(), self); });
    CHECK_THROWS_AS(loop.head(), Unproductive);
    CHECK_THROWS_AS(loop.head(), Unproductive);
}

TEST_CASE("a recursive stream drops its past and does not leak") {
    const auto token = std::make_shared<int>();
    {
        auto tokens =
            fix<std::shared_ptr<int>>([&](const auto& self) { return cons(token, self); });
        for (int n = 0; n < 10000; ++n) {
            tokens.pop();
        }
        CHECK(token.use_count() < 5);
    }
    CHECK(token.use_count() == 1);
}

TEST_CASE("long and deep streams are forced and freed without recursion") {
    const auto kept = from(0);
    CHECK(filter([](int n) { return n >= 10'000'000; }, kept).head() == 10'000'000);
    auto deep = from(0);
    for (int n = 0; n < 1'000'000; ++n) {
        deep = map([](int value) { return value + 1; }, deep);
    }
    CHECK(deep.head() == 1'000'000);
}
