#include "series/translation/poles.hpp"

#include "language/evaluation/series_primitives.hpp"
#include "series/translation/translation.hpp"

#include <algorithm>

namespace rondo::series {
namespace {

// An endless recursion is unfolded about a thousand calls ahead, and further as it is used.
constexpr std::size_t free_effort = 30'000;
constexpr std::size_t effort_per_use = 4;
constexpr std::size_t deepest_near_node = 256;
constexpr int most_nested_walks = 16;

/// Adds the evaluator's effort to a total, for as long as it lives.
class Checking {
public:
    Checking(const Program& program, std::optional<std::size_t>& start, std::size_t& total)
        : program_(program), start_(start), total_(total) {
        start_ = program.effort();
    }
    Checking(const Checking&) = delete;
    Checking& operator=(const Checking&) = delete;
    ~Checking() { total_ += program_.effort() - *std::exchange(start_, std::nullopt); }

private:
    const Program& program_;
    std::optional<std::size_t>& start_;
    std::size_t& total_;
};

} // namespace

NodeId Poles::target(NodeId id) const {
    const Graph& graph = program_.graph();
    for (int step = 0; step < 4 && graph[id].op == Op::alias; ++step) { // `a = a` has no end
        id = graph[id].operand[0];
    }
    return id;
}

std::size_t Poles::order(NodeId id) const {
    const auto found = orders_.empty() ? orders_.end() : orders_.find(target(id));
    return found == orders_.end() ? 0 : found->second;
}

bool Poles::any_operand_has_one(NodeId id) const {
    return std::ranges::any_of(program_.graph()[id].operands(),
                               [this](NodeId operand) { return order(operand) > 0; });
}

NodeId Poles::source_of(NodeId id) const {
    for (std::unordered_set<NodeId> seen; seen.insert(id = target(id)).second;) {
        const std::span<const NodeId> operands = program_.graph()[id].operands();
        const auto inner =
            std::ranges::max_element(operands, {}, [&](NodeId n) { return order(n); });
        if (inner != operands.end() && order(*inner) > 0) {
            id = *inner;
        }
    }
    return id;
}

Poles::Marks& Poles::marks(NodeId id) {
    if (id >= marks_.size()) {
        marks_.resize(program_.graph().size());
    }
    return marks_[id];
}

void Poles::rely_on(NodeId id) {
    marks(target(id)).is_relied_on = true;
    marks(id).was_pending = marks(id).was_pending || program_.graph()[target(id)].op == Op::pending;
}

void Poles::confirm(NodeId id) {
    if (marks(id).was_pending && order(id) > 0) {
        throw Pole(0, id);
    }
    rely_on(id);
}

bool Poles::is_plainly_zero(NodeId id, int depth) const {
    const GraphNode& node = program_.graph()[target(id)];
    if (node.op != Op::arithmetic || depth == 0) {
        return node.op == Op::constant && node.value == 0;
    }
    const bool is_product = node.arithmetic == Arithmetic::multiply;
    return ((is_product || node.arithmetic == Arithmetic::divide) &&
            is_plainly_zero(node.operand[0], depth - 1)) ||
           (is_product && is_plainly_zero(node.operand[1], depth - 1));
}

/// Those whose poles would matter to it. A list's elements, say, are looked at when they are used.
std::span<const NodeId> Poles::formula_operands(NodeId id) const {
    using enum SeriesOperation;
    const GraphNode& node = program_.graph()[id];
    if (node.op == Op::arithmetic && !node.is_scalar) {
        const bool is_unread = node.arithmetic == Arithmetic::select ||
                               (node.arithmetic == Arithmetic::multiply && is_plainly_zero(id, 4));
        return is_unread ? std::span<const NodeId>() : node.operands();
    }
    const bool is_formula = std::ranges::any_of(
        std::array{deriv, integral, compose, call},
        [&](SeriesOperation operation) { return is_operation(node, operation); });
    return is_formula ? node.operands() : std::span<const NodeId>();
}

bool Poles::may_make_pole(NodeId id) const {
    const Graph& graph = program_.graph();
    const GraphNode& node = graph[id];
    if (is_operation(node, SeriesOperation::call) ||
        (!formula_operands(id).empty() && any_operand_has_one(id))) {
        return true;
    }
    if (node.op != Op::arithmetic || node.is_scalar) {
        return false;
    }
    const GraphNode& last = graph[target(node.operands().back())];
    switch (node.arithmetic) {
    case Arithmetic::divide:
    case Arithmetic::log: // `exp (-log x)` would be one
        return !last.is_scalar;
    case Arithmetic::power:
        return last.op != Op::constant || last.value < 0;
    default:
        return node.arithmetic == Arithmetic::select;
    }
}

bool Poles::can_look_ahead() const {
    return effort_spent_ + program_.effort() - effort_at_start_.value_or(program_.effort()) <
           free_effort + effort_per_use * uses_;
}

/// Nearest first, since a recursion may branch. Whether the formula is now whole.
bool Poles::unfold(NodeId root) {
    bool is_whole = true;
    std::unordered_set<NodeId> met{root};
    for (std::deque<NodeId> next{root}; !next.empty(); next.pop_front()) {
        NodeId id = next.front();
        if (const Op op = program_.graph()[id].op; op == Op::pending && !can_look_ahead()) {
            is_whole = false;
        } else if (op == Op::pending || op == Op::alias) {
            try {
                id = program_.resolve(id);
            } catch (const ProgramError&) { // reported if a term needs it
                is_whole = false;
            } catch (const StillUnfolding&) {
                unwalked_.push_back(id);
            }
        }
        if (state(id) == State::unseen) {
            for (const NodeId operand : formula_operands(id)) {
                if (met.insert(operand).second) {
                    next.push_back(operand);
                }
            }
        }
    }
    return is_whole;
}

void Poles::walk(NodeId root, bool is_nested) {
    const bool is_whole = unfold(root);
    std::vector<std::pair<NodeId, std::size_t>> path; // each with the number of operands walked
    const auto enter = [&](NodeId id) {
        id = target(id);
        if (program_.graph()[id].op != Op::pending && state(id) == State::unseen) {
            state(id) = State::seen;
            path.emplace_back(id, 0);
        }
    };
    try {
        for (enter(root); !path.empty();) {
            const auto [id, walked] = path.back();
            const std::span<const NodeId> operands = formula_operands(id);
            if (walked < operands.size()) {
                ++path.back().second;
                enter(operands[walked]);
                continue;
            }
            for (const NodeId operand : operands) {
                confirm(operand);
            }
            if (std::ranges::any_of(
                    operands, [&](NodeId n) { return state(target(n)) == State::hopeless; })) {
                state(id) = State::hopeless;
            } else if (may_make_pole(id)) {
                check({id, is_whole || path.size() <= deepest_near_node}, is_nested);
            }
            path.pop_back();
        }
    } catch (...) { // asking again, after a fault or when cancelled, must come this way again
        for (const auto& [id, walked] : path) {
            state(id) = State::unseen;
        }
        unwalked_.push_back(root);
        throw;
    }
}

void Poles::check(const Check& check, bool is_nested) {
    try {
        const Series first = translation_.equation(check.id);
        if (!is_nested) {
            first.compute(1, translation_.cancel);
        } else if (!first.try_compute(1, translation_.cancel)) {
            put_off_.push_back(check);
        }
    } catch (const Pole& pole) {
        if (pole.expected_by == check.id && !marks(check.id).is_relied_on && put_off_.empty() &&
            nested_walks_ == 0) {
            raise(pole);
        } else if (pole.expected_by || check.is_near) {
            throw;
        }
    } catch (const StillUnfolding&) {
        put_off_.push_back(check);
    } catch (const Runaway&) {
        state(check.id) = State::hopeless;
    } catch (const ProgramError&) {
        state(check.id) = State::hopeless;
    } catch (const SeriesError& error) {
        // Any other fault is reported only if a term needs it.
        if (check.is_near && (dynamic_cast<const Singularity*>(&error) != nullptr ||
                              dynamic_cast<const UnproductiveSeries*>(&error) != nullptr)) {
            throw;
        }
    }
}

void Poles::note_use(NodeId id) {
    uses_ += effort_at_start_ ? 0U : 1U;
    if (formula_operands(id).empty() && !may_make_pole(id)) {
        return;
    }
    if (effort_at_start_) {
        walk_ahead(id);
    } else if (state(id) == State::unseen) {
        const Checking checking(program_, effort_at_start_, effort_spent_);
        walk(id, true);
    }
}

/// A check has gone round a loop to a part that is not yet checked, where it might see false poles.
void Poles::walk_ahead(NodeId id) {
    const DepthGuard guard(nested_walks_);
    const std::span<const NodeId> operands = formula_operands(id);
    for (const NodeId part : state(id) == State::unseen
                                 ? std::vector{id}
                                 : std::vector(operands.begin(), operands.end())) {
        if (state(target(part)) == State::unseen && can_look_ahead()) {
            nested_walks_ <= most_nested_walks ? walk(part, true) : unwalked_.push_back(part);
        }
    }
}

/// Throws the first pole that is not yet known in the formula of this node, short of a loop.
void Poles::look_inside(NodeId id, std::unordered_set<NodeId>& met) {
    for (const NodeId operand : formula_operands(id)) {
        const NodeId part = target(operand);
        if (met.size() > deepest_near_node || !met.insert(part).second ||
            program_.graph()[part].closes_loop || program_.graph()[operand].closes_loop) {
            continue;
        }
        look_inside(part, met);
        try {
            if (may_make_pole(part)) {
                std::ignore = translation_.equation(part).try_compute(1, translation_.cancel);
            }
        } catch (const SeriesError& error) {
            if (expecting(error) == part) {
                throw;
            }
        }
    }
}

void Poles::finish(bool is_nested) {
    if (effort_at_start_ || (unwalked_.empty() && put_off_.empty())) {
        return;
    }
    const Checking checking(program_, effort_at_start_, effort_spent_);
    do {
        for (std::size_t left = unwalked_.size(); left > 0; --left) {
            const NodeId root = unwalked_.front();
            unwalked_.pop_front();
            walk(root, is_nested);
        }
        for (; !is_nested && !put_off_.empty(); put_off_.pop_front()) {
            check(put_off_.front(), false);
        }
    } while (!is_nested && !unwalked_.empty());
}

void Poles::checked(const std::function<void()>& work) {
    try {
        work();
        finish(false);
    } catch (const SeriesError& error) {
        // The fault may rest on a pole that is not yet known: a divisor may only seem to be zero.
        const auto* pole = dynamic_cast<const Pole*>(&error);
        try {
            if (const auto place = expecting(error) ? expecting(error) : error.label;
                place && (pole == nullptr || pole->excess > 0)) {
                std::unordered_set met{target(*place)};
                look_inside(target(*place), met);
            }
            if (!expecting(error)) {
                finish(false);
            }
        } catch (const SeriesError& other) {
            if (expecting(other)) {
                throw;
            }
        }
        throw;
    }
}

void Poles::raise(const Pole& pole) {
    if (pole.expected_by && pole.excess > 0) {
        orders_[*pole.expected_by] += pole.excess;
    }
}

void Poles::start_over() {
    marks_.clear();
    unwalked_.clear();
    put_off_.clear();
}

} // namespace rondo::series
