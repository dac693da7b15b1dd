// Programs that have a meaning, but hardly the one that was meant: a signal is cut to its first
// sample, or a part is dropped. Nothing here evaluates, so looking changes no result.
#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/series_primitives.hpp"

#include <algorithm>
#include <set>

namespace rondo {
namespace {

constexpr std::size_t most_warnings = 20;
constexpr int furthest_look = 16; // along a list

enum class Verdict : std::uint8_t { yes, no, ask_operands };

/// Whether a stream is built on a node of some kind, as far as it has been unfolded.
class Search {
public:
    Search(const Graph& graph, Verdict (*judge)(const Node&)) : graph_(graph), judge_(judge) {}

    bool finds(NodeId root) {
        known_.resize(graph_.size(), Verdict::ask_operands);
        std::vector<NodeId> visited;
        for (std::vector<NodeId> left{root}; !left.empty();) {
            const NodeId id = left.back();
            left.pop_back();
            const Node& node = graph_[id];
            const Verdict verdict = known_[id] == Verdict::ask_operands ? judge_(node) : known_[id];
            if (verdict == Verdict::yes) {
                for (const NodeId undecided : visited) {
                    known_[undecided] = Verdict::ask_operands;
                }
                known_[root] = Verdict::yes;
                return true;
            }
            if (verdict == Verdict::ask_operands) {
                known_[id] = Verdict::no;
                visited.push_back(id);
                left.insert(left.end(), node.operand.begin(),
                            node.operand.begin() + (node.op == Op::alias ? 1 : node.arity));
            }
        }
        return false;
    }

private:
    const Graph& graph_;
    Verdict (*judge_)(const Node&);
    std::vector<Verdict> known_;
};

/// Knobs, controllers and `freq` do not count: a note that reads them once is nothing odd.
Verdict moves_in_time(const Node& node) {
    constexpr std::array moving{Op::cons,  Op::noise,  Op::input, Op::bus,
                                Op::delay, Op::prefix, Op::gate};
    return node.is_scalar                             ? Verdict::no
           : std::ranges::count(moving, node.op) != 0 ? Verdict::yes
                                                      : Verdict::ask_operands;
}

Verdict holds_x(const Node& node) {
    return node.is_scalar                                  ? Verdict::no
           : is_operation(node, SeriesOperation::variable) ? Verdict::yes
                                                           : Verdict::ask_operands;
}

Verdict is_stereo(const Node& node) {
    return node.op == Op::pair   ? Verdict::yes
           : node.op == Op::side ? Verdict::no
                                 : Verdict::ask_operands;
}

template <class Kind> const Kind* peek(const Thunk* thunk) {
    return thunk->state == Thunk::State::done ? std::get_if<Kind>(&thunk->value) : nullptr;
}

/// Passes from a sequence to its list, where that is known.
const Thunk* peek_list(const Thunk* thunk) {
    for (int look = 0; look < furthest_look && peek<Sequence*>(thunk) != nullptr; ++look) {
        thunk = (*peek<Sequence*>(thunk))->as_list;
    }
    return thunk;
}

const Cons* peek_cell(const Thunk* thunk) {
    const auto* const* cell = peek<Cons*>(peek_list(thunk));
    return cell != nullptr ? *cell : nullptr;
}

/// As against `a : s`, which is the way to ask for a first sample.
bool is_in_finite_list(const Cons* cell) {
    for (int look = 0; look < furthest_look && cell != nullptr; ++look) {
        if (cell->is_bracketed || peek<Nil>(peek_list(cell->tail)) != nullptr) {
            return true;
        }
        cell = peek_cell(cell->tail);
    }
    return false;
}

class Warnings {
public:
    explicit Warnings(const Graph& graph)
        : graph_(graph), is_series_(graph.algebra != nullptr),
          moving_(graph, is_series_ ? holds_x : moves_in_time) {}

    std::vector<Diagnostic> found;

    void check(const Omission& omission) {
        if (omission.kind == Omission::Kind::after_endless) {
            add(omission.origin,
                "what stands before this `++` never ends, so the rest is not heard",
                "`take n s ++ rest` ends `s`; `map (2*) list` stays finite, and `2*list` does not");
        } else if (is_series_) {
            return;
        } else if (omission.kind == Omission::Kind::index) {
            check_index(omission);
        } else if (moving_.finds(omission.node)) {
            add(omission.origin,
                "one number is needed here, so a signal gives only its first sample",
                "write `(head s)` for the signal `s` if that is meant; `(sr*elapsed < n)*s` cuts "
                "`s` at a length that moves");
        }
    }

