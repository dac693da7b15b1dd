// `F(x) = ...` in a program of series: one series, which `F(g)` composes with `g`.
#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/series_primitives.hpp"

namespace rondo {

Function* Evaluator::generating_function(const Definition& definition, Environment* frame,
                                         const Origin& origin) {
    const Origin place{definition.name_span, inside(definition, origin).path};
    Function& function = functions_.emplace_back(Function{&definition, frame});
    function.series = defer(place, [this, &definition, frame, place] {
        const NodeId x =
            graph.leaf(Op::series, static_cast<double>(SeriesOperation::variable), place);
        Function& at_x = functions_.emplace_back(Function{&definition, frame});
        at_x.arguments = {ready(Signal{x})};
        return run(enter(at_x, 0, place));
    });
    function.series->is_equation = true;
    return &function;
}

Value Evaluator::compose(const Function& function, const Origin& origin) {
    const NodeId argument = node_of(function.arguments.front(), origin);
    if (is_operation(graph[argument], SeriesOperation::variable)) {
        return force(function.series);
    }
    const bool is_term =
        graph[argument].is_scalar || is_operation(graph[argument], SeriesOperation::opened);
    if (is_term && becomes_constant(Signal{argument})) {
        if (const std::optional<Value> value = value_at_number(function, argument, origin)) {
            return *value;
        }
    }
    return Signal{graph.add(Op::series, {lazy_node_of(function.series, origin), argument}, origin,
                            static_cast<double>(SeriesOperation::call))};
}

/// Puts the number for `x` in the text, so that `f(x) = product [1..x]` is the factorial. Nothing
/// if the text treats `x` as a series, as `deriv (x^2)` does, or has no value there, as `sin x/x`.
std::optional<Value> Evaluator::value_at_number(const Function& function, NodeId number,
                                                const Origin& origin) {
    const std::pair<const Thunk*, NodeId> call(function.series, number);
    if (!calls_at_numbers_.insert(call).second) {
        return std::nullopt;
    }
    const std::size_t taken_apart = graph.numbers_taken_apart;
    Value value;
    try {
        value = force_deciding(defer(origin, [this, function, origin] {
            return run(enter(functions_.emplace_back(function), 0, origin));
        }));
    } catch (...) {
        calls_at_numbers_.erase(call);
        throw;
    }
    calls_at_numbers_.erase(call);
    if (std::holds_alternative<Tuple*>(value) || std::holds_alternative<Function*>(value)) {
        return value;
    }
    const auto* signal = std::get_if<Signal>(&value);
    try {
        const bool is_number = signal != nullptr && graph[signal->node].is_scalar &&
                               graph.numbers_taken_apart == taken_apart && becomes_constant(value);
        return is_number ? std::optional(value) : std::nullopt;
    } catch (const ProgramError&) {
        return std::nullopt;
    }
}

} // namespace rondo
