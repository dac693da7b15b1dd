// Streams defined in terms of themselves.
//
// Such a stream is a cycle of owners, which counting alone would never free. The caller therefore
// gets a copy that stands outside the cycle, and cuts the cycle when it dies.
#pragma once

#include "stream/combinators.hpp"

#include <stdexcept>

namespace rondo {

/// A stream that can be used before its definition is given.
template <class T> class Knot {
public:
    Knot() = default;
    Knot(const Knot&) = delete;
    Knot& operator=(const Knot&) = delete;
    ~Knot() {
        if (loop_ != nullptr) {
            loop_->owner = nullptr;
            const std::vector<CellRef> cut = std::exchange(loop_->sources, {});
        }
    }

    /// Called once. The stream may be read from `tie` until this knot is destroyed.
    Stream<T> open() {
        auto loop = std::make_unique<Loop>();
        loop->owner = this;
        loop_ = loop.get();
        return Stream<T>(std::move(loop));
    }

    void tie(const Stream<T>& definition) {
        if (loop_ != nullptr) {
            loop_->sources = {definition.cell()};
        }
    }

private:
    class Loop final : public Producer {
    public:
        ~Loop() override {
            if (owner != nullptr) {
                owner->loop_ = nullptr;
            }
        }

        Cell* step(Cell& target) override {
            if (owner == nullptr) {
                throw std::logic_error("the argument of fix was kept longer than its result");
            }
            if (sources.empty()) {
                throw Unproductive();
            }
            if (!sources[0]->ready()) {
                return sources[0].get();
            }
            const CellRef seen = std::exchange(sources[0], sources[0]->next);
            return ValueCell<T>::yield(target, ValueCell<T>::value_of(seen));
        }

        Knot* owner = nullptr;
    };

    Loop* loop_ = nullptr;
};

/// The same elements, keeping `owned` alive for as long as more can be asked for.
template <class T> Stream<T> owning(const Stream<T>& stream, const std::shared_ptr<void>& owned) {
    return map([owned](const T& element) { return element; }, stream);
}

/// The stream `s` such that `s = define(s)`.
template <class T, class Define> Stream<T> fix(Define define) {
    const auto knot = std::make_shared<Knot<T>>();
    const Stream<T> self = knot->open();
    knot->tie(define(self));
    return owning(self, knot);
}

/// The streams `a` and `b` such that `{a, b} = define(a, b)`.
template <class A, class B = A, class Define> std::pair<Stream<A>, Stream<B>> fix2(Define define) {
    const auto knots = std::make_shared<std::pair<Knot<A>, Knot<B>>>();
    const Stream<A> first = knots->first.open();
    const Stream<B> second = knots->second.open();
    const auto [a, b] = define(first, second);
    knots->first.tie(a);
    knots->second.tie(b);
    return {owning(first, knots), owning(second, knots)};
}

} // namespace rondo
