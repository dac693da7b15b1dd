// An endless, lazy, memoised sequence. Copies share their elements.
#pragma once

#include "stream/cell.hpp"

#include <cstddef>
#include <iterator>
#include <optional>

namespace rondo {

template <class T> class ValueCell final : public Cell {
public:
    using Cell::Cell;

    static ValueCell& of(Cell& cell) { return static_cast<ValueCell&>(cell); }
    static const T& value_of(const CellRef& cell) { return *of(*cell.get()).value; }

    /// Gives `target` its element and hands its producer to a new next cell.
    static Cell* yield(Cell& target, T element) {
        of(target).value.emplace(std::move(element));
        target.next = CellRef(new ValueCell(std::move(target.producer)));
        return nullptr;
    }

    /// Makes `target` the same stream as `other`, sharing its tail.
    static Cell* become(Cell& target, const CellRef& other) {
        if (!other->ready()) {
            return other.get();
        }
        of(target).value.emplace(value_of(other));
        target.next = other->next;
        return nullptr;
    }

    std::optional<T> value;
};

template <class T> class Stream {
public:
    using value_type = T;

    explicit Stream(CellRef cell) : cell_(std::move(cell)) {}
    explicit Stream(std::unique_ptr<Producer> producer)
        : cell_(new ValueCell<T>(std::move(producer))) {}

    [[nodiscard]] const T& head() const {
        cell_->force();
        return ValueCell<T>::value_of(cell_);
    }

    [[nodiscard]] Stream tail() const {
        cell_->force();
        return Stream(cell_->next);
    }

    /// Drops the first element and returns it, so that a consumer need not keep the past.
    T pop() {
        T first = head();
        cell_ = cell_->next;
        return first;
    }

    [[nodiscard]] const CellRef& cell() const { return cell_; }

    class Iterator;
    [[nodiscard]] Iterator begin() const { return Iterator(*this); }
    [[nodiscard]] std::unreachable_sentinel_t end() const { return {}; }

private:
    CellRef cell_;
};

template <class T> class Stream<T>::Iterator {
public:
    using value_type = T;
    using difference_type = std::ptrdiff_t;

    explicit Iterator(Stream start) : rest_(std::move(start)) {}
    const T& operator*() const { return rest_.head(); }
    Iterator& operator++() {
        rest_ = rest_.tail();
        return *this;
    }
    void operator++(int) { ++*this; }

private:
    Stream rest_;
};

/// A stream whose cells are filled by `step(target, sources)`, under the rule of Producer::step.
template <class T, class Step> Stream<T> produce(std::vector<CellRef> sources, Step step) {
    class Stepper final : public Producer {
    public:
        Stepper(std::vector<CellRef> read, Step body)
            : Producer(std::move(read)), body_(std::move(body)) {}
        Cell* step(Cell& target) override { return body_(target, sources); }

    private:
        Step body_;
    };
    return Stream<T>(std::make_unique<Stepper>(std::move(sources), std::move(step)));
}

} // namespace rondo
