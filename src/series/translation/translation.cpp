#include "series/translation/translation.hpp"

#include "language/evaluation/series_primitives.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::series {
namespace {

SeriesError endless_coefficient() {
    return SeriesError(fmt::format("a coefficient must be a number or a polynomial, and this "
                                   "series has not ended after {} terms",
                                   longest_search),
                       "`head s` is the first term of `s`, and `take n s` is a polynomial");
}

/// The polynomial coefficient at the head of `scalar`, as a series of its own.
Series open(const Series& scalar) {
    return with_terms(scalar, 1, [](const Series& known) {
        const Coefficient first = known[0];
        return Series::polynomial({first.parts().begin(), first.parts().end()});
    });
}

SeriesOperation operation_of(const GraphNode& node) {
    return static_cast<SeriesOperation>(static_cast<int>(node.value));
}

} // namespace

Translation::Translation(const Translation& real, Trial)
    : Translation(real.program_, real.constants_, real.form_) {
    cancel = real.cancel;
    solved = real.solved;
    poles.copy_orders(real.poles);
}

Series Translation::read(NodeId id, Reading reading) {
    reading = form_ == Form::horner && reading == Reading::function ? Reading::elements : reading;
    made_.resize(std::max<std::size_t>(made_.size(), id + 1));
    std::optional<Series>& made = reading == Reading::cleared
                                      ? cleared_[id]
                                      : made_[id].at(static_cast<std::size_t>(reading));
    if (!made) {
        const GraphNode& node = program_.graph()[id];
        const bool is_leaf = node.op == Op::constant ? std::isfinite(node.value)
                                                     : node.op == Op::series && node.arity == 0;
        const auto later = [this, id, reading] { return first_use(id, reading); };
        poles.rely_on(id);
        made = is_leaf            ? build(id, reading)
               : node.closes_loop ? Unknown(later, id)
                                  : defer(later, id);
    }
    return *made;
}

void Translation::start_over() {
    made_.clear();
    cleared_.clear();
    poles.start_over();
}

Series Translation::first_use(NodeId id, Reading reading) {
    if (const Op op = program_.graph()[id].op; op == Op::pending || op == Op::alias) {
        const NodeId target = program_.resolve(id);
        poles.confirm(id);
        return read(target, reading);
    }
    poles.note_use(id);
    const std::size_t pole = poles.order(id);
    if (pole > 0 && reading != Reading::cleared) {
        const auto whole = [this, id] { return cleared(laurent(id), {}); };
        return convert(defer(whole, poles.source_of(id)), Reading::function, reading);
    }
    if (const auto solution = solved.find(id); solution != solved.end()) {
        return form_ == Form::maclaurin && reading == Reading::elements
                   ? to_maclaurin(function(id))
                   : solution->second(equation(id));
    }
    return build(id, reading);
}

Series Translation::equation(NodeId id) {
    return defer(
        [this, id] {
            return deals_in_poles(id)
                       ? with_poles(id)
                       : build(id, form_ == Form::horner ? Reading::elements : Reading::function);
        },
        id);
}

/// For a node that is made in one reading and converted for the other.
Series Translation::other_reading(NodeId id, Reading reading) {
    return solved.contains(id) ? build(id, reading) : read(id, reading);
}

Series Translation::convert(const Series& f, Reading from, Reading to) const {
    if (form_ == Form::horner || (from == Reading::elements) == (to == Reading::elements)) {
        return f;
    }
    return to == Reading::elements ? to_maclaurin(f) : to_horner(f);
}

Series Translation::build(NodeId id, Reading reading) {
    const GraphNode node = program_.graph()[id];
    if (deals_in_poles(id)) {
        return form_ == Form::maclaurin && reading == Reading::elements ? to_maclaurin(function(id))
                                                                        : with_poles(id);
    }
    switch (node.op) {
    case Op::constant:
        return constants_.value_of({node.value, node.exact});
    case Op::arithmetic:
        if (node.is_scalar && node.arithmetic != Arithmetic::select) {
            return on_scalars(node.arithmetic, {node.operands().begin(), node.operands().end()},
                              {});
        }
        return arithmetic(id, reading);
    case Op::series:
        return operation(id, reading);
    case Op::first:
        return head(opened(node.operand[0], Reading::elements));
    case Op::cons:
    case Op::drop:
    case Op::prefix:
        return form_ == Form::horner || reading == Reading::elements
                   ? list(node)
                   : to_horner(other_reading(id, Reading::elements));
    default:
        throw SeriesError("a series is not a pair");
    }
}

