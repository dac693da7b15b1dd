// The memoised cell behind every stream, and the loops that force and free one.
//
// A producer never forces another cell: it names the one it needs and is asked again once that
// is ready. So neither a long stream nor a deep one uses the call stack.
#pragma once

#include <cstddef>
#include <memory>
#include <stdexcept>
#include <utility>
#include <vector>

namespace rondo {

/// Thrown when an element is needed in order to compute itself.
class Unproductive : public std::runtime_error {
public:
    Unproductive() : std::runtime_error("a stream needs its own present element") {}
};

class Cell;

/// Shares a cell. The count is not atomic: a stream belongs to one thread at a time.
class CellRef {
public:
    CellRef() = default;
    explicit CellRef(Cell* cell);
    CellRef(const CellRef& other) : CellRef(other.cell_) {}
    CellRef(CellRef&& other) noexcept : cell_(std::exchange(other.cell_, nullptr)) {}
    CellRef& operator=(CellRef other) noexcept {
        std::swap(cell_, other.cell_);
        return *this;
    }
    ~CellRef();

    [[nodiscard]] Cell* get() const { return cell_; }
    Cell* operator->() const { return cell_; }
    explicit operator bool() const { return cell_ != nullptr; }

private:
    void drop_onto(Cell*& dead);

    Cell* cell_ = nullptr;
};

/// Computes one cell, then moves on to the next.
class Producer {
public:
    explicit Producer(std::vector<CellRef> read = {}) : sources(std::move(read)) {}
    Producer(const Producer&) = delete;
    Producer& operator=(const Producer&) = delete;
    virtual ~Producer() = default;

    /// Fills `target` and returns null, or returns a cell that must be forced first.
    virtual Cell* step(Cell& target) = 0;

    /// Where it stands in each stream that it reads. Kept here so that freeing can loop over them.
    std::vector<CellRef> sources;
};

class Cell {
public:
    explicit Cell(std::unique_ptr<Producer> source) : producer(std::move(source)) {}
    Cell(const Cell&) = delete;
    Cell& operator=(const Cell&) = delete;
    virtual ~Cell() = default;

    [[nodiscard]] bool ready() const { return static_cast<bool>(next); }
    /// Whether it is being forced. A producer that has a choice can then read something else.
    [[nodiscard]] bool running() const { return running_; }

    void force() {
        if (ready()) {
            return;
        }
        Cell* top = nullptr;
        try {
            enter(top, this);
            while (top != nullptr) {
                if (Cell* needed = top->producer->step(*top)) {
                    enter(top, needed);
                } else {
                    top->producer.reset(); // still here only if the cell took over another's tail
                    leave(top);
                }
            }
        } catch (...) {
            while (top != nullptr) {
                leave(top);
            }
            throw;
        }
    }

    std::unique_ptr<Producer> producer;
    CellRef next;

private:
    friend class CellRef;

    static void enter(Cell*& top, Cell* cell) {
        if (cell->running_) {
            throw Unproductive();
        }
        cell->running_ = true;
        cell->link_ = std::exchange(top, cell);
    }

    static void leave(Cell*& top) {
        top->running_ = false;
        top = top->link_;
    }

    Cell* link_ = nullptr; // the cell that waits for this one, or the next to be freed
    std::size_t owners_ = 0;
    bool running_ = false;
};

inline CellRef::CellRef(Cell* cell) : cell_(cell) {
    if (cell_ != nullptr) {
        ++cell_->owners_;
    }
}

inline void CellRef::drop_onto(Cell*& dead) {
    Cell* cell = std::exchange(cell_, nullptr);
    if (cell != nullptr && --cell->owners_ == 0) {
        cell->link_ = std::exchange(dead, cell);
    }
}

inline CellRef::~CellRef() {
    Cell* dead = nullptr;
    drop_onto(dead);
    while (dead != nullptr) {
        const std::unique_ptr<Cell> cell(std::exchange(dead, dead->link_));
        cell->next.drop_onto(dead);
        if (cell->producer) {
            for (CellRef& source : cell->producer->sources) {
                source.drop_onto(dead);
            }
        }
    }
}

} // namespace rondo
