// Composition and reversion.
#include "series/operators/node.hpp"
#include "series/operators/substitution.hpp"

#include <fmt/core.h>

#include <cmath>

namespace rondo::series {
namespace {

/// By this term the operands have run long enough to show what they are.
constexpr std::size_t first_review = 16;
constexpr std::size_t review_growth = 8;

/// f(c x^step)
class Stretched final : public Node {
public:
    Stretched(const Series& f, Coefficient c, std::size_t step)
        : f_(hold(f)), c_(std::move(c)), step_(step) {}

private:
    Cell* advance() override {
        if (Cell* needed = ask(f_, (wanted() - 1) / step_ + 1)) {
            return needed;
        }
        if (f_.end() <= highest_power / step_) {
            end_at(f_.end() == 0 ? 0 : (f_.end() - 1) * step_ + 1);
        }
        fill(std::min(f_.known(), wanted()) * step_, [&](std::size_t n) {
            if (n % step_ != 0) {
                return Coefficient();
            }
            const Coefficient term = f_[n / step_] * power_;
            power_ = power_ * c_;
            return term;
        });
        return nullptr;
    }

    View f_;
    Coefficient c_;
    std::size_t step_;
    Coefficient power_ = 1;
};

/// Horner's rule in g^k, given g^0 to g^k: about 2 sqrt n products for n terms, and not n.
Series in_strides(const Series& f, const std::vector<View>& powers) {
    const std::size_t stride = powers.size() - 1;
    Series sum;
    for (std::size_t k = 0; k < std::min(stride, f.end()); ++k) {
        if (k >= f.known() || !f.view()[k].is_zero()) {
            sum = sum + Series(powers[k]) * head(drop(k, f));
        }
    }
    if (f.end() <= stride) {
        return sum;
    }
    return sum + Series(powers[stride]) * defer([rest = f.view().dropped(stride), powers] {
                     return in_strides(Series(rest), powers);
                 });
}

/// For about `count` terms of f.
Series by_powers(const Series& f, const Series& g, std::size_t count) {
    const auto stride = static_cast<std::size_t>(std::sqrt(std::min(count, f.end()))) + 1;
    std::vector<Series> powers{pow(g, 0), g};
    while (powers.size() <= stride) {
        powers.push_back(powers[powers.size() / 2] * powers[(powers.size() + 1) / 2]);
    }
    std::vector<View> views(powers.size());
    std::ranges::transform(powers, views.begin(), &Series::view);
    return in_strides(f, views);
}

/// f(g) for a g that starts with 0. It copies its terms from a plan, which it now and then reviews.
class Composition final : public Node {
public:
    Composition(const Series& f, const Series& g) : f_(hold(f)), g_(hold(g)) {}

    [[nodiscard]] Shape shape() const override {
        return is_substituted_ ? Shape{.kind = Shape::Kind::scaled, .a = plan_, .factor = 1}
                               : Shape{};
    }

private:
    Cell* advance() override {
        if (size() >= review_ && review()) {
            return nullptr;
        }
        if (Cell* needed = ask(plan_, std::min(wanted(), review_))) {
            return needed;
        }
        end_at(plan_.end());
        fill(plan_.known(), [&](std::size_t n) { return plan_[n]; });
        return nullptr;
    }

    /// True if this node has become another.
    bool review() {
        const Series f(f_);
        const Series g(g_);
        std::size_t order = g.view().zeros;
        while (order < std::min(g.known(), g.end()) && g.view()[order].is_zero()) {
            ++order;
        }
        if (order < g.known() && g.end() == order + 1) {
            become(make<Stretched>(f, g.view()[order], order));
            return true;
        }
        const std::optional<Series> quick =
            size() > 0 && may_substitute_ ? substitute(f, g) : std::nullopt;
        is_substituted_ = quick.has_value();
        review_ = is_substituted_ ? endless : std::max(first_review, size() * review_growth);
        plan_ = hold(quick ? *quick : by_powers(f, g, review_ / 2));
        return false;
    }

    /// The chain rule cannot see that parts of f cancel, so it may need a term of g too early.
    bool try_another_way() override {
        if (!is_substituted_) {
            return false;
        }
        is_substituted_ = may_substitute_ = false;
        review_ = 0;
        return true;
    }

    View f_;
    View g_;
    View plan_;
    std::size_t review_ = 0;
    bool is_substituted_ = false;
    bool may_substitute_ = true;
};

SeriesError undefined_composition() {
    return SeriesError(
        fmt::format("`compose f g` needs g to start with 0, or f to be a polynomial, and f has "
                    "not ended after {} terms",
                    longest_search),
        "every term would be an endless sum; `take n f` is a polynomial");
}

} // namespace

Series compose(const Series& f, const Series& g) {
    return with_terms(g, 1, f, [](const Series& inner, const Series& outer) {
        if (inner[0].is_zero()) {
            return make<Composition>(outer, inner);
        }
        return with_polynomial(outer, undefined_composition,
                               [point = inner.view()](const Series& polynomial) {
                                   return by_powers(polynomial, Series(point), endless);
                               });
    });
}

/// From f'(r) r' = 1.
Series revert(const Series& f) {
    const Series slope = with_terms(f, 2, [](const Series& known) {
        if (known[1].is_zero()) {
            throw SeriesError("`revert` needs a series whose term in `x` is not zero",
                              "without one the inverse has fractional powers");
        }
        return deriv(known);
    });
    return with_terms(f, 1, slope, [](const Series& known, const Series& derivative) {
        if (!known[0].is_zero()) {
            throw SeriesError("`revert` needs a series that starts with 0",
                              "`revert (f - head f)` is the inverse about that first term");
        }
        return fix([&](const Series& r) { return integral(1 / compose(derivative, r)); });
    });
}

} // namespace rondo::series