Series Translation::on_scalars(Arithmetic operation, const std::vector<NodeId>& operands,
                               std::vector<Coefficient> known) {
    while (known.size() < operands.size()) {
        const Series next = elements(operands[known.size()]);
        if (next.known() == 0) {
            return with_terms(next, 1, [this, operation, operands, known](const Series&) {
                return on_scalars(operation, operands, known);
            });
        }
        known.push_back(next[0]);
    }
    return compute(operation, known);
}

Series Translation::arithmetic(NodeId id, Reading reading) {
    const GraphNode node = program_.graph()[id];
    const NodeId a = node.operand[0];
    const NodeId b = node.operand[1];
    // What only one reading has is made once, there, and converted for the other.
    const auto in = [&](Reading own, auto make) {
        return form_ == Form::horner || reading == own
                   ? make()
                   : convert(other_reading(id, own), own, reading);
    };
    const auto analytic = [&](Series (*apply)(const Series&)) {
        return in(Reading::function, [&] { return apply(function(a)); });
    };
    switch (node.arithmetic) {
    case Arithmetic::negate:
        return -read(a, reading);
    case Arithmetic::add:
        return read(a, reading) + read(b, reading);
    case Arithmetic::subtract:
        return read(a, reading) - read(b, reading);
    case Arithmetic::multiply:
        if (form_ == Form::maclaurin && (resolved(a).is_scalar || resolved(b).is_scalar)) {
            return product(a, b, reading).terms;
        }
        return in(Reading::function, [&] { return product(a, b, Reading::function).terms; });
    case Arithmetic::sqrt:
        return analytic(sqrt);
    case Arithmetic::sin:
        return analytic(sin);
    case Arithmetic::cos:
        return analytic(cos);
    case Arithmetic::tan:
        return analytic(tan);
    case Arithmetic::atan:
        return analytic(atan);
    case Arithmetic::tanh:
        return analytic(tanh);
    case Arithmetic::exp:
        return analytic(exp);
    case Arithmetic::log:
        return analytic(log);
    case Arithmetic::abs:
    case Arithmetic::floor:
    case Arithmetic::frac:
        return in(Reading::elements, [&] { return termwise(node.arithmetic, elements(a)); });
    case Arithmetic::select:
        return selection(id, elements(a), reading);
    default:
        return comparison(id, elements(a) - elements(b), reading);
    }
}

Series Translation::termwise(Arithmetic operation, const Series& f) {
    return map_terms(f, [operation](const Coefficient& term) {
        return compute(operation, std::span(&term, 1));
    });
}

Series Translation::selection(NodeId id, const Series& condition, Reading reading) {
    return with_order(condition, "this condition", [=, this](const Series&, std::size_t order) {
        return chosen(id, program_.graph()[id].operand[order != endless ? 1 : 2], reading);
    });
}

/// Series compare as their first terms that differ.
Series Translation::comparison(NodeId id, const Series& difference, Reading reading) {
    const auto decide = [this, id, reading](const Series& known, std::size_t order) {
        const GraphNode node = program_.graph()[id];
        const std::array compared{order == endless ? Coefficient() : known[order], Coefficient()};
        const Coefficient result = compute(node.arithmetic, compared);
        if (node.arithmetic == Arithmetic::min || node.arithmetic == Arithmetic::max) {
            return chosen(id, node.operand[result.is_zero() ? 1 : 0], reading);
        }
        return Series(result);
    };
    return with_order(difference, "the difference of these series", decide);
}

/// A product reads its left factor first, and the right only when it must. In `f (k + 1)*x` the
/// left would recurse for ever, so a factor that is plainly a function of x changes places with it.
Laurent Translation::product(NodeId left, NodeId right, Reading reading) {
    constexpr int deepest_factor = 4;
    if (!resolved(left).is_scalar && !has_plain_factor(left, deepest_factor) &&
        has_plain_factor(right, deepest_factor)) {
        std::swap(left, right);
    }
    return reading == Reading::cleared ? laurent(left) * laurent(right)
                                       : Laurent{read(left, reading) * read(right, reading)};
}

/// Whether the node is a short formula in x and constants.
bool Translation::is_plain(NodeId id, int& budget) {
    if (--budget < 0) {
        return false;
    }
    const GraphNode& node = resolved(id);
    const bool is_formula = node.op == Op::constant || node.op == Op::series ||
                            (node.op == Op::arithmetic && node.arithmetic != Arithmetic::select);
    return is_formula && std::ranges::all_of(node.operands(), [&](NodeId operand) {
               return is_plain(operand, budget);
           });
}

