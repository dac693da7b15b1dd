// What lies under a Series: a network of nodes, one an operator, each with a table of its terms.
//
// A node is a stream of the lazy core whose cells stand for runs of terms. Forcing its next cell
// extends the table toward the number wanted. In a feedback loop a node finds that its operand is
// still running; it then gives the terms that it can and stalls, and the loop goes round again.
#pragma once

#include "series/series.hpp"

#include <algorithm>
#include <exception>

namespace rondo::series {

class Demand;

/// A continued fraction or a tower of powers is followed this far before it is taken to be endless.
constexpr std::size_t deepest_lead = 500;

/// Owns nodes, which point at each other freely. Arenas merge when their series meet.
class Arena : public std::enable_shared_from_this<Arena> {
public:
    static Series adopt(std::unique_ptr<Node> node);
    static void merge(Arena& a, Arena& b);

private:
    std::vector<std::unique_ptr<Node>> nodes_;
    std::shared_ptr<Arena> merged_into_;
};

/// What a node computes, for those who rewrite equations.
struct Shape {
    enum class Kind : std::uint8_t {
        opaque,
        sum,
        difference,
        scaled, // a, times the factor
        product,
        quotient,
        cons,
        integral,
        derivative,
        to_horner,
        to_maclaurin
    };

    Kind kind = Kind::opaque;
    View a{};
    View b{};
    Coefficient factor{};
};

class Node {
public:
    Node() = default;
    Node(const Node&) = delete;
    Node& operator=(const Node&) = delete;
    virtual ~Node() = default;

    [[nodiscard]] virtual Shape shape() const { return {}; }
    /// Whether its table is its own for good: it never becomes another node, and never borrows.
    [[nodiscard]] virtual bool can_lend() const { return false; }
    /// This node's handle on a series that it reads.
    View hold(const Series& operand);
    /// From now on this node is only another name for `other`.
    void become(const Series& other);

    std::optional<Label> label;
    bool is_unknown = false; // the left side of a recursive equation

protected:
    /// Works toward `wanted()` terms. Returns a cell that must be forced first, or null; unless an
    /// operand has stalled, it is called again until it has the terms.
    virtual Cell* advance() = 0;
    /// When nothing can move: takes a slower way that needs less of its operands, if there is one.
    virtual bool try_another_way() { return false; }
    /// When nothing can move: whether the first term is 0 unless the loop turns out otherwise.
    [[nodiscard]] virtual bool likely_starts_with_zero() const { return false; }

    /// The cell to force for `count` terms of `operand`. Null if it has them, or has stalled.
    Cell* ask(View& operand, std::size_t count);
    /// Moves `index` on to the first term of `operand` that is not zero, but not past `limit`.
    Cell* skip_zeros(View& operand, std::size_t& index, std::size_t limit);
    /// Like `skip_zeros`, but fails after the longest search. `role` names the operand.
    Cell* find_order(View& operand, std::size_t& index, const char* role);

    [[nodiscard]] std::size_t wanted() const { return std::min(wanted_, end_); }
    [[nodiscard]] std::size_t size() const { return terms_.size() + borrowed_; }
    [[nodiscard]] CancelFlag cancel_flag() const;
    /// Its place in a text while it waits for the leading term of a divisor or an exponent, or
    /// null.
    [[nodiscard]] virtual const char* awaits_lead_at() const { return nullptr; }
    /// Whether it does so far down a recursion whose every step does, as in a continued fraction.
    [[nodiscard]] bool awaits_endless_lead() const;
    void push(Coefficient term) { terms_.push_back(std::move(term)); }
    /// Like `fill` with term n - `start` of `lender`, but they are read in place and not copied.
    /// Nothing is pushed after this.
    void borrow(std::size_t count, const View& lender, std::size_t start);
    void end_at(std::size_t end) { end_ = std::min(end_, end); }

