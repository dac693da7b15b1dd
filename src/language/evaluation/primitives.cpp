#include "language/evaluation/primitives.hpp"

#include "language/evaluation/evaluator.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

Primitive arithmetic(std::string_view name, Arithmetic operation, bool swapped = false) {
    const auto arity = static_cast<std::size_t>(arity_of(operation));
    return {name, arity, [=](Evaluator& evaluator, Arguments arguments, const Origin& origin) {
                std::array<NodeId, 2> operands{};
                for (std::size_t n = 0; n < arity; ++n) {
                    operands.at(swapped ? 1 - n : n) =
                        n == 0 ? evaluator.node_of(arguments[n], origin)
                               : evaluator.node_beside(operands.at(swapped ? 1 : 0), arguments[n],
                                                       origin);
                }
                return Signal{evaluator.graph.arithmetic(operation,
                                                         std::span(operands).first(arity), origin)};
            }};
}

Value truth(Evaluator& evaluator, bool holds, const Origin& origin) {
    return evaluator.constant(holds ? 1 : 0, origin);
}

bool is_bracketed(const Value& value) {
    const auto* const* cell = std::get_if<Cons*>(&value);
    return cell != nullptr ? (*cell)->is_bracketed : std::holds_alternative<Nil>(value);
}

/// `_tabulate n f` is the bracketed list `[f 0, ..., f (n - 1)]`.
Value tabulate(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const double count = constant_argument(evaluator, arguments[0], origin, "the length of a list");
    std::vector<Thunk*> elements;
    while (static_cast<double>(elements.size()) < count) {
        const auto n = static_cast<std::uint32_t>(elements.size());
        elements.push_back(evaluator.defer(
            origin, {.kind = Recipe::Kind::entry, .index = n, .from = arguments[1]}));
    }
    return evaluator.list(elements, origin);
}

/// `map` over a bracketed list, whose result is one too.
Value map_bracketed(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    std::vector<Thunk*> elements;
    for (Value rest = evaluator.inspect(arguments[1]); std::holds_alternative<Cons*>(rest);) {
        const Cons& cell = *std::get<Cons*>(rest);
        elements.push_back(evaluator.defer(
            origin, {.kind = Recipe::Kind::call, .from = arguments[0], .argument = cell.head}));
        rest = evaluator.force(cell.tail);
    }
    return evaluator.list(elements, origin);
}

Value first_sample(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const NodeId stream = evaluator.node_of(arguments[0], origin);
    if (!evaluator.graph[stream].is_scalar) {
        evaluator.omissions.push_back({Omission::Kind::later_samples, origin, stream});
    }
    return Signal{evaluator.graph.add(Op::first, {stream}, origin)};
}

/// `_indexInto list n` is `n`.
Value index_into(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const NodeId index = evaluator.node_of(arguments[1], origin);
    if (evaluator.graph[index].op != Op::constant) {
        evaluator.omissions.push_back({Omission::Kind::index, origin, index, arguments[0]});
    }
    return Signal{index};
}

/// `a ++ s`, where `a` is endless.
Value without_rest(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    evaluator.omissions.push_back({Omission::Kind::after_endless, origin});
    return Signal{evaluator.node_of(arguments[0], origin)};
}

Value raise(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const Value message = evaluator.force(arguments[0]);
    const auto* text = std::get_if<Text>(&message);
    fail(origin.span, text != nullptr ? std::string(text->content) : "`error` takes a text");
}

} // namespace

double constant_argument(Evaluator& evaluator, Thunk* argument, const Origin& origin,
                         std::string_view role) {
    const std::optional<double> known = evaluator.constant_of(
        Signal{evaluator.node_of(evaluator.force_deciding(argument), origin)});
    if (!known) {
        fail(argument->origin.span.in_program() ? argument->origin.span : origin.span,
             fmt::format("{} must be a constant", role),
             "it cannot depend on a knob, the note or a stream");
    }
    return *known;
}

