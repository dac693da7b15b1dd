#include "series/operators/substitution.hpp"

#include "series/operators/node.hpp"

#include <map>
#include <tuple>

namespace rondo::series {
namespace {

using Kind = Shape::Kind;

constexpr std::size_t most_equations = 160;
constexpr std::size_t highest_order = 4;
constexpr std::size_t longest_polynomial = 12;

struct Unsuitable : std::exception {};

/// A derivative of a part of f.
struct Part {
    View terms;
    std::size_t order = 0;
    bool is_maclaurin = false; // how the terms are to be read

    [[nodiscard]] Part with(const View& other) const { return {other, order, is_maclaurin}; }
    [[nodiscard]] Part at_order(std::size_t other) const { return {terms, other, is_maclaurin}; }
};

class Substitution {
public:
    explicit Substitution(const Series& g) : g_(g), slope_(deriv(g)) {}

    /// The part, at g.
    Series of(Part part) {
        part.terms.settle();
        const auto [entry, is_new] = made_.try_emplace(
            {part.terms.node, part.terms.shift, part.terms.zeros, part.order, part.is_maclaurin});
        if (made_.size() > most_equations || part.order > highest_order) {
            throw Unsuitable();
        }
        if (is_new) {
            entry->second.define(rewrite(part));
        }
        return Series(entry->second.view());
    }

private:
    Series rewrite(const Part& part) {
        const View& terms = part.terms;
        if (terms.end() <= longest_polynomial && terms.known() >= terms.end()) {
            return polynomial(part);
        }
        if (terms.zeros > 0) {
            return prefixed({}, part.with(terms.dropped(1)));
        }
        if (terms.shift < 0) {
            if (!part.is_maclaurin) {
                throw Unsuitable(); // dividing by g would read ahead in it
            }
            return of(
                {View{terms.node}, part.order + static_cast<std::size_t>(-terms.shift), true});
        }
        Shape shape = terms.node->shape();
        switch (shape.kind) {
        case Kind::sum:
            return of(part.with(shape.a)) + of(part.with(shape.b));
        case Kind::difference:
            return of(part.with(shape.a)) - of(part.with(shape.b));
        case Kind::scaled:
            return scale(shape.factor, of(part.with(shape.a)));
        case Kind::cons:
            return prefixed(first_term(shape.a), part.with(shape.b));
        default:
            break;
        }
        if (part.is_maclaurin != (shape.kind == Kind::to_maclaurin)) {
            throw Unsuitable();
        }
        switch (shape.kind) {
        case Kind::to_maclaurin:
        case Kind::to_horner:
            return of({shape.a, part.order, !part.is_maclaurin});
        case Kind::derivative:
            return of({shape.a, part.order + 1});
        case Kind::integral:
            return integrated({}, part.with(shape.a));
        case Kind::product:
            return leibniz(shape.a, shape.b, part.order, 0);
        case Kind::quotient:
            if (first_term(shape.b).is_zero()) {
                throw Unsuitable();
            }
            return (of(part.with(shape.a)) - leibniz(shape.b, terms, part.order, 1)) /
                   of({shape.b});
        default:
            throw Unsuitable();
        }
    }

    static Coefficient first_term(View terms) {
        terms.settle();
        if (terms.known() == 0) {
            throw Unsuitable();
        }
        return terms[0];
    }

    Series polynomial(const Part& part) {
        Series sum;
        for (std::size_t n = part.terms.end(); n-- > part.order;) {
            Coefficient term = part.terms[n];
            for (std::size_t k = 1; k <= n; ++k) {
                const bool is_lowered = k > n - part.order;
                term = term * (is_lowered ? k : 1) / (part.is_maclaurin ? k : 1);
            }
            sum = term + sum * g_;
        }
        return sum;
    }

    /// A derivative of `first : rest`.
    Series prefixed(const Coefficient& first, const Part& rest) {
        if (rest.is_maclaurin) {
            return integrated(first, rest);
        }
        const Series lower =
            rest.order == 0 ? first : scale(rest.order, of(rest.at_order(rest.order - 1)));
        return lower + g_ * of(rest);
    }

    /// A derivative of `first + integral rest`.
    Series integrated(const Coefficient& first, const Part& rest) {
        return rest.order == 0 ? first + integral(slope_ * of(rest))
                               : of(rest.at_order(rest.order - 1));
    }

    /// The terms of Leibniz's rule for `a*b` in which `a` is differentiated `least` times or more.
    Series leibniz(const View& a, const View& b, std::size_t order, std::size_t least) {
        Series sum;
        Coefficient ways = 1;
        for (std::size_t k = 0; k <= order; ways = ways * (order - k) / (k + 1), ++k) {
            if (k >= least) {
                sum = sum + scale(ways, of({a, k}) * of({b, order - k}));
            }
        }
        return sum;
    }

    Series g_;
    Series slope_;
    std::map<std::tuple<Node*, std::ptrdiff_t, std::size_t, std::size_t, bool>, Unknown> made_;
};

} // namespace

std::optional<Series> substitute(const Series& f, const Series& g) {
    try {
        return Substitution(g).of({f.view()});
    } catch (const Unsuitable&) {
        return std::nullopt;
    }
}

} // namespace rondo::series
