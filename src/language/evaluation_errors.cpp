#include "language/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

std::string name_of(const Function& function) {
    const std::string_view name =
        function.primitive != nullptr ? function.primitive->name : function.definition->name;
    if (name.empty() || name.starts_with('_')) {
        return "this function";
    }
    return fmt::format("`{}`", name);
}

bool is_tuple(const Thunk* argument) {
    return argument->expr != nullptr && argument->expr->kind == ExprKind::tuple;
}

std::string hint_for_missing_arguments(const Function& function, const Origin& use) {
    if (!function.arguments.empty() && is_tuple(function.arguments.back())) {
        return "arguments are separated by spaces: write `f a b`, not `f(a, b)`";
    }
    if (use.span.text().find(" -") != std::string_view::npos) {
        return "a negative argument needs brackets: `f (-1)`";
    }
    return "an argument that is more than a name or a number needs brackets: `f (a + b)`";
}

} // namespace

Diagnostic Evaluator::unknown_name(const Expr& name, const Frame* frame) {
    std::vector<std::string> visible;
    for (; frame != nullptr; frame = frame->outer) {
        const auto first = static_cast<std::ptrdiff_t>(visible.size());
        for (const auto& [candidate, slot] : *frame->scope) {
            if (!candidate.starts_with('_')) {
                visible.emplace_back(candidate);
            }
        }
        std::sort(visible.begin() + first, visible.end());
    }
    const std::optional<std::string> nearest = nearest_name(name.name, visible);
    return {name.span, fmt::format("`{}` is not defined", name.name),
            nearest ? fmt::format("did you mean `{}`?", *nearest) : ""};
}

void Evaluator::fail_not_a_stream(const Value& value, const Origin& origin) {
    if (const auto* const* tuple = std::get_if<Tuple*>(&value)) {
        fail((*tuple)->origin.span,
             fmt::format("a tuple of {} parts is not a signal", (*tuple)->parts.size()),
             "stereo is a pair `(l, r)`, and arguments are separated by spaces: `f a b c`");
    }
    const auto* const* found = std::get_if<Function*>(&value);
    if (found == nullptr) {
        fail(origin.span, "a text is not a signal", "texts only name knobs");
    }
    const Function& function = **found;
    fail(function.call.in_program() ? function.call : origin.span,
         fmt::format("{} takes {} argument{} but is given {}, so it is not a signal",
                     name_of(function), function.arity(), function.arity() == 1 ? "" : "s",
                     function.arguments.size()),
         hint_for_missing_arguments(function, origin));
}

void Evaluator::fail_not_a_function(const Value& value, bool is_first, const Origin& origin) const {
    if (!is_first || !origin.span.in_program()) {
        fail(origin.span, "this gives a function more arguments than it takes",
             "a call inside a call needs brackets, `f (g x)`, and a product needs its `*`");
    }
    const char* what = constant_of(value)                    ? "a number"
                       : std::holds_alternative<Text>(value) ? "a text"
                                                             : "a signal";
    fail(origin.span, fmt::format("{} is applied to an argument as if it were a function", what),
         "a product needs its sign, `2*x`, and the sample before is `0 : y`");
}

void Evaluator::fail_no_clause(const Function& function, const Origin& origin) {
    const Definition& definition = *function.definition;
    Diagnostic diagnostic{origin.span, fmt::format("no clause of {} fits here", name_of(function))};
    if (definition.clauses.back().has_guards()) {
        diagnostic.hint = "end its guards with `| otherwise = ...`";
    } else if (definition.name_span.in_program()) {
        diagnostic.hint = "add a last clause for every other case, such as the empty list `[]`";
    }
    if (definition.name_span.in_program()) {
        diagnostic.remarks.push_back({definition.name_span, "it is defined here"});
    }
    throw ProgramError(std::move(diagnostic));
}

void Evaluator::fail_runaway(const Origin& origin) {
    fail(origin.span, fmt::format("{} recurses too far without giving a sample", origin.equation()),
         "a recursion needs a case that ends it, or a `:` before it calls itself");
}

void Evaluator::fail_alias_loop(Thunk* start) {
    constexpr std::size_t most_followed = 100;
    std::vector<Origin> loop;
    for (const Thunk* step = start; step != nullptr && loop.size() < most_followed;) {
        loop.push_back(step->origin);
        const bool is_name = step->expr != nullptr && step->expr->kind == ExprKind::name;
        step = is_name ? lookup(*step->expr, step->frame) : nullptr;
        step = step == start ? nullptr : step;
    }
    throw ProgramError(describe_loop(loop));
}

} // namespace rondo
