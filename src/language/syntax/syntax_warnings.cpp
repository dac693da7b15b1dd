#include "language/syntax/syntax_warnings.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/series_primitives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <unordered_set>

namespace rondo {
namespace {

constexpr std::size_t most_of_a_kind = 20;

/// Walks a tree with frames that have names but no values.
class NameCheck {
public:
    bool knows_series = false;
    std::vector<Diagnostic> unknown;

    void check(const Block& block, Environment* frame) {
        for (const Definition& definition : block.definitions) {
            check(definition, frame);
        }
    }

    void check(const Expr& root, Environment* frame) {
        // A long sum is a deep tree that the parser built by a loop, so this loops too.
        for (std::vector<const Expr*> left{&root};
             !left.empty() && unknown.size() < most_of_a_kind;) {
            const Expr& expr = *left.back();
            left.pop_back();
            if (expr.kind == ExprKind::name && !is_visible(expr.name, frame) &&
                !(knows_series && is_series_name(expr.name))) {
                unknown.push_back(Evaluator::unknown_name(expr, frame));
            } else if (expr.kind == ExprKind::lambda) {
                check(*expr.lambda, frame);
            } else if (expr.kind == ExprKind::block) {
                Environment inner{frame, &expr.block->scope};
                check(*expr.parts[0], &inner);
                check(*expr.block, &inner);
            } else {
                left.insert(left.end(), expr.parts.rbegin(), expr.parts.rend());
            }
        }
    }

private:
    void check(const Definition& definition, Environment* frame) {
        for (const Clause& clause : definition.clauses) {
            Environment inner{frame, &clause.variables};
            check(*clause.body, &inner);
        }
    }

    static bool is_visible(std::string_view name, const Environment* frame) {
        return frame != nullptr && (frame->scope->contains(name) || is_visible(name, frame->outer));
    }
};

bool applies_one_of(const Expr& expr, std::string_view operators) {
    return expr.kind == ExprKind::application && expr.parts.size() == 3 &&
           expr.parts[0]->kind == ExprKind::name && expr.parts[0]->name.size() == 1 &&
           operators.find(expr.parts[0]->name) != std::string_view::npos;
}

/// The program's equations that `root` names, directly or through others. A local name that hides
/// one counts as that one.
std::unordered_set<const Definition*> equations_under(const Expr& root, const Block& equations) {
    std::unordered_set<const Definition*> reached;
    std::vector<const Expr*> left{&root};
    const auto open = [&](const Definition& definition) {
        for (const Clause& clause : definition.clauses) {
            left.push_back(clause.body);
        }
    };
    while (!left.empty()) {
        const Expr& expr = *left.back();
        left.pop_back();
        left.insert(left.end(), expr.parts.begin(), expr.parts.end());
        if (expr.kind == ExprKind::lambda) {
            open(*expr.lambda);
        } else if (expr.kind == ExprKind::block) {
            std::ranges::for_each(expr.block->definitions, open);
        } else if (expr.kind == ExprKind::name && equations.scope.contains(expr.name)) {
            const Definition& named = equations.definitions[equations.scope.at(expr.name)];
            if (reached.insert(&named).second) {
                open(named);
            }
        }
    }
    return reached;
}

} // namespace

std::vector<Diagnostic> find_unknown_names(const Source& source, const Syntax& syntax,
                                           Environment* frame) {
    NameCheck names;
    names.knows_series = mentions_terms(source.text);
    names.check(syntax.equations, frame);
    if (syntax.bare_expression != nullptr) {
        names.check(*syntax.bare_expression, frame);
    }
    return std::move(names.unknown);
}

std::optional<Diagnostic> find_displaced_result(const Syntax& syntax) {
    const Block& equations = syntax.equations;
    if (syntax.bare_expression == nullptr || equations.definitions.empty()) {
        return std::nullopt;
    }
    const auto reached = equations_under(*syntax.bare_expression, equations);
    const bool has_out = equations.scope.contains("out");
    const Definition& displaced = equations.definitions[has_out ? equations.scope.at("out") : 0];
    // Without `out`, a bare expression is the usual way to choose among the equations.
    const bool is_meant = has_out
                              ? reached.contains(&displaced)
                              : !reached.empty() || displaced.name == "audition" ||
                                    (displaced.arity() > 0 && !displaced.is_generating_function);
    if (is_meant) {
        return std::nullopt;
    }
    const std::string_view bare = syntax.bare_expression->span.text();
    constexpr std::size_t longest_quoted = 30;
    return Diagnostic{
        syntax.bare_expression->span,
        fmt::format("{} stands on its own, so it is the result in place of `{}`",
                    bare.size() <= longest_quoted && bare.find_first_of("\r\n") == std::string::npos
                        ? fmt::format("`{}`", bare)
                        : "this expression",
                    displaced.name),
        "delete it, or indent it if it continues the line above",
        {{displaced.name_span, fmt::format("`{}` is not used", displaced.name)}}};
}

std::vector<Diagnostic> find_bracketed_factors(const Syntax& syntax) {
    std::vector<Diagnostic> found;
    for (const Expr& expr : syntax.expressions) {
        if (!applies_one_of(expr, "*/^")) {
            continue;
        }
        for (const Expr* factor : std::span(expr.parts).subspan(1)) {
            if (factor->kind == ExprKind::list && factor->parts.size() == 1 &&
                applies_one_of(*factor->parts[0], "+-") && found.size() < most_of_a_kind) {
                found.push_back(
                    {factor->span, "this is a list: one sample and then silence",
                     "round brackets group, as in `a*(1 + b)`; `(1 + b)*[1]` is an impulse"});
            }
        }
    }
    return found;
}

} // namespace rondo
