#include "language/evaluation/evaluator.hpp"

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

/// Whether a `[` comes straight after it.
bool is_indexed(const Span& span) {
    return std::string_view(span.source->text).substr(span.end).starts_with('[');
}

using Entry = std::pair<std::string_view, std::string_view>;

std::string_view look_up(std::span<const Entry> table, std::string_view key) {
    const auto found = std::ranges::find(table, key, &Entry::first);
    return found == table.end() ? std::string_view() : found->second;
}

constexpr auto primitive_usages = std::to_array<Entry>({
    {"param", "param \"name\" default lowest highest"},
    {"toggle", "toggle \"name\" default"},
    {"choice", R"(choice "name" ["a", "b"])"},
    {"noise", "noise 0"},
    {"delayBy", "delayBy n s"},
});

constexpr std::string_view time_hint =
    "the time in seconds is `elapsed`, a stream like any other: `t = 0 : t + 1/sr`";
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
    {"lg", "write `log10`, or `log2`"},
    {"pow", "a power is written `a^b`"},
    {"and", "`and` is written `&&`"},
    {"or", "`or` is written `||`"},
    {"e", "a power of e is written `exp a`, and e itself `(exp 1)`"},
    {"tau", "write `(2*pi)`"},
    {"ceil", "write `ceiling`"},
    {"sign", "write `signum`"},
    {"sgn", "write `signum`"},
    {"len", "write `length`"},
    {"arcsin", "write `asin`"},
    {"arccos", "write `acos`"},
    {"arctan", "write `atan`"},
    {"def", "a function is written `f a b = a + b`"},
    {"return", "a function is written `f a b = a + b`"},
});

/// Functions that other languages have. The name nearest to one is often another function, as `sin`
/// is to `sinc`, so the hint is an equation that defines it.
constexpr auto definitions = std::to_array<Entry>({
    {"factorial", "n = product [1..n]"},
    {"fact", "n = product [1..n]"},
    {"binomial", "n k = product [(n + 1 - j)/j | j <- [1..k]]"},
    {"cot", "a = cos a/sin a"},
    {"sec", "a = 1/cos a"},
    {"csc", "a = 1/sin a"},
    {"coth", "a = 1/tanh a"},
    {"sech", "a = 1/cosh a"},
    {"csch", "a = 1/sinh a"},
    {"asinh", "a = log (a + sqrt (a*a + 1))"},
    {"acosh", "a = log (a + sqrt (a*a - 1))"},
    {"atanh", "a = log ((1 + a)/(1 - a))/2"},
    {"cbrt", "a = signum a*abs a^(1/3)"},
    {"hypot", "a b = sqrt (a*a + b*b)"},
    {"exp2", "a = 2^a"},
    {"exp10", "a = 10^a"},
    {"expm1", "a = exp a - 1"},
    {"log1p", "a = log (1 + a)"},
    {"logBase", "b a = log a/log b"},
    {"sqr", "a = a*a"},
    {"trunc", "a = signum a*floor (abs a)"},
    {"fmod", "a b = signum a*mod (abs a) (abs b)"},
    {"toDb", "a = 20*log10 a"},
    {"mean", "s = sum s/length s"},
    {"init", "s = take (length s - 1) s"},
    {"unzip", "s = (map fst s, map snd s)"},
    {"zipWith3", "f a b c = zipWith ($) (zipWith f a b) c"},
    {"foldl1", "f s = foldl f (head s) (tail s)"},
    {"foldr1", "f s = foldl (flip f) (last s) (tail (reverse s))"},
    {"scanl1", "f s = scanl f (head s) (tail s)"},
});

std::string_view definition_of(std::string_view name, bool is_series) {
    if (name == "sinc") {
        return is_series ? "a = sin a/a" : "a = if a == 0 then 1 else sin a/a";
    }
    return look_up(definitions, name);
}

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

std::string hint_for_missing_arguments(const Function& function, const Origin& use,
                                       bool is_series) {
    const std::string usage = usage_of(function);
    const std::string name = usage.substr(0, usage.find(' '));
    const std::string_view text = use.span.text();
    if (!function.arguments.empty() && is_tuple(function.arguments.back())) {
        return "arguments are separated by spaces: write `f a b`, not `f(a, b)`";
    }
    if (!name.empty() && function.arity() == 1 && text.starts_with(name + "^")) {
        return fmt::format("a power goes after the call, as in `({} x)^2`", name);
    }
    const std::size_t minus = text.find(" -");
    if ((minus != std::string_view::npos && !text.substr(minus).starts_with(" - ")) ||
        (!name.empty() && text.starts_with(name + "-"))) {
        return "a negative argument needs brackets: `f (-1)`";
    }
    if (is_series && function.arity() == 1 && !name.empty()) {
        return fmt::format("its series is `{} x`", name);
    }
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
    if (const std::string_view rest = definition_of(name.name, is_series); !rest.empty()) {
        hint = fmt::format("add the equation `{} {}`", name.name, rest);
    }
    if (const auto nearest = nearest_name(name.name, visible); nearest && hint.empty()) {
        // `sinx` is nearest to `sin`, but that alone would leave the argument out.
        const bool lacks_space = is_series && name.name == *nearest + "x" && *nearest != "x";
        hint = fmt::format("did you mean `{}`?", lacks_space ? "(" + *nearest + " x)" : *nearest);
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
         hint_for_missing_arguments(function, origin, is_series));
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
    if (!std::holds_alternative<Signal>(value) && is_indexed(written->span)) {
        fail(origin.span, fmt::format("this is {}, not a function, so it takes no argument", what),
             "for `list[n]` write `(list !! n)`; the sample before is `0 : s`");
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
         takes_tuple ? "`f(a, b) = ...` takes one pair; for two arguments write `f a b = ...`"
                     : "a product needs its `*`, as in `f x*g x`, and an argument that is a call "
                       "or a product needs brackets: `f (g x)`, `f (2*x)`");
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