Primitive node_primitive(std::string_view name, Op op, std::size_t arity) {
    return {name, arity, [op](Evaluator& evaluator, Arguments arguments, const Origin& origin) {
                // What comes late is unfolded late, so that a recursion may go on through it.
                const bool is_late = op == Op::prefix || op == Op::delay;
                std::vector<NodeId> operands;
                for (Thunk* argument : arguments) {
                    operands.push_back(is_late && !operands.empty()
                                           ? evaluator.lazy_node_of(argument, origin)
                                           : evaluator.node_of(argument, origin));
                }
                return Signal{operands.empty() ? evaluator.graph.leaf(op, 0, origin)
                                               : evaluator.graph.add(op, operands, origin)};
            }};
}

std::vector<Primitive> core_primitives() {
    using enum Arithmetic;
    return {
        arithmetic("+", add),
        arithmetic("-", subtract),
        arithmetic("*", multiply),
        arithmetic("/", divide),
        arithmetic("^", power),
        arithmetic("_negate", negate),
        arithmetic("<", less),
        arithmetic("<=", less_equal),
        arithmetic(">", less, true),
        arithmetic(">=", less_equal, true),
        arithmetic("==", equal),
        arithmetic("/=", unequal),
        arithmetic("min", min),
        arithmetic("max", max),
        arithmetic("abs", abs),
        arithmetic("floor", floor),
        arithmetic("frac", frac),
        arithmetic("sqrt", sqrt),
        arithmetic("sin", sin),
        arithmetic("cos", cos),
        arithmetic("tan", tan),
        arithmetic("atan", atan),
        arithmetic("tanh", tanh),
        arithmetic("exp", exp),
        arithmetic("log", log),
        {"_first", 1, first_sample},
        {"_indexInto", 2, index_into},
        {"_withoutRest", 1, without_rest},
        node_primitive("_prefix", Op::prefix, 3),
        node_primitive("_drop", Op::drop, 2),
        node_primitive("_filter", Op::filter, 2),
        {":", 2, [](Evaluator& e, Arguments a, const Origin& o) { return e.cons(a[0], a[1], o); }},
        {"_endless", 0,
         [](Evaluator& e, Arguments, const Origin& o) { return e.constant(endless, o); }},
        {"_sequence", 3,
         [](Evaluator& e, Arguments a, const Origin&) { return e.sequence({a[0], a[1], a[2]}); }},
        {"_stream", 1,
         [](Evaluator& e, Arguments a, const Origin& o) { return Signal{e.node_of(a[0], o)}; }},
        {"_length", 1,
         [](Evaluator& e, Arguments a, const Origin& o) { return e.length_of(a[0], o); }},
        {"_least", 2,
         [](Evaluator& e, Arguments a, const Origin& o) { return e.least_length(a[0], a[1], o); }},
        {"_isCircular", 2,
         [](Evaluator& e, Arguments a, const Origin& o) {
             return truth(e, e.is_circular(a, o), o);
         }},
        {"_isEvaluated", 1,
         [](Evaluator& e, Arguments a, const Origin& o) {
             e.force(a[0]);
             return truth(e, true, o);
         }},
        {"_isConstant", 1,
         [](Evaluator& e, Arguments a, const Origin& o) {
             return truth(e, e.becomes_constant(e.force(a[0])), o);
         }},
        {"_isSignal", 1,
         [](Evaluator& e, Arguments a, const Origin& o) {
             return truth(e, std::holds_alternative<Signal>(e.inspect(a[0], &o)), o);
         }},
        {"_isBracketed", 1,
         [](Evaluator& e, Arguments a, const Origin& o) {
             return truth(e, is_bracketed(e.inspect(a[0])), o);
         }},
        {"_tabulate", 2, tabulate},
        {"_mapBracketed", 2, map_bracketed},
        {"error", 1, raise},
    };
}

} // namespace rondo
