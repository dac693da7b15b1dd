#include "language/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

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

using Entry = std::pair<std::string_view, std::string_view>;

std::string_view look_up(std::span<const Entry> table, std::string_view key) {
    const auto found = std::ranges::find(table, key, &Entry::first);
    return found == table.end() ? std::string_view() : found->second;
}

constexpr auto primitive_usages = std::to_array<Entry>({
    {"param", "param \"name\" default lowest highest"},
    {"noise", "noise 0"},
    {"delayBy", "delayBy n s"},
});

constexpr std::string_view time_hint = "time is a stream like any other: `t = 0 : t + 1/sr`";
constexpr std::string_view rate_hint = "the sample rate is `sr`";
constexpr std::string_view truth_hint = "true is 1 and false is 0";

/// Names that other languages have.
constexpr auto habits = std::to_array<Entry>({
    {"t", time_hint},
    {"time", time_hint},
    {"fs", rate_hint},
    {"sampleRate", rate_hint},
    {"sample_rate", rate_hint},
    {"samplerate", rate_hint},
    {"True", truth_hint},
    {"False", truth_hint},
    {"true", truth_hint},
    {"false", truth_hint},
    {"ln", "the natural logarithm is `log`"},
    {"pow", "a power is written `a^b`"},
    {"and", "`and` is written `&&`"},
    {"or", "`or` is written `||`"},
    {"def", "a function is written `f a b = a + b`"},
    {"return", "a function is written `f a b = a + b`"},
});

bool is_note_name(std::string_view name) {
    return (name.size() == 2 || (name.size() == 3 && name[1] == 'b')) && name[0] >= 'A' &&
           name[0] <= 'G' && name.back() >= '0' && name.back() <= '9';
}

/// A call of the function, such as `iir bs as s`. Empty if it has no name to be called by.
std::string usage_of(const Function& function) {
    const std::string_view name =
        function.primitive != nullptr ? function.primitive->name : function.definition->name;
    if (name.empty() || std::isalpha(static_cast<unsigned char>(name[0])) == 0) {
        return {};
    }
    std::string usage(look_up(primitive_usages, name));
    if (!usage.empty() && function.primitive != nullptr) {
        return usage;
    }
    usage = name;
    for (std::size_t n = 0; n < function.arity(); ++n) {
        const std::string_view argument =
            function.primitive != nullptr ? std::string_view()
                                          : function.definition->clauses.back().patterns[n].name;
        usage += ' ';
        usage += argument.empty() ? std::string(1, static_cast<char>('a' + n % 26))
                                  : std::string(argument);
    }
    return usage;
}

std::string hint_for_missing_arguments(const Function& function, const Origin& use) {
    if (!function.arguments.empty() && is_tuple(function.arguments.back())) {
        return "arguments are separated by spaces: write `f a b`, not `f(a, b)`";
    }
    const std::string_view text = use.span.text();
    const std::size_t minus = text.find(" -");
    if (minus != std::string_view::npos && !text.substr(minus).starts_with(" - ")) {
        return "a negative argument needs brackets: `f (-1)`";
    }
    const std::string usage = usage_of(function);
    return (usage.empty() ? "" : fmt::format("write `{}`; ", usage)) +
           "an argument that is more than a name or a number needs brackets";
}

std::string count_arguments(const Function& function, std::size_t given) {
    return fmt::format("{} takes {} argument{} but is given {}", name_of(function),
                       function.arity(), function.arity() == 1 ? "" : "s", given);
}

} // namespace

Diagnostic Evaluator::unknown_name(const Expr& name, const Environment* frame) {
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
    const bool is_series = name.span.source->is_series;
    std::string hint(look_up(habits, name.name));
    if (is_series && (hint == time_hint || hint == rate_hint || name.name == "z")) {
        hint = "the variable of a series is `x`";
    } else if (!is_series && is_note_name(name.name)) {
        hint = "notes are played with `--notes`, and the patch reads their pitch as `freq`";
    }
    if (const auto nearest = nearest_name(name.name, visible); nearest && hint.empty()) {
        hint = fmt::format("did you mean `{}`?", *nearest);
    }
    return {name.span, fmt::format("`{}` is not defined", name.name), hint};
}

void Evaluator::fail_not_a_stream(const Value& value, const Origin& origin) const {
    const bool is_series = graph.algebra != nullptr;
    if (const auto* const* tuple = std::get_if<Tuple*>(&value)) {
        fail((*tuple)->origin.span,
             fmt::format("a tuple of {} parts is not a {}", (*tuple)->parts.size(), noun()),
             is_series
                 ? "arguments are separated by spaces: `compose f g`"
                 : "stereo is a pair `(l, r)`, and arguments are separated by spaces: `f a b c`");
    }
    const auto* const* found = std::get_if<Function*>(&value);
    if (found == nullptr) {
        fail(origin.span, fmt::format("a text is not a {}", noun()),
             is_series ? "" : "texts only name knobs");
    }
    const Function& function = **found;
    fail(function.call.in_program() ? function.call : origin.span,
         count_arguments(function, function.arguments.size()) + ", so it is not a " + noun(),
         is_series && function.arity() == 1 && !usage_of(function).empty()
             ? fmt::format("its series is `{} x`", function.primitive != nullptr
                                                       ? function.primitive->name
                                                       : function.definition->name)
             : hint_for_missing_arguments(function, origin));
}

void Evaluator::fail_not_a_function(const Value& value, const Expr* written,
                                    const Origin& origin) const {
    const std::string what = constant_of(value)                      ? "a number"
                             : std::holds_alternative<Signal>(value) ? fmt::format("a {}", noun())
                             : std::holds_alternative<Text>(value)   ? "a text"
                             : std::holds_alternative<Tuple*>(value) ? "a tuple"
                                                                     : "a stream";
    if (written == nullptr || !written->span.in_program()) {
        fail(origin.span, fmt::format("this needs a function, but is given {}", what),
             "the function comes first, as in `map f s`");
    }
    if (written->kind == ExprKind::conditional) {
        fail(written->span, fmt::format("this `if` gives {}, not a function", what),
             "only a constant condition can choose a function: write `if c then f s else g s`");
    }
    const bool is_name = written->kind == ExprKind::name;
    fail(origin.span,
         fmt::format("{} is {}, not a function, so it takes no argument",
                     is_name || written->kind == ExprKind::number
                         ? fmt::format("`{}`", written->span.text())
                         : "this",
                     what),
         is_name && !constant_of(value) && graph.algebra != nullptr
             ? fmt::format("a product needs its `*`, and a substitution is `compose {} (x^2)`",
                           written->name)
         : is_name && !constant_of(value)
             ? fmt::format("a product needs its `*`, and the sample before is `0 : {}`",
                           written->name)
             : "a product needs its `*`, and a list its commas");
}

void Evaluator::fail_surplus_arguments(const Function& function, std::size_t count,
                                       const Origin& origin) {
    const bool takes_tuple =
        function.definition != nullptr &&
        function.definition->clauses.front().patterns.front().kind == PatternKind::tuple;
    fail(origin.span, count_arguments(function, count),
         takes_tuple
             ? "`f(a, b) = ...` takes one pair; for two arguments write `f a b = ...`"
             : "a call inside a call needs brackets, `f (g x)`, and a product needs its `*`");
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

void Evaluator::fail_runaway(const Origin& origin) const {
    rondo::fail_runaway(origin, graph.algebra != nullptr ? "term" : "sample");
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