    /// Pushes `term(n)` for every n under `count` that is still wanted.
    template <class Term> void fill(std::size_t count, Term term) {
        const CancelFlag cancel = cancel_flag();
        count = std::min(count, wanted());
        if (count > terms_.capacity()) {
            make_room(count);
        }
        for (std::size_t n = terms_.size(); n < count; ++n) {
            throw_if_raised(cancel);
            push(term(n));
        }
    }

private:
    friend class Arena;
    friend class Demand;
    friend class Series;
    friend struct View;

    [[nodiscard]] bool is_running() const { return next_run_ && next_run_->running(); }
    Cell* start(Demand& demand, std::size_t count, std::size_t depth);
    Cell* run();
    void make_room(std::size_t count);
    void refute(std::size_t sound_terms, const std::exception_ptr& refutation);

    std::vector<Coefficient> terms_;
    View lender_; // has the terms after those
    std::size_t borrowed_ = 0;
    std::size_t end_ = endless; // every term from here on is zero
    View alias_;
    std::size_t wanted_ = 0;
    Arena* arena_ = nullptr;
    std::vector<std::shared_ptr<Arena>> joining_; // its operands' arenas, until it has one
    CellRef next_run_;
    Demand* demand_ = nullptr;
    Node* waits_for_ = nullptr;
    const Node* lead_for_ =
        nullptr; // the nearest node that awaits a lead, and needs this one for it
    std::exception_ptr refuted_;
    std::uint32_t depth_ = 0;
    std::uint32_t lead_depth_ = 0; // the length of that chain
    std::uint32_t fruitless_asks_ = 0;
    bool is_stalled_ = false;
    bool is_awaited_ = false;
    bool is_presumed_zero_ = false; // its first term, until that is computed
};

template <class Kind, class... Arguments> Series make(Arguments&&... arguments) {
    return Arena::adopt(std::make_unique<Kind>(std::forward<Arguments>(arguments)...));
}

/// Leaves `endless` as it is.
inline std::size_t moved(std::size_t count, std::ptrdiff_t shift) {
    return count == endless ? count
                            : static_cast<std::size_t>(std::max<std::ptrdiff_t>(
                                  0, static_cast<std::ptrdiff_t>(count) + shift));
}

inline std::size_t View::known() const {
    const std::size_t size = node->size();
    return size >= node->end_
               ? endless
               : std::max(zeros, moved(size == 0 && node->is_presumed_zero_ ? 1 : size, shift));
}

inline std::size_t View::end() const {
    const std::size_t last = moved(node->end_, shift);
    return last <= zeros ? 0 : last;
}

inline const Coefficient zero_term;

inline const Coefficient& View::operator[](std::size_t n) const {
    for (const View* view = this;; view = &view->node->lender_) {
        const std::vector<Coefficient>& own = view->node->terms_;
        const std::size_t index = n - static_cast<std::size_t>(view->shift);
        if (n >= view->zeros && index < own.size()) {
            return own[index];
        }
        if (n < view->zeros || index >= view->node->size()) {
            return zero_term;
        }
        n = index;
    }
}

/// One request for terms, from outside the network.
class Demand {
public:
    explicit Demand(CancelFlag cancel, bool breaks_deadlocks = true)
        : cancel_(cancel), breaks_deadlocks_(breaks_deadlocks) {}
    Demand(const Demand&) = delete;
    Demand& operator=(const Demand&) = delete;
    ~Demand() { wake(); }

    void reach(View& series, std::size_t count);

    std::size_t terms_to_follow = 0; // that later requests are expected to add

private:
    friend class Node;

    void wake();
    void force(Node& node, std::size_t count);
    void break_deadlock(Node& root);
    void presume_zero_head(Node& node, bool must_be_nonzero);

    CancelFlag cancel_;
    bool breaks_deadlocks_;
    std::vector<Node*> stalled_; // innermost first
    std::size_t deepest_ = 0;
    int presumptions_ = 0;
};

} // namespace rondo::series
