#include "language/evaluation/evaluator.hpp"

#include <fmt/core.h>

namespace rondo {

Evaluator::Step Evaluator::enter(const Function& function, std::size_t first_clause,
                                 const Origin& origin) {
    const Definition& definition = *function.definition;
    for (std::size_t index = first_clause; index < definition.clauses.size(); ++index) {
        const Clause& clause = definition.clauses[index];
        Environment& frame = frames_.emplace_back(
            Environment{function.frame, &clause.variables,
                        std::vector<Thunk*>(clause.variables.size()), &function, index});
        Match match{clause, frame, origin};
        bool matched = true;
        for (std::size_t n = 0; matched && n < clause.patterns.size(); ++n) {
            matched = matches(clause.patterns[n], function.arguments[n], match);
        }
        if (!matched) {
            continue;
        }
        const Origin within = inside(definition, origin);
        if (!match.condition) {
            return Continuation{clause.body, &frame, within};
        }
        Thunk* later_clauses = defer(origin, [this, &function, index, origin] {
            return run(enter(function, index + 1, origin));
        });
        return select(*match.condition, defer(*clause.body, &frame, within), later_clauses, origin);
    }
    fail_no_clause(function, origin);
}

bool Evaluator::matches(const Pattern& pattern, Thunk* argument, Match& match) {
    if (!pattern.name.empty()) {
        match.frame.slots[match.clause.variables.at(pattern.name)] = argument;
    }
    switch (pattern.kind) {
    case PatternKind::anything:
        return true;
    case PatternKind::number:
        return matches_number(pattern, argument, match);
    case PatternKind::tuple:
        return matches_tuple(pattern, argument, match);
    case PatternKind::cons: {
        const auto cell = uncons(argument, match.origin);
        return cell && matches(pattern.parts[0], cell->first, match) &&
               matches(pattern.parts[1], cell->second, match);
    }
    case PatternKind::list:
        break;
    }
    for (const Pattern& part : pattern.parts) {
        const auto cell = uncons(argument, match.origin);
        if (!cell || !matches(part, cell->first, match)) {
            return false;
        }
        argument = cell->second;
    }
    return std::holds_alternative<Nil>(list_form(argument, match.origin));
}

bool Evaluator::matches_number(const Pattern& pattern, Thunk* argument, Match& match) {
    const NodeId actual = node_of(force_deciding(argument), match.origin);
    const std::array compared{actual, literal(pattern.number, pattern.span, match.origin).node};
    const NodeId same = graph.arithmetic(Arithmetic::equal, compared, match.origin);
    if (const std::optional<double> known = constant_of(Signal{same})) {
        return *known != 0;
    }
    match.condition = match.condition
                          ? graph.arithmetic(Arithmetic::multiply,
                                             std::array{*match.condition, same}, match.origin)
                          : same;
    return true;
}

/// The parts are taken lazily, so that a pair can be fed back into the function that makes it.
bool Evaluator::matches_tuple(const Pattern& pattern, Thunk* argument, Match& match) {
    for (std::size_t n = 0; n < pattern.parts.size(); ++n) {
        Thunk* part =
            defer(match.origin, {Recipe::Kind::part, static_cast<std::uint32_t>(n),
                                 static_cast<std::uint32_t>(pattern.parts.size()), argument});
        if (!matches(pattern.parts[n], part, match)) {
            return false;
        }
    }
    return true;
}

Value Evaluator::part_of(const Value& value, std::size_t index, std::size_t count,
                         const Origin& origin) {
    const auto* const* tuple = std::get_if<Tuple*>(&value);
    if (tuple != nullptr && (*tuple)->parts.size() == count) {
        return force((*tuple)->parts[index]);
    }
    if (tuple != nullptr || count != 2) {
        fail(origin.span, fmt::format("expected a tuple of {} parts here", count));
    }
    return Signal{
        graph.add(Op::side, {node_of(value, origin)}, origin, static_cast<double>(index))};
}

Value Evaluator::list_form(Thunk* list, const Origin& origin) {
    Value value = inspect(list, &origin);
    while (const auto* const* sequence = std::get_if<Sequence*>(&value)) {
        if (++steps_ > most_steps_at_once) {
            fail_runaway((*sequence)->as_list->origin);
        }
        value = inspect((*sequence)->as_list, &origin);
    }
    return value;
}

std::optional<std::pair<Thunk*, Thunk*>> Evaluator::uncons(Thunk* list, const Origin& origin) {
    const Value value = list_form(list, origin);
    if (std::holds_alternative<Nil>(value)) {
        return std::nullopt;
    }
    if (auto* const* found = std::get_if<Cons*>(&value)) {
        Cons& cell = **found;
        Thunk* element = cell.is_bracketed
                             ? cell.head
                             : defer(origin, {.kind = Recipe::Kind::element, .from = ready(&cell)});
        return std::pair(element, cell.tail);
    }
    const NodeId stream = node_of(value, origin);
    return std::pair(
        ready(Signal{graph.add(Op::first, {stream}, origin)}),
        ready(Signal{graph.add(Op::drop, {constant(1, origin).node, stream}, origin)}));
}

bool Evaluator::varies(const Value& element) const {
    const auto* signal = std::get_if<Signal>(&element);
    const auto* const* inner = std::get_if<Cons*>(&element);
    return signal != nullptr  ? !graph[signal->node].is_scalar
           : inner != nullptr ? !(*inner)->is_bracketed
                              : std::holds_alternative<Sequence*>(element);
}

/// The `a` of `a : rest` is a sample if that is a stream, and a whole signal if it is a list.
Value Evaluator::element_of(Cons& cell) {
    constexpr int furthest_look = 16;
    const Value head = force(cell.head);
    const Cons* last = &cell;
    for (int look = 0; varies(head) && look < furthest_look; ++look) {
        if (!std::holds_alternative<Signal>(head) && last->tail->state == Thunk::State::running) {
            break; // a list of lists that is made from its own elements
        }
        const Value rest = inspect(last->tail, &cell.origin);
        if (std::holds_alternative<Signal>(rest)) {
            // A series at the head is a polynomial coefficient, which only the cons can make of it.
            const Value source = graph.algebra != nullptr ? &cell : head;
            return Signal{graph.add(Op::first, {node_of(source, cell.origin)}, cell.origin)};
        }
        if (!std::holds_alternative<Cons*>(rest)) {
            break;
        }
        last = std::get<Cons*>(rest);
    }
    return head;
}

} // namespace rondo
