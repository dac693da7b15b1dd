// Products and quotients. Each first finds the leading zeros of its operands, since a term of one
// is not needed while the other is still zero: that is what lets `t = 1 + x*t^2` run.
#include "series/operators/convolution.hpp"
#include "series/operators/laurent.hpp"
#include "series/operators/node.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

/// An operand, and how many of its leading terms are known to be zero.
struct Operand {
    View terms;
    std::size_t order = 0;

    [[nodiscard]] bool is_zero() const { return order >= terms.end(); }
    [[nodiscard]] bool has_started() const { return !terms[order].is_zero(); }
    [[nodiscard]] bool is_monomial() const { return has_started() && terms.end() == order + 1; }
    [[nodiscard]] Convolution::Factor from(std::size_t n) const { return {terms.dropped(n), n}; }
    /// Counted from the first that is not zero.
    [[nodiscard]] std::size_t known() const { return terms.dropped(order).known(); }
};

std::size_t plus(std::size_t count, std::size_t more) {
    return moved(count, static_cast<std::ptrdiff_t>(more));
}

class Product final : public Node {
public:
    Product(const Series& f, const Series& g) : f_{hold(f)}, g_{hold(g)} {}

    [[nodiscard]] Shape shape() const override {
        return {Shape::Kind::product, f_.terms, g_.terms};
    }

private:
    Cell* advance() override {
        for (const auto& [one, other] : {std::pair(&f_, &g_), std::pair(&g_, &f_)}) {
            other->terms.settle();
            other->order = std::max(other->order, other->terms.zeros);
            const std::size_t limit = wanted() - std::min(wanted(), other->order);
            if (Cell* needed = skip_zeros(one->terms, one->order, limit)) {
                return needed;
            }
            if (one->is_zero() || one->is_monomial()) {
                become(delay(one->order, scale(one->terms[one->order], Series(other->terms))));
                return nullptr;
            }
        }
        const std::size_t order = f_.order + g_.order;
        fill(order, [](std::size_t) { return 0; });
        if (size() >= wanted() || !f_.has_started() || !g_.has_started()) {
            return nullptr;
        }
        for (Operand* operand : {&f_, &g_}) {
            if (Cell* needed = ask(operand->terms, wanted() - order + operand->order)) {
                return needed;
            }
        }
        if (f_.terms.end() != endless && g_.terms.end() != endless) {
            end_at(f_.terms.end() + g_.terms.end() - 1);
        }
        fill(plus(std::min(f_.known(), g_.known()), order), [&](std::size_t n) {
            return sums_.term(n - order, f_.from(f_.order), g_.from(g_.order), cancel_flag());
        });
        return nullptr;
    }

    Operand f_;
    Operand g_;
    Convolution sums_;
};

/// Long division: q[n] = (f[n] - the sum of g[k] q[n - k] from k = 1) / g[0].
class Quotient final : public Node {
public:
    Quotient(const Series& f, const Series& g, Expected expected)
        : f_{hold(f)}, g_{hold(g)}, expected_(expected) {}

    [[nodiscard]] Shape shape() const override {
        return {Shape::Kind::quotient, f_.terms, g_.terms};
    }

private:
    [[nodiscard]] bool likely_starts_with_zero() const override { return f_.order > g_.order; }

    [[nodiscard]] const char* awaits_lead_at() const override {
        return g_.has_started() ? nullptr : expected_.place;
    }

    /// In `c k = 1 + x/c (k + 1)` every divisor waits for the next. Far down, one is presumed to
    /// start sooner than its dividend, as those above it then turn out to.
    Cell* presume_zeros() {
        const std::size_t order = 2 * wanted() - 1;
        Cell* needed = skip_zeros(f_.terms, f_.order, order);
        if (f_.order >= order) {
            fill(wanted(), [](std::size_t) { return 0; });
        }
        return needed;
    }

    Cell* advance() override {
        if (awaits_endless_lead()) {
            if (Cell* needed = presume_zeros(); needed != nullptr || size() >= wanted()) {
                return needed;
            }
        }
        if (Cell* needed = find_order(g_.terms, g_.order, "the divisor")) {
            return needed;
        }
        if (g_.is_zero()) {
            throw Singularity("division by zero");
        }
        const std::size_t limit = g_.order + (g_.has_started() ? wanted() : 1);
        if (Cell* needed = skip_zeros(f_.terms, f_.order, limit)) {
            return needed;
        }
        if (!g_.has_started()) {
            return nullptr;
        }
        if (f_.is_zero()) {
            become(0);
        } else if (f_.order >= g_.order + (has_divided_ ? 0 : size())) {
            has_divided_ = true;
            return divide();
        } else if (f_.has_started() && size() > 0) {
            throw Singularity(fmt::format("this continued fraction changes its pattern more than "
                                          "{} levels down, so its earlier terms may be wrong",
                                          deepest_lead));
        } else if (f_.has_started()) {
            throw Pole(g_.order - f_.order, expected_.by);
        }
        return nullptr;
    }

    Cell* divide() {
        const Coefficient lead = g_.terms[g_.order];
        if (g_.is_monomial() && lead.kind() != Coefficient::Kind::polynomial) {
            become(scale(1 / lead, drop(g_.order, Series(f_.terms))));
            return nullptr;
        }
        const std::size_t order = f_.order - g_.order;
        fill(order, [](std::size_t) { return 0; });
        if (size() >= wanted() || !f_.has_started()) {
            return nullptr;
        }
        for (Operand* operand : {&f_, &g_}) {
            if (Cell* needed = ask(operand->terms, wanted() - order + operand->order)) {
                return needed;
            }
        }
        const Operand quotient{View{this}, order};
        fill(plus(std::min(f_.known(), g_.known()), order), [&](std::size_t n) {
            const Coefficient& dividend = f_.terms[n + g_.order];
            return (n == order ? dividend
                               : dividend - sums_.term(n - order - 1, g_.from(g_.order + 1),
                                                       quotient.from(order), cancel_flag())) /
                   lead;
        });
        notice_exact_division();
        return nullptr;
    }

    /// A quotient of polynomials is one too if it is zero long enough to leave no remainder.
    void notice_exact_division() {
        const std::size_t dividend = f_.terms.end();
        if (dividend == endless || g_.terms.end() > dividend || size() + g_.order < dividend) {
            return;
        }
        const View quotient{this};
        const std::size_t end = dividend - g_.terms.end() + 1;
        for (std::size_t n = end; n < size(); ++n) {
            if (!quotient[n].is_zero()) {
                return;
            }
        }
        end_at(end);
    }

    Operand f_;
    Operand g_;
    Expected expected_;
    Convolution sums_;
    bool has_divided_ = false; // until then, any terms are presumed ones
};

} // namespace

Series operator*(const Series& f, const Series& g) {
    return make<Product>(f, g);
}

Series operator/(const Series& f, const Series& g) {
    return divide({f}, {g}, {});
}

Series divide(const Laurent& f, const Laurent& g, Expected expected) {
    const std::size_t above = expected.pole + g.pole;
    const std::size_t common = std::min(above, f.pole);
    return make<Quotient>(delay(above - common, f.terms), delay(f.pole - common, g.terms),
                          expected);
}

} // namespace rondo::series
