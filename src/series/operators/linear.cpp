// The operators whose every term comes from one term of each operand.
#include "series/operators/laurent.hpp"
#include "series/operators/node.hpp"

namespace rondo::series {
namespace {

using Kind = Shape::Kind;

class Sum final : public Node {
public:
    Sum(Kind kind, const Series& f, const Series& g) : kind_(kind), f_(hold(f)), g_(hold(g)) {}

    [[nodiscard]] Shape shape() const override { return {kind_, f_, g_}; }
    [[nodiscard]] bool can_lend() const override { return true; }

private:
    Cell* advance() override {
        for (View* operand : {&f_, &g_}) {
            if (Cell* needed = ask(*operand, wanted())) {
                return needed;
            }
        }
        end_at(std::max(f_.end(), g_.end()));
        const std::size_t count = std::min(f_.known(), g_.known());
        if (kind_ == Kind::sum) {
            fill(count, [&](std::size_t n) { return f_[n] + g_[n]; });
        } else {
            fill(count, [&](std::size_t n) { return f_[n] - g_[n]; });
        }
        return nullptr;
    }

    Kind kind_;
    View f_;
    View g_;
};

/// Term n is `rule(n, t)`, where t is term n - `shift` of the operand. The rule takes 0 to 0.
template <class Rule> class Termwise final : public Node {
public:
    Termwise(const Series& f, Shape shape, std::ptrdiff_t shift, std::size_t end, Rule rule)
        : shape_(std::move(shape)), rule_(std::move(rule)) {
        shape_.a = hold(f);
        read_ = shift < 0 ? shape_.a.dropped(static_cast<std::size_t>(-shift))
                          : shape_.a.delayed(static_cast<std::size_t>(shift));
        end_at(end);
    }

    [[nodiscard]] Shape shape() const override { return shape_; }
    [[nodiscard]] bool can_lend() const override { return true; }

private:
    Cell* advance() override {
        if (Cell* needed = ask(read_, wanted())) {
            return needed;
        }
        end_at(read_.end());
        fill(read_.known(),
             [&](std::size_t n) { return read_[n].is_zero() ? 0 : rule_(n, read_[n]); });
        return nullptr;
    }

    Shape shape_;
    View read_;
    Rule rule_;
};

template <class Rule>
Series termwise(const Series& f, Shape shape, Rule rule, std::ptrdiff_t shift = 0,
                std::size_t end = endless) {
    return make<Termwise<Rule>>(f, std::move(shape), shift, end, std::move(rule));
}

/// n!, for an n that never falls.
class Factorial {
public:
    const Coefficient& operator()(std::size_t n) {
        for (; reached_ < n; ++reached_) {
            value_ = value_ * (reached_ + 1);
        }
        return value_;
    }

private:
    std::size_t reached_ = 0;
    Coefficient value_ = 1;
};

/// The operand of `f`, if `f` is wholly a node of this kind.
std::optional<Series> undone(const Series& f, Kind kind) {
    const Shape shape = f.view().node->shape();
    return shape.kind == kind && f.view() == View{f.view().node} ? std::optional(Series(shape.a))
                                                                 : std::nullopt;
}

} // namespace

Series operator+(const Series& f, const Series& g) {
    return make<Sum>(Kind::sum, f, g);
}

Series operator-(const Series& f, const Series& g) {
    return make<Sum>(Kind::difference, f, g);
}

Series operator-(const Series& f) {
    return scale(-1, f);
}

Series scale(const Coefficient& factor, const Series& f) {
    if (factor.is_zero() || factor == 1) {
        return factor.is_zero() ? 0 : f;
    }
    const std::size_t zeros = f.view().zeros;
    return delay(
        zeros, termwise(drop(zeros, f), {.kind = Kind::scaled, .factor = factor},
                        [factor](std::size_t, const Coefficient& term) { return factor * term; }));
}

Series truncate(std::size_t count, const Series& f) {
    return termwise(f, {}, [](std::size_t, const Coefficient& term) { return term; }, 0, count);
}

Series map_terms(const Series& f, std::function<Coefficient(const Coefficient&)> function) {
    return termwise(f, {}, [function = std::move(function)](std::size_t, const Coefficient& term) {
        return function(term);
    });
}

Series map_with_index(const Series& f,
                      std::function<Coefficient(std::size_t, const Coefficient&)> rule) {
    return termwise(f, {}, std::move(rule));
}

Series deriv(const Series& f) {
    return termwise(
        f, {Kind::derivative},
        [](std::size_t n, const Coefficient& term) { return term * (n + 1); }, -1);
}

Series integral(const Series& f) {
    return termwise(
        f, {Kind::integral}, [](std::size_t n, const Coefficient& term) { return term / n; }, 1);
}

Series to_maclaurin(const Series& f) {
    if (const std::optional<Series> derivatives = undone(f, Kind::to_horner)) {
        return *derivatives;
    }
    return termwise(f, {Kind::to_maclaurin},
                    [factorial = Factorial()](std::size_t n, const Coefficient& term) mutable {
                        return term * factorial(n);
                    });
}

Series to_horner(const Series& derivatives) {
    if (const std::optional<Series> f = undone(derivatives, Kind::to_maclaurin)) {
        return *f;
    }
    return termwise(derivatives, {Kind::to_horner},
                    [factorial = Factorial()](std::size_t n, const Coefficient& term) mutable {
                        return term / factorial(n);
                    });
}

} // namespace rondo::series
