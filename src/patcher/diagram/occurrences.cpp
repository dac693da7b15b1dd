#include "patcher/diagram/occurrences.hpp"

#include "patcher/diagram/library.hpp"

#include <algorithm>
#include <cmath>

namespace rondo::patcher {
namespace {

/// A long sum is a very deep tree, so this keeps a stack of its own.
class Walk {
public:
    explicit Walk(const Scope& scope) : scope_(scope) {}

    struct Shadow {
        const SymbolTable* names;
        const Shadow* outer;
    };

    void add(const Expr& expr, const Context& context, const Shadow* shadow = nullptr) {
        left_.push_back({&expr, context, shadow});
    }

    void add(const Definition& definition, Context context, const Shadow* shadow = nullptr) {
        for (const Clause& clause : definition.clauses) {
            context.slot = {scope_.parsed->with_brackets(*clause.body)};
            add(*clause.body, context, bind(clause.variables, shadow));
        }
    }

    Occurrences finish() {
        while (!left_.empty()) {
            const Step step = left_.back();
            left_.pop_back();
            visit(*step.expr, step.context, step.shadow);
        }
        for (std::vector<Occurrence>* list : {&found_.names, &found_.numbers}) {
            std::sort(list->begin(), list->end(), [](const Occurrence& a, const Occurrence& b) {
                return a.extent.begin < b.extent.begin;
            });
        }
        return std::move(found_);
    }

private:
    struct Step {
        const Expr* expr;
        Context context;
        const Shadow* shadow;
    };

    const Shadow* bind(const SymbolTable& names, const Shadow* outer) {
        for (const auto& [name, slot] : names) {
            found_.bound.push_back(name);
        }
        return &shadows_.emplace_back(Shadow{&names, outer});
    }

    static bool hides(const Shadow* shadow, std::string_view name) {
        return shadow != nullptr && (shadow->names->contains(name) || hides(shadow->outer, name));
    }

    void visit(const Expr& expr, const Context& context, const Shadow* shadow) {
        const Parsed& parsed = *scope_.parsed;
        const Context unsure{.timing = std::max(context.timing, Timing::unknown),
                             .is_constant = context.is_constant,
                             .is_in_divisor = context.is_in_divisor};
        if (const std::optional<double> value = number_in(expr)) {
            found_.numbers.push_back({{}, *value, extent_of(expr.span), context});
        } else if (expr.kind == ExprKind::name) {
            // The parser makes up names for ranges and the like, and those are not in the text.
            const bool is_written = parsed.after(expr.span.begin).kind == TokenKind::name &&
                                    expr.span.text() == expr.name;
            if (is_written && !hides(shadow, expr.name)) {
                found_.names.push_back({expr.name, 0, extent_of(expr.span), context});
            }
        } else if (expr.kind == ExprKind::lambda) {
            add(*expr.lambda, unsure, shadow);
        } else if (expr.kind == ExprKind::application) {
            const bool is_own_call = hides(shadow, expr.parts[0]->name);
            for (std::size_t part = 0; part < expr.parts.size(); ++part) {
                add(*expr.parts[part],
                    context_in(scope_, expr, part, is_own_call ? unsure : context), shadow);
            }
        } else {
            if (expr.kind == ExprKind::block) {
                shadow = bind(expr.block->scope, shadow);
                for (const Equation& local : parsed.equations_of(*expr.block)) {
                    if (local.whole.empty()) {
                        add(*local.definition, unsure, shadow);
                    }
                }
            }
            for (const Expr* part : expr.parts) {
                Context inner = expr.kind == ExprKind::block ? context : unsure;
                inner.slot = {parsed.with_brackets(*part)};
                add(*part, inner, shadow);
            }
        }
    }

    const Scope& scope_;
    std::vector<Step> left_;
    std::deque<Shadow> shadows_;
    Occurrences found_;
};

Timing operand_timing(std::string_view infix, std::size_t part, ProgramKind kind) {
    if (infix == ":" || infix == "++") {
        return part == 2 ? Timing::late : Timing::unknown;
    }
    // A product of series may delay, as `x*t` does.
    const bool is_product = infix == "*" || infix == "/" || infix == "^";
    return infix == "+" || infix == "-" || (is_product && kind == ProgramKind::signal)
               ? Timing::now
               : Timing::unknown;
}

} // namespace

bool Occurrences::binds(std::string_view name) const {
    return std::ranges::find(bound, name) != bound.end();
}

bool Occurrences::reads(std::string_view name) const {
    return std::ranges::find(names, name, &Occurrence::name) != names.end();
}

Occurrences occurrences_in(const Scope& scope, const Expr& expr, const Context& context) {
    Walk walk(scope);
    walk.add(expr, context);
    return walk.finish();
}

Occurrences occurrences_in(const Scope& scope, const Equation& equation) {
    Walk walk(scope);
    if (equation.definition == nullptr) {
        walk.add(*equation.body, {.slot = {equation.right}});
    } else if (equation.whole.empty()) {
        walk.add(*equation.definition,
                 {.timing = equation.arity() > 0 ? Timing::unknown : Timing::now});
    }
    return walk.finish();
}

Context context_in(const Scope& scope, const Expr& application, std::size_t part,
                   const Context& outer) {
    const Parsed& parsed = *scope.parsed;
    const Expr& function = *application.parts[0];
    const std::string_view infix = parsed.infix_of(application);
    Context context{.slot = parsed.slot_in(application, part),
                    .timing = Timing::unknown,
                    .is_constant = outer.is_constant || function.name.starts_with("_from"),
                    .is_called = part == 0,
                    .is_factor = infix == "*" || infix == "/",
                    .is_in_divisor = outer.is_in_divisor || (infix == "/" && part == 2)};
    if (!infix.empty() || is_negation(application)) {
        context.timing = operand_timing(infix.empty() ? "-" : infix, part, parsed.kind());
    } else if (function.kind == ExprKind::name && part > 0) {
        const Resolution meaning = scope.resolve(function.name);
        if (meaning.doc != nullptr &&
            meaning.doc->arguments.size() + 1 == application.parts.size()) {
            context.argument = &meaning.doc->arguments[part - 1];
            context.is_constant |= context.argument->kind == ArgumentKind::constant;
            if (meaning.kind == NameKind::library) {
                context.timing = timing_of(*meaning.doc, part - 1);
            }
        }
    }
    context.timing = std::max(context.timing, outer.timing);
    return context;
}

Literal literal_of(const Occurrence& number) {
    const double value = number.value;
    Literal literal{number.context.slot, value, -1, 1};
    literal.is_constant = number.context.is_constant;
    const ArgumentDoc* argument = number.context.argument;
    if (argument != nullptr && argument->has_range()) {
        // A line that could shrink to nothing would not count as the delay of its loop.
        const double lowest =
            argument->unit == "samples" ? std::max(argument->lowest, 2.0) : argument->lowest;
        literal.lowest = std::min(lowest, value);
        literal.highest = std::max(argument->highest, value);
        literal.unit = argument->unit;
        literal.label = argument->name;
    } else if (const double size = std::min(std::fabs(value), 1e300); size > 0) {
        const double least = size > 1 || number.context.is_in_divisor ? size / 8 : 0;
        const double most = size < 1 ? std::min(1.0, 10 * size) : size == 1 ? 2 : 8 * size;
        literal.lowest = std::min(value, value > 0 ? least : -most);
        literal.highest = std::max(value, value > 0 ? most : -least);
    }
    literal.is_whole = literal.is_constant && value == std::floor(value) && literal.highest > 1;
    return literal;
}

} // namespace rondo::patcher
