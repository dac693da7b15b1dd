// The passage between the evaluator's values and the nodes of the graph.
#include "language/evaluation/evaluator.hpp"
#include "reading/plain_text.hpp"

#include <unordered_set>

namespace rondo {

Signal Evaluator::constant(double value, const Origin& origin) {
    return {graph.leaf(Op::constant, value, origin)};
}

/// The span is the number without its sign.
Signal Evaluator::literal(double value, const Span& span, const Origin& origin) {
    if (graph.algebra == nullptr) {
        return constant(value, origin);
    }
    const std::optional<Number> number =
        graph.algebra->literal((value < 0 ? "-" : "") + plain_text(span.text()));
    if (!number) {
        fail(span, "this number has too many digits");
    }
    return {graph.constant(*number, origin)};
}

bool Evaluator::becomes_constant(const Value& value) {
    const auto* signal = std::get_if<Signal>(&value);
    if (signal == nullptr) {
        return false;
    }
    Node& node = graph[signal->node];
    if (graph.algebra != nullptr && node.op != Op::constant && node.op != Op::pending &&
        node.op != Op::alias) {
        if (const std::optional<Number> number = graph.algebra->value_of(signal->node)) {
            node = graph[graph.constant(*number, node.origin)];
        }
    }
    return node.op == Op::constant;
}

std::optional<double> Evaluator::constant_of(const Value& value) const {
    const auto* signal = std::get_if<Signal>(&value);
    if (signal == nullptr || graph[signal->node].op != Op::constant) {
        return std::nullopt;
    }
    return graph[signal->node].value;
}

Value Evaluator::cons(Thunk* head, Thunk* tail, const Origin& origin) {
    return &cells_.emplace_back(Cons{head, tail, origin});
}

Value Evaluator::list(Arguments elements, const Origin& origin) {
    Value rest = Nil{};
    double length = 0;
    for (std::size_t n = elements.size(); n-- > 0;) {
        rest = &cells_.emplace_back(Cons{elements[n], ready(rest), origin, true, ++length});
    }
    return rest;
}

Value Evaluator::tuple(std::vector<Thunk*> parts, const Origin& origin) {
    return &tuples_.emplace_back(Tuple{std::move(parts), origin});
}

Value Evaluator::sequence(const Sequence& forms) {
    return &sequences_.emplace_back(forms);
}

/// A list that is built by recursion counts as endless if its end is not found in a bounded search.
Value Evaluator::length_of(Thunk* list, const Origin& origin) {
    constexpr std::size_t longest_search = 100'000;
    constexpr int deepest_search = 500;
    Value value = inspect(list);
    const DepthGuard guard(length_depth_);
    std::vector<Cons*> passed;
    std::unordered_set<const Cons*> seen;
    Value rest = constant(endless, origin);
    while (length_depth_ < deepest_search && passed.size() < longest_search) {
        if (std::holds_alternative<Nil>(value)) {
            rest = constant(0, origin);
        } else if (const auto* const* sides = std::get_if<Tuple*>(&value)) {
            rest = constant((*sides)->length, origin);
        } else if (const auto* const* sequence = std::get_if<Sequence*>(&value)) {
            if ((*sequence)->length->state == Thunk::State::running) {
                unwind_trial_at(*(*sequence)->length);
            } else {
                rest = force_deciding((*sequence)->length);
            }
        } else if (auto* const* cell = std::get_if<Cons*>(&value)) {
            if (const std::optional<double> known = (*cell)->length) {
                rest = constant(*known, origin);
            } else if (seen.insert(*cell).second) {
                passed.push_back(*cell);
                value = inspect((*cell)->tail);
                continue;
            }
        }
        break;
    }
    const auto count = static_cast<double>(passed.size());
    const bool may_be_undone = circular_.open_trials > 0 && !circular_.guesses.empty();
    if (const std::optional<double> known = constant_of(rest); known && !may_be_undone) {
        for (std::size_t n = 0; n < passed.size(); ++n) {
            passed[n]->length = *known + count - static_cast<double>(n);
        }
    }
    const std::array terms{node_of(rest, origin), constant(count, origin).node};
    return Signal{passed.empty() ? terms[0] : graph.arithmetic(Arithmetic::add, terms, origin)};
}

NodeId Evaluator::node_of(const Value& value, const Origin& origin) {
    if (const auto* signal = std::get_if<Signal>(&value)) {
        return signal->node;
    }
    if (std::holds_alternative<Nil>(value)) {
        return constant(0, origin).node;
    }
    if (const auto* const* sequence = std::get_if<Sequence*>(&value)) {
        return lazy_node_of((*sequence)->as_stream, origin);
    }
    if (const auto* const* function = std::get_if<Function*>(&value);
        function != nullptr && (*function)->series != nullptr) {
        return node_of((*function)->series, origin);
    }
    if (const Value sound = as_stream(value, origin); sound != value) {
        return node_of(sound, origin);
    }
    if (auto* const* found = std::get_if<Cons*>(&value)) {
        Cons& cell = **found;
        if (!cell.node) {
            cell.node = graph.add(
                Op::cons,
                {lazy_node_of(cell.head, cell.origin), lazy_node_of(cell.tail, cell.origin)},
                cell.origin);
        }
        return *cell.node;
    }
    const auto* const* tuple = std::get_if<Tuple*>(&value);
    if (tuple == nullptr || (*tuple)->parts.size() != 2 || graph.algebra != nullptr) {
        fail_not_a_stream(value, origin);
    }
    const Tuple& sides = **tuple;
    return graph.add(
        Op::pair,
        {lazy_node_of(sides.parts[0], sides.origin), lazy_node_of(sides.parts[1], sides.origin)},
        sides.origin);
}

NodeId Evaluator::lazy_node_of(Thunk* thunk, const Origin& use) {
    if (thunk->state == Thunk::State::done && std::holds_alternative<Signal>(thunk->value)) {
        return std::get<Signal>(thunk->value).node;
    }
    if (thunk->state == Thunk::State::done && std::holds_alternative<Nil>(thunk->value)) {
        return constant(0, use).node;
    }
    if (thunk->expr != nullptr && thunk->expr->kind == ExprKind::number) {
        return literal(thunk->expr->number, thunk->expr->span, thunk->origin).node;
    }
    if (!thunk->pending) {
        thunk->pending = graph.leaf(Op::pending, static_cast<double>(pending_.size()),
                                    thunk->origin.span.source != nullptr ? thunk->origin : use);
        pending_.push_back(thunk);
    }
    return *thunk->pending;
}

Thunk* Evaluator::find_opened(std::span<const std::string> names) {
    for (Thunk& thunk : thunks_) {
        std::size_t left = names.size();
        for (const NamePath* step = thunk.origin.path;
             left > 0 && step != nullptr && step->name == names[left - 1]; step = step->outer) {
            --left;
        }
        if (left == 0) {
            return &thunk;
        }
    }
    return nullptr;
}

Thunk* Evaluator::find_within(const Source* source, std::size_t begin, std::size_t end) {
    Thunk* largest = nullptr;
    for (Thunk& thunk : thunks_) {
        const Span span = thunk.expr != nullptr ? thunk.expr->span : Span{};
        if (span.source == source && begin <= span.begin && span.end <= end &&
            (largest == nullptr || span.text().size() > largest->expr->span.text().size())) {
            largest = &thunk;
        }
    }
    return largest;
}

NodeId Evaluator::resolve(NodeId id) {
    constexpr std::size_t longest_chain = 100'000;
    const OutsideTrials outside(circular_); // the algebra of series may be on the stack
    std::vector<NodeId> chain;
    while (graph[id].op == Op::pending || graph[id].op == Op::alias) {
        Node& node = graph[id];
        Thunk* thunk = pending_[static_cast<std::size_t>(node.value)];
        if (node.op == Op::pending) {
            if (thunk->state == Thunk::State::running) {
                throw StillUnfolding();
            }
            postponements_ = thunk->postponements;
            node.operand[0] = node_of(force(thunk), node.origin);
            node.op = Op::alias;
        }
        if (!chain.empty() && id == chain[chain.size() / 2]) {
            fail_alias_loop(thunk);
        }
        if (chain.size() > longest_chain) {
            fail_runaway(node.origin);
        }
        chain.push_back(id);
        id = node.operand[0];
    }
    for (const NodeId alias : chain) {
        graph[alias].operand[0] = id;
    }
    if (depth_ == 0) {
        check_circular_lists();
    }
    return id;
}

} // namespace rondo
