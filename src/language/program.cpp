#include "language/program.hpp"

#include "language/evaluation/oversampling.hpp"
#include "language/shipped.hpp"
#include "language/syntax/parser.hpp"
#include "language/syntax/syntax_warnings.hpp"
#include "reading/input_file.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {

Program::Program(Source source, std::vector<Primitive> primitives, SeriesAlgebra* algebra)
    : primitives_(std::move(primitives)) {
    if (source.text.size() > largest_text_bytes) {
        throw ProgramError(Diagnostic{{},
                                      fmt::format("{}: a program may be at most {} MiB",
                                                  source.name, largest_text_bytes >> 20U)});
    }
    const bool is_series = algebra != nullptr;
    evaluator_.graph.algebra = algebra;
    source.is_series = is_series;
    parse(sources_.emplace_back(std::move(source)), syntax_);
    for (const ShippedFile& file : shipped_library()) {
        if (file.name != "prelude" && (file.name == "series") != is_series) {
            continue;
        }
        const Source library{fmt::format("library/{}.rondo", file.name), std::string(file.text),
                             true, is_series};
        parse(sources_.emplace_back(library), library_);
    }
    library_frame_ = evaluator_.open(library_.equations, evaluator_.open(primitives_), {});
    frame_ = evaluator_.open(syntax_.equations,
                             imports_.open(sources_.front(), syntax_, library_frame_), {});
}

NodeId Program::read(Evaluator& signals, Thunk* expression) {
    Thunk* image =
        series_reader_.emplace(signals, evaluator_, library_frame_).as_series(expression);
    return evaluator_.node_of(image, image->origin);
}

const Definition& Program::definition(std::string_view name) const {
    return syntax_.equations.definitions[syntax_.equations.scope.at(name)];
}

Thunk* Program::find(std::string_view name) {
    const auto found = frame_->scope->find(name);
    return found == frame_->scope->end() ? nullptr : frame_->slots[found->second];
}

std::vector<std::string> Program::own_names() const {
    std::vector<std::string> names;
    names.reserve(syntax_.equations.definitions.size());
    for (const Definition& own : syntax_.equations.definitions) {
        names.emplace_back(own.name);
    }
    return names;
}

NodeId Program::result() {
    if (const Expr* bare = syntax_.bare_expression) {
        const Origin origin{bare->span};
        return evaluator_.node_of(evaluator_.defer(*bare, frame_, origin), origin);
    }
    const std::vector<Definition>& definitions = syntax_.equations.definitions;
    const bool is_series = sources_.front().is_series;
    if (definitions.empty()) {
        fail({&sources_.front(), 0, 0}, "the program has no equations",
             is_series ? "try `1/(1 - x - x^2)`" : "try `out = 0.1*noise 0`");
    }
    const Definition& chosen = find("out") != nullptr ? definition("out") : definitions.front();
    if (is_series && chosen.arity() == 1 && chosen.clauses[0].patterns[0].name == "x") {
        // As the result, `f x = ...` is a series too.
        const Origin origin{chosen.name_span};
        Thunk* result = find(chosen.name);
        result->value = evaluator_.generating_function(chosen, frame_, origin);
        return evaluator_.node_of(result, origin);
    }
    if (chosen.arity() > 0) {
        const bool is_indexed = chosen.clauses[0].patterns[0].kind == PatternKind::list;
        fail(chosen.name_span,
             fmt::format("the result, `{}`, is a function and not a stream", chosen.name),
             is_series    ? "say which series is wanted with `out = ...`"
             : is_indexed ? "a stream needs no index: `y[n] = s[n] + y[n-1]` is `y = s + (0 : y)`"
                          : "say what is to be heard with `out = ...`");
    }
    Thunk* result = find(chosen.name);
    return evaluator_.node_of(result, result->origin);
}

std::optional<NodeId> Program::stream_at(const Probe& probe) {
    Thunk* thunk = probe.names.empty()
                       ? evaluator_.find_within(&sources_.front(), probe.begin, probe.end)
                   : probe.names.size() == 1 ? find(probe.names.front())
                                             : evaluator_.find_opened(probe.names);
    if (thunk == nullptr || std::holds_alternative<Function*>(
                                evaluator_.as_stream(evaluator_.force(thunk), thunk->origin))) {
        return std::nullopt;
    }
    const NodeId stream = resolve(evaluator_.node_of(thunk, thunk->origin));
    return at_outer_rate(evaluator_, stream, thunk->frame, frame_);
}

NodeId Program::apply(std::string_view name, Op leaf, bool is_stereo) {
    const Origin origin{definition(name).name_span};
    Value argument = Signal{graph().leaf(leaf, 0, origin)};
    if (is_stereo) {
        argument = evaluator_.tuple({evaluator_.ready(evaluator_.part_of(argument, 0, 2, origin)),
                                     evaluator_.ready(evaluator_.part_of(argument, 1, 2, origin))},
                                    origin);
    }
    const Value function = evaluator_.as_function(evaluator_.force(find(name)));
    if (!std::holds_alternative<Function*>(function)) {
        fail(origin.span, fmt::format("`{}` must be a function of one signal", name),
             fmt::format("write `{} s = ...`, or give this equation another name", name));
    }
    return evaluator_.node_of(
        evaluator_.apply(function, std::array{evaluator_.ready(argument)}, origin), origin);
}

std::vector<Diagnostic> Program::unknown_names() const {
    return find_unknown_names(sources_.front(), syntax_, frame_);
}

std::vector<Diagnostic> Program::warnings() const {
    std::vector<Diagnostic> all = evaluator_.warnings();
    if (!sources_.front().is_series) {
        for (Diagnostic& factor : find_bracketed_factors(syntax_)) {
            if (std::ranges::none_of(all, [&](const Diagnostic& known) {
                    return known.place.line == factor.place.line &&
                           known.place.column == factor.place.column;
                })) {
                all.push_back(std::move(factor));
            }
        }
    }
    if (std::optional<Diagnostic> displaced = find_displaced_result(syntax_)) {
        all.insert(all.begin(), std::move(*displaced));
    }
    std::ranges::move(imports_.warnings(), std::back_inserter(all));
    std::ranges::move(unknown_names(), std::back_inserter(all));
    return all;
}

} // namespace rondo
