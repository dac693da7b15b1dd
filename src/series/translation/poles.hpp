// The order of the pole of each node of a graph, found before any term is given out.
//
// Every node is taken to be a power series until it shows otherwise. That is not enough, since
// `x^10*x^-10` gives ten zeros without reading its second factor. So the formula round each node
// that is used is walked from its leaves up, and whatever may make a pole gives its first term.
// One that waits for a feedback loop is put off until the loop has run. If a pole turns up in a
// node that has already been read, `Pole` is thrown, and the translation starts over.
#pragma once

#include "language/program.hpp"
#include "series/operators/laurent.hpp"

#include <unordered_map>
#include <unordered_set>

namespace rondo::series {

class Translation;

class Poles {
public:
    Poles(Program& program, Translation& translation)
        : program_(program), translation_(translation) {}

    [[nodiscard]] std::size_t order(NodeId id) const;
    [[nodiscard]] bool any_operand_has_one(NodeId id) const;
    /// The innermost node that gives this one its pole.
    [[nodiscard]] NodeId source_of(NodeId id) const;

    /// Called when a series is built on the node's order as it now stands.
    void rely_on(NodeId id);
    /// The same, but throws `Pole` if it was relied on before it was evaluated, and has one.
    void confirm(NodeId id);
    /// Called when a term of the node is first needed.
    void note_use(NodeId id);
    /// Checks what was put off. While other terms are being computed, some must wait again.
    void finish(bool is_nested);
    /// Runs `work`, and then `finish`.
    void checked(const std::function<void()>& work);
    /// Forgets all but the orders.
    void start_over();
    void copy_orders(const Poles& other) { orders_ = other.orders_; }
    void raise(const Pole& pole);

private:
    enum class State : std::uint8_t { unseen, seen, hopeless };

    struct Marks {
        State state = State::unseen;
        bool is_relied_on = false;
        bool was_pending = false; // when it was relied on
    };

    struct Check {
        NodeId id = 0;
        bool is_near = false; // it is surely part of the formula, and not far down a recursion
    };

    Marks& marks(NodeId id);
    State& state(NodeId id) { return marks(id).state; }
    [[nodiscard]] NodeId target(NodeId id) const;
    [[nodiscard]] std::span<const NodeId> formula_operands(NodeId id) const;
    [[nodiscard]] bool is_plainly_zero(NodeId id, int depth) const;
    [[nodiscard]] bool may_make_pole(NodeId id) const;
    bool unfold(NodeId root);
    void walk(NodeId root, bool is_nested);
    void walk_ahead(NodeId id);
    void look_inside(NodeId id, std::unordered_set<NodeId>& met);
    void check(const Check& check, bool is_nested);
    [[nodiscard]] bool can_look_ahead() const;

    Program& program_;
    Translation& translation_;
    std::unordered_map<NodeId, std::size_t> orders_; // those that are not 0
    std::vector<Marks> marks_;
    std::deque<NodeId> unwalked_;
    std::deque<Check> put_off_;
    std::optional<std::size_t> effort_at_start_; // while checking
    std::size_t effort_spent_ = 0;
    std::size_t uses_ = 0;
    int nested_walks_ = 0;
};

} // namespace rondo::series