    void check(const Cons& cell) {
        if (!cell.node || is_explained(cell) || !is_in_finite_list(&cell) ||
            graph_[*cell.node].op != Op::cons || !moving_.finds(graph_[*cell.node].operand[0])) {
            return;
        }
        if (is_series_) {
            add(cell.origin, "`[...]` lists coefficients, so the `x` in this one stands for `y`",
                "round brackets group, as in `x*(1 + x)`, and `sum [a, b]` adds series");
        } else {
            add(cell.origin,
                "this list is used as one signal, so each signal in it gives only its first sample",
                "round brackets group, as in `a*(1 + b)`; `sum [a, b]` mixes, `(l, r)` is stereo, "
                "and `[head a]` asks for the first sample");
        }
    }

    void check(const Sequence& sequence) {
        const auto* length = peek<Signal>(sequence.length);
        const bool is_used_as_stream = sequence.as_stream->state == Thunk::State::done &&
                                       sequence.as_stream != sequence.as_list;
        if (!is_series_ && is_used_as_stream && length != nullptr &&
            std::isfinite(graph_[length->node].value) && holds_signals(sequence.as_list) &&
            !is_explained(*peek_cell(sequence.as_list))) {
            add(sequence.as_stream->origin,
                "this is a list of signals, but it is also used as one signal",
                "`map (0.5*) list` works on each of them, and `sum list` mixes them");
        }
    }

    void check(const Node& node) {
        if (node.op == Op::pair &&
            (stereo_.finds(node.operand[0]) || stereo_.finds(node.operand[1]))) {
            add(node.origin, "a side of this pair is itself stereo, so it is mixed down to mono",
                "`(a, b) + (c, d)` mixes two stereo sounds; `mono s`, `left s` and `right s` make "
                "one side of `s`");
        }
    }

private:
    void check_index(const Omission& index) {
        const bool chooses_signal = holds_signals(index.list);
        if (!chooses_signal && !moving_.finds(index.node)) {
            return;
        }
        add(index.origin,
            chooses_signal
                ? "this index is no constant, so `!!` gives only the first sample of the signal "
                  "that it chooses"
                : "`!!` reads only the first sample of its index",
            "`lookup i list` follows an `i` that moves, over numbers and over signals");
        for (const Cons* cell = peek_cell(index.list);
             chooses_signal && cell != nullptr && explained_.insert(cell).second;) {
            cell = peek_cell(cell->tail);
        }
    }

    [[nodiscard]] bool is_explained(const Cons& cell) const { return explained_.contains(&cell); }

    bool holds_signals(const Thunk* list) {
        const Cons* cell = peek_cell(list);
        const bool is_made_of_signals = peek<Cons*>(list) == nullptr || is_in_finite_list(cell) ||
                                        peek<Sequence*>(cell->tail) != nullptr;
        for (int look = 0; is_made_of_signals && look < furthest_look && cell != nullptr; ++look) {
            const auto* signal = peek<Signal>(cell->head);
            if (signal != nullptr ? moving_.finds(signal->node)
                                  : peek<Cons*>(cell->head) != nullptr) {
                return true;
            }
            cell = peek_cell(cell->tail);
        }
        return false;
    }

    /// One for each place, though a function may have been unfolded there many times.
    void add(const Origin& origin, const char* message, const char* hint) {
        const Span& span = origin.span;
        if (span.in_program() && found.size() < most_warnings &&
            places_.emplace(span.source, span.begin, span.end).second) {
            found.push_back({span, message, hint});
        }
    }

    const Graph& graph_;
    bool is_series_;
    Search moving_;
    Search stereo_{graph_, is_stereo};
    std::set<const Cons*> explained_; // by the warning about an index
    std::set<std::tuple<const Source*, std::uint32_t, std::uint32_t>> places_;
};

} // namespace

std::vector<Diagnostic> Evaluator::warnings() const {
    Warnings warnings(graph);
    const auto check_each = [&](const auto& all) {
        for (const auto& one : all) {
            warnings.check(one);
        }
    };
    check_each(omissions);
    check_each(cells_);
    check_each(sequences_);
    for (NodeId id = 0; id < graph.size(); ++id) {
        warnings.check(graph[id]);
    }
    return std::move(warnings.found);
}

} // namespace rondo
