// Formal power series whose terms are computed when they are asked for, and then kept.
//
//     const Series exps = fix([](const Series& e) { return 1 + integral(e); });
//     exps[20]; // 1/2432902008176640000
//
// The algebra is that of McIlroy, "Power Series, Power Serious", in Horner form: term n is the
// coefficient of x^n. Building an expression computes nothing; reading a term may throw
// SeriesError. Series that have met in an expression share their memory until the last of them
// goes, and belong to one thread at a time.
//
// No operand may have a pole. A product need not read one factor while the other is zero, so it
// may report a pole late, after some zeros. `SeriesProgram` carries poles through.
#pragma once

#include "series/coefficient.hpp"
#include "series/error.hpp"
#include "series/options.hpp"
#include "stream/stream.hpp"

#include <functional>
#include <limits>
#include <memory>

namespace rondo::series {

constexpr std::size_t endless = std::numeric_limits<std::size_t>::max();
/// How many terms are searched for the first that is not zero, or for the end of a polynomial.
constexpr std::size_t longest_search = 1000;
constexpr std::size_t highest_power = 1'000'000'000'000;

class Arena;
class Node;

/// A node's terms moved along, so that a tail or a product with x^k costs nothing. See node.hpp.
struct View {
    Node* node = nullptr;
    std::ptrdiff_t shift = 0; // term n is the node's term n - shift
    std::size_t zeros = 0;    // except for this many at the start

    /// Follows nodes that have become others.
    void settle();
    [[nodiscard]] View delayed(std::size_t count) const;
    [[nodiscard]] View dropped(std::size_t count) const;
    [[nodiscard]] std::size_t known() const;
    [[nodiscard]] std::size_t end() const;
    const Coefficient& operator[](std::size_t n) const;
    bool operator==(const View&) const = default;
};

class Series {
public:
    // NOLINTBEGIN(google-explicit-constructor): the number c is the series c, 0, 0, ...
    Series(const Coefficient& constant = {});
    template <std::integral Integer> Series(Integer constant) : Series(Coefficient(constant)) {}
    // NOLINTEND(google-explicit-constructor)
    explicit Series(const Stream<Coefficient>& terms);
    explicit Series(const View& view);

    static Series polynomial(std::vector<Coefficient> terms);
    static Series x();

    /// Computes whichever of the first `count` terms are not in hand.
    void compute(std::size_t count, CancelFlag cancel = nullptr) const;
    /// Computes toward `count` terms for a moment, so that they can be shown as they come. Gives
    /// how many of them are in hand: one more at least, or else it throws.
    std::size_t compute_more(std::size_t count, CancelFlag cancel = nullptr);
    /// For use while other terms are being computed: false if these would have to wait for them.
    [[nodiscard]] bool try_compute(std::size_t count, CancelFlag cancel = nullptr) const;
    Coefficient operator[](std::size_t n) const;
    [[nodiscard]] std::vector<Coefficient> take(std::size_t count) const;
    /// The stream keeps this series alive. So if a Series is made from it and meets this one in an
    /// expression, each owns the other and neither is freed. `map_terms` has no such cycle.
    [[nodiscard]] Stream<Coefficient> stream() const;

    /// How many terms are in hand: `endless` if that is all of a polynomial.
    [[nodiscard]] std::size_t known() const;
    /// Every term from here on is known to be zero. May fall as terms are computed.
    [[nodiscard]] std::size_t end() const;
    [[nodiscard]] const View& view() const;

private:
    std::shared_ptr<Arena> arena_;
    mutable View view_;
    std::size_t batch_ = 1;
};

// Structure

/// The first term of `head`, then the terms of `tail`.
Series cons(const Series& head, const Series& tail);
Series drop(std::size_t count, const Series& f);
/// x^count f
Series delay(std::size_t count, const Series& f);
/// The polynomial of the first `count` terms.
Series truncate(std::size_t count, const Series& f);
/// The constant series of the first term.
Series head(const Series& f);
/// Applies to each term a function that takes 0 to 0.
Series map_terms(const Series& f, std::function<Coefficient(const Coefficient&)> function);

// Recursion. A function below that captures a Series keeps its memory alive until it has run.

/// A series that can be used before its equation is given.
class Unknown : public Series {
public:
    Unknown();
    /// Its equation is `body()`, as in `defer`.
    explicit Unknown(std::function<Series()> body, std::optional<Label> label = {});
    /// Called once.
    void define(const Series& value) const;
};

/// The series `f` such that `f = define(f)`.
Series fix(const std::function<Series(const Series&)>& define);
std::pair<Series, Series>
fix2(const std::function<std::pair<Series, Series>(const Series&, const Series&)>& define);
/// `body()`, which runs when a term is first needed.
Series defer(std::function<Series()> body, std::optional<Label> label = {});
/// `body(f)`, which runs when a term is first needed, with `count` terms of `f` in hand.
Series with_terms(const Series& f, std::size_t count, std::function<Series(const Series&)> body);
/// `body(f, other)`, likewise. Nothing is asked of `other`.
Series with_terms(const Series& f, std::size_t count, const Series& other,
                  std::function<Series(const Series&, const Series&)> body);
/// `body(f, n)`, where term n is the first of `f` that is not zero, or n is `endless` if `f` is 0.
/// `role` names `f` in the error for a search that fails.
Series with_order(const Series& f, const char* role,
                  std::function<Series(const Series&, std::size_t)> body);
/// `body(f)`, with all of the polynomial `f` in hand. Throws `refusal()` if it finds no end.
Series with_polynomial(const Series& f, SeriesError (*refusal)(),
                       std::function<Series(const Series&)> body);

// Algebra

Series operator+(const Series& f, const Series& g);
Series operator-(const Series& f, const Series& g);
Series operator-(const Series& f);
Series operator*(const Series& f, const Series& g);
Series scale(const Coefficient& factor, const Series& f);
/// Cancels common leading zeros.
Series operator/(const Series& f, const Series& g);
Series pow(const Series& base, const Series& exponent);
/// f(g), where `g` starts with 0 or `f` is a polynomial.
Series compose(const Series& f, const Series& g);
/// The r such that f(r) = x.
Series revert(const Series& f);

// Calculus

Series deriv(const Series& f);
Series integral(const Series& f);
/// Term n times n!: the derivatives at 0.
Series to_maclaurin(const Series& f);
Series to_horner(const Series& derivatives);

Series sqrt(const Series& f);
Series exp(const Series& f);
Series log(const Series& f);
Series sin(const Series& f);
Series cos(const Series& f);
Series tan(const Series& f);
Series atan(const Series& f);
Series tanh(const Series& f);

} // namespace rondo::series
