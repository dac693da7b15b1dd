// The nodes that have a pole, may make one, or read one. These go by way of the function alone.
#include "language/evaluation/series_primitives.hpp"
#include "series/translation/formula.hpp"
#include "series/translation/translation.hpp"

#include <algorithm>

namespace rondo::series {

bool Translation::deals_in_poles(NodeId id) const {
    const GraphNode& node = program_.graph()[id];
    const bool has_one = poles.order(id) > 0 || poles.any_operand_has_one(id);
    if (node.op == Op::series) {
        using enum SeriesOperation;
        return is_operation(node, call) ||
               (has_one && (is_operation(node, deriv) || is_operation(node, integral) ||
                            is_operation(node, compose)));
    }
    if (node.op != Op::arithmetic || node.is_scalar) {
        return false;
    }
    using enum Arithmetic;
    switch (node.arithmetic) {
    case divide:
    case power:
        return true;
    case sin:
    case cos:
    case tan:
    case atan:
    case tanh:
    case exp:
    case log:
        return false;
    case abs:
    case floor:
    case frac:
        return has_one && form_ == Form::horner;
    default:
        return has_one;
    }
}

Expected Translation::expected(NodeId id) const {
    const Span& span = program_.graph()[id].origin.span;
    return {poles.order(id), id, span.source != nullptr ? span.text().data() : nullptr};
}

Laurent Translation::laurent(NodeId id) {
    const std::size_t pole = poles.order(id);
    return {read(id, pole > 0 ? Reading::cleared : Reading::function), pole};
}

/// What `id` turns out to be, once a condition or a first term is known.
Series Translation::chosen(NodeId id, NodeId choice, Reading reading) {
    if (poles.order(id) == 0 && poles.order(choice) == 0) {
        return read(choice, reading == Reading::cleared ? Reading::function : reading);
    }
    return convert(cleared(laurent(choice), expected(id)), Reading::function, reading);
}

Series Translation::with_poles(NodeId id) {
    const GraphNode node = program_.graph()[id];
    const auto [a, b, c] = node.operand;
    const Expected wanted = expected(id);
    if (is_operation(node, SeriesOperation::call)) {
        return call(id);
    }
    if (node.op == Op::series) {
        return is_operation(node, SeriesOperation::compose)
                   ? compose(outer(a), laurent(b), wanted)
                   : cleared(is_operation(node, SeriesOperation::deriv) ? deriv(laurent(a))
                                                                        : integral(laurent(a)),
                             wanted);
    }
    switch (node.arithmetic) {
    case Arithmetic::negate:
        return cleared({-laurent(a).terms, poles.order(a)}, wanted);
    case Arithmetic::add:
        return cleared(laurent(a) + laurent(b), wanted);
    case Arithmetic::subtract:
        return cleared(laurent(a) - laurent(b), wanted);
    case Arithmetic::multiply:
        return cleared(product(a, b, Reading::cleared), wanted);
    case Arithmetic::divide:
        return divide(laurent(a), laurent(b), wanted);
    case Arithmetic::power:
        return pow(laurent(a), laurent(b), wanted);
    case Arithmetic::sqrt:
        return pow(laurent(a), {Coefficient(1) / 2}, wanted);
    case Arithmetic::abs:
    case Arithmetic::floor:
    case Arithmetic::frac:
        return cleared({termwise(node.arithmetic, laurent(a).terms), poles.order(a)}, wanted);
    case Arithmetic::select:
        return selection(id, laurent(a).terms, Reading::cleared);
    default:
        return comparison(id, (laurent(a) - laurent(b)).terms, Reading::cleared);
    }
}

/// The `f` of f(g).
Laurent Translation::outer(NodeId id) {
    return resolved(id).is_scalar ? Laurent{opened(id, Reading::function)} : laurent(id);
}

Series Translation::call(NodeId id) {
    const GraphNode node = program_.graph()[id];
    const std::size_t pole = poles.order(node.operand[1]);
    const auto choose = [this, id, node, pole](const Series& g) {
        const std::vector<Coefficient> first = g.take(pole + 1);
        if (std::ranges::all_of(first, &Coefficient::is_zero)) {
            const NodeId f = program_.resolve(node.operand[0]);
            return compose(resolved(f).is_scalar ? Laurent{function(f)} : laurent(f),
                           {drop(pole, g)}, expected(id));
        }
        return chosen(
            id, substitute_in_formula(program_, node.operand[0], node.operand[1], node.origin),
            Reading::cleared);
    };
    return with_terms(laurent(node.operand[1]).terms, pole + 1, choose);
}

} // namespace rondo::series
