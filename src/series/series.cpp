// The handle, and the nodes that give a series its structure: lists, knots and deferred choices.
#include "series/operators/node.hpp"

#include <fmt/core.h>

#include <chrono>

namespace rondo::series {
namespace {

class PolynomialNode final : public Node {
public:
    explicit PolynomialNode(std::vector<Coefficient> terms) {
        while (!terms.empty() && terms.back().is_zero()) {
            terms.pop_back();
        }
        for (Coefficient& term : terms) {
            push(std::move(term));
        }
        end_at(size());
    }

private:
    Cell* advance() override { return nullptr; }
};

class FromStream final : public Node {
public:
    explicit FromStream(Stream<Coefficient> terms) : rest_(std::move(terms)) {}

private:
    Cell* advance() override {
        if (!rest_.cell()->ready()) {
            return rest_.cell().get();
        }
        push(rest_.pop());
        return nullptr;
    }

    Stream<Coefficient> rest_;
};

/// Walks along the conses that follow it, so that a list of n terms does not fill n tables.
/// It borrows what follows them where it can.
class Cons final : public Node {
public:
    Cons(const Series& head, const Series& tail) : head_(hold(head)), tail_(hold(tail)) {}

    [[nodiscard]] Shape shape() const override { return {Shape::Kind::cons, head_, tail_}; }

private:
    Cell* advance() override {
        rest_.settle();
        const View rest = rest_.dropped(size() - walked_);
        auto* cell = rest == View{rest.node} ? dynamic_cast<Cons*>(rest.node) : nullptr;
        if (cell == nullptr) {
            if (Cell* needed = ask(rest_, wanted() - walked_)) {
                return needed;
            }
            end_at(moved(rest_.end(), static_cast<std::ptrdiff_t>(walked_)));
            const std::size_t known = moved(rest_.known(), static_cast<std::ptrdiff_t>(walked_));
            if (rest_.node->can_lend()) {
                borrow(known, rest_, walked_);
            } else {
                fill(known, [&](std::size_t n) { return rest_[n - walked_]; });
            }
            return nullptr;
        }
        if (Cell* needed = ask(cell->head_, 1); needed != nullptr || cell->head_.known() == 0) {
            return needed;
        }
        cell->tail_.settle();
        if (cell->tail_ == rest && cell->head_[0].is_zero()) { // `zeros = 0 : zeros`
            end_at(size());
            return nullptr;
        }
        push(cell->head_[0]);
        rest_ = cell->tail_;
        walked_ = size();
        end_at(moved(rest_.end(), static_cast<std::ptrdiff_t>(walked_)));
        return nullptr;
    }

    View head_;
    View tail_;
    View rest_{this}; // the terms from `walked_` on
    std::size_t walked_ = 0;
};

class Deferred final : public Node {
public:
    explicit Deferred(std::function<Series()> body) : body_(std::move(body)) {}

private:
    Cell* advance() override {
        become(body_());
        body_ = nullptr;
        return nullptr;
    }

    std::function<Series()> body_;
};

class WithTerms final : public Node {
public:
    WithTerms(const Series& f, std::size_t count, std::function<Series(const Series&)> body)
        : f_(hold(f)), count_(count), body_(std::move(body)) {}

private:
    Cell* advance() override {
        Cell* needed = ask(f_, count_);
        if (f_.known() >= count_) {
            become(body_(Series(f_)));
            body_ = nullptr;
        }
        return needed;
    }

    View f_;
    std::size_t count_;
    std::function<Series(const Series&)> body_;
};

class WithOrder final : public Node {
public:
    WithOrder(const Series& f, const char* role,
              std::function<Series(const Series&, std::size_t)> body)
        : f_(hold(f)), role_(role), body_(std::move(body)) {}

private:
    Cell* advance() override {
        if (Cell* needed = find_order(f_, order_, role_)) {
            return needed;
        }
        if (order_ >= f_.end() || order_ < f_.known()) {
            become(body_(Series(f_), order_ < f_.end() ? order_ : endless));
            body_ = nullptr;
        }
        return nullptr;
    }

    View f_;
    const char* role_;
    std::function<Series(const Series&, std::size_t)> body_;
    std::size_t order_ = 0;
};

class WithPolynomial final : public Node {
public:
    WithPolynomial(const Series& f, SeriesError (*refusal)(),
                   std::function<Series(const Series&)> body)
        : f_(hold(f)), refusal_(refusal), body_(std::move(body)) {}

private:
    Cell* advance() override {
        f_.settle();
        if (f_.end() != endless && f_.end() > most_terms) {
            throw SeriesError(fmt::format("this polynomial has over {} terms", most_terms));
        }
        if (Cell* needed = ask(f_, f_.end() != endless ? f_.end() : count_)) {
            return needed;
        }
        if (f_.known() >= f_.end()) {
            become(body_(Series(f_)));
            body_ = nullptr;
        } else if (f_.end() == endless && f_.known() >= count_) {
            if (count_ > longest_search) {
                throw refusal_();
            }
            count_ = std::min(2 * count_, longest_search + 1);
        }
        return nullptr;
    }