bool Translation::has_plain_factor(NodeId id, int depth) {
    const GraphNode& node = resolved(id);
    if (int budget = 16; node.is_scalar || is_plain(id, budget)) {
        return !node.is_scalar;
    }
    if (depth == 0 || node.op != Op::arithmetic) {
        return false;
    }
    using enum Arithmetic;
    const bool is_product = node.arithmetic == multiply;
    const bool keeps_left = is_product || node.arithmetic == divide || node.arithmetic == power ||
                            node.arithmetic == negate;
    return (keeps_left && has_plain_factor(node.operand[0], depth - 1)) ||
           (is_product && has_plain_factor(node.operand[1], depth - 1));
}

Series Translation::operation(NodeId id, Reading reading) {
    const GraphNode node = program_.graph()[id];
    const NodeId a = node.operand[0];
    const SeriesOperation which = operation_of(node);
    const bool has_derivatives = form_ == Form::maclaurin && reading == Reading::elements;
    const auto as_function = [&](auto make) {
        return has_derivatives ? to_maclaurin(function(id)) : make();
    };
    switch (which) {
    case SeriesOperation::variable:
        return Series::x();
    case SeriesOperation::deriv:
        if (resolved(a).is_scalar) {
            return convert(deriv(open(elements(a))), Reading::elements, reading);
        }
        return has_derivatives ? drop(1, elements(a)) : deriv(function(a));
    case SeriesOperation::integral:
        return has_derivatives ? delay(1, elements(a)) : integral(function(a));
    case SeriesOperation::compose:
        return as_function(
            [&] { return compose(opened(a, Reading::function), function(node.operand[1])); });
    case SeriesOperation::revert:
        return as_function([&] { return revert(opened(a, Reading::function)); });
    case SeriesOperation::to_maclaurin:
        return convert(to_maclaurin(elements(a)), Reading::elements, reading);
    case SeriesOperation::to_horner:
        return convert(to_horner(elements(a)), Reading::elements, reading);
    case SeriesOperation::coefficients:
        return convert(function(a), Reading::elements, reading);
    case SeriesOperation::from_coefficients:
        return convert(elements(a), Reading::function, reading);
    case SeriesOperation::opened:
        return convert(open(elements(a)), Reading::elements, reading);
    default:
        return as_function([&] { return approximant(node); });
    }
}

Series Translation::approximant(const GraphNode& node) {
    return with_count(node.operand[0], [this, node](std::size_t above) {
        return with_count(node.operand[1], [this, node, above](std::size_t below) {
            const std::size_t count = std::min(above + below, 2 * highest_pade_degree) + 1;
            return with_terms(function(node.operand[2]), count, [=, this](const Series& f) {
                const Ratio ratio = pade(f, above, below, cancel);
                return Series::polynomial(operation_of(node) == SeriesOperation::pade_numerator
                                              ? ratio.numerator
                                              : ratio.denominator);
            });
        });
    });
}

Series Translation::list(const GraphNode& node) {
    const auto [a, b, c] = node.operand;
    if (node.op == Op::cons) {
        return cons(coefficient(a), elements(b));
    }
    if (node.op == Op::drop) {
        return with_count(a, [this, from = b](std::size_t count) {
            return drop(count, opened(from, Reading::elements));
        });
    }
    return with_count(a, [this, first = b, rest = c](std::size_t count) {
        return truncate(count, opened(first, Reading::elements)) + delay(count, elements(rest));
    });
}

/// The constant series of a number, or of the polynomial that a finite series stands for.
Series Translation::coefficient(NodeId id) {
    if (resolved(id).is_scalar) {
        return elements(program_.resolve(id));
    }
    return defer(
        [this, id] {
            return with_polynomial(elements(id), endless_coefficient, [](const Series& known) {
                return Coefficient::polynomial(known.take(known.end()));
            });
        },
        id);
}

/// An element that is taken apart or composed is taken as the polynomial that it holds.
Series Translation::opened(NodeId id, Reading reading) {
    return resolved(id).is_scalar ? open(elements(id)) : read(id, reading);
}

Series Translation::with_count(NodeId id, std::function<Series(std::size_t)> body) {
    auto counted = [body = std::move(body)](const Series& known) {
        const Coefficient count = floor(known[0]);
        if (count.sign() > 0 && (count - highest_power).sign() > 0) {
            throw SeriesError(fmt::format("this count is over {}", highest_power));
        }
        return body(count.sign() > 0 ? static_cast<std::size_t>(count.small()) : 0);
    };
    const Series number = elements(id);
    return number.known() > 0 ? counted(number) : with_terms(number, 1, std::move(counted));
}

} // namespace rondo::series