    View f_;
    SeriesError (*refusal_)();
    std::function<Series(const Series&)> body_;
    std::size_t count_ = 1;
};

} // namespace

Series::Series(const Coefficient& constant) : Series(polynomial({constant})) {}

Series::Series(const Stream<Coefficient>& terms) : Series(make<FromStream>(terms)) {}

Series::Series(const View& view) : arena_(view.node->arena_->shared_from_this()), view_(view) {}

Series Series::polynomial(std::vector<Coefficient> terms) {
    return make<PolynomialNode>(std::move(terms));
}

Series Series::x() {
    return delay(1, 1);
}

const View& Series::view() const {
    view_.settle();
    return view_;
}

void Series::compute(std::size_t count, CancelFlag cancel) const {
    Demand(cancel).reach(view_, count);
}

bool Series::try_compute(std::size_t count, CancelFlag cancel) const {
    try {
        Demand(cancel, false).reach(view_, count);
        return true;
    } catch (const UnproductiveSeries&) {
        return false;
    }
}

std::size_t Series::compute_more(std::size_t count, CancelFlag cancel) {
    using namespace std::chrono_literals;
    const std::size_t had = std::min(known(), count);
    const auto start = std::chrono::steady_clock::now();
    try {
        const std::size_t goal = std::min(had + batch_, count);
        Demand demand(cancel);
        demand.terms_to_follow = std::min(count - goal, most_terms);
        demand.reach(view_, goal);
    } catch (const Cancelled&) {
        throw;
    } catch (const std::runtime_error&) {
        batch_ = 1; // the terms before the faulty one still exist
        compute(std::min(had + 1, count), cancel);
        return std::min(known(), count);
    }
    const bool was_quick = std::chrono::steady_clock::now() - start < 100ms;
    batch_ = was_quick ? std::min(2 * batch_, most_terms) : (batch_ + 1) / 2;
    return std::min(known(), count);
}

Coefficient Series::operator[](std::size_t n) const {
    compute(n + 1);
    return view_[n];
}

std::vector<Coefficient> Series::take(std::size_t count) const {
    compute(count);
    std::vector<Coefficient> terms(count);
    for (std::size_t n = 0; n < count; ++n) {
        terms[n] = view_[n];
    }
    return terms;
}

Stream<Coefficient> Series::stream() const {
    return produce<Coefficient>(
        {}, [series = *this, n = std::size_t{0}](Cell& target, std::vector<CellRef>&) mutable {
            Coefficient term = series[n];
            ++n;
            return ValueCell<Coefficient>::yield(target, std::move(term));
        });
}

std::size_t Series::known() const {
    return view().known();
}

std::size_t Series::end() const {
    return view().end();
}

Series cons(const Series& head, const Series& tail) {
    return make<Cons>(head, tail);
}

Series drop(std::size_t count, const Series& f) {
    return Series(f.view().dropped(count));
}

Series delay(std::size_t count, const Series& f) {
    return Series(f.view().delayed(count));
}

Series head(const Series& f) {
    return truncate(1, f);
}

Unknown::Unknown()
    : Unknown([]() -> Series { throw SeriesError("a series is read before it is defined"); }) {}

Unknown::Unknown(std::function<Series()> body, std::optional<Label> label)
    : Series(defer(std::move(body), label)) {
    view().node->is_unknown = true;
}

void Unknown::define(const Series& value) const {
    view().node->become(value);
}

Series fix(const std::function<Series(const Series&)>& define) {
    const Unknown f;
    f.define(define(f));
    return Series(f.view());
}

std::pair<Series, Series>
fix2(const std::function<std::pair<Series, Series>(const Series&, const Series&)>& define) {
    const Unknown f;
    const Unknown g;
    const auto [first, second] = define(f, g);
    f.define(first);
    g.define(second);
    return {Series(f.view()), Series(g.view())};
}

Series defer(std::function<Series()> body, std::optional<Label> label) {
    Series deferred = make<Deferred>(std::move(body));
    deferred.view().node->label = label;
    return deferred;
}

Series with_terms(const Series& f, std::size_t count, std::function<Series(const Series&)> body) {
    return make<WithTerms>(f, count, std::move(body));
}

Series with_terms(const Series& f, std::size_t count, const Series& other,
                  std::function<Series(const Series&, const Series&)> body) {
    const View held = f.view().node->hold(other);
    return with_terms(f, count, [held, body = std::move(body)](const Series& known) {
        return body(known, Series(held));
    });
}

Series with_order(const Series& f, const char* role,
                  std::function<Series(const Series&, std::size_t)> body) {
    return make<WithOrder>(f, role, std::move(body));
}

Series with_polynomial(const Series& f, SeriesError (*refusal)(),
                       std::function<Series(const Series&)> body) {
    return make<WithPolynomial>(f, refusal, std::move(body));
}

} // namespace rondo::series
