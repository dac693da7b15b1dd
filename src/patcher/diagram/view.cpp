#include "patcher/diagram/view.hpp"

#include "patcher/diagram/knob_block.hpp"
#include "patcher/diagram/ports.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::patcher {
namespace {

struct Operand {
    const Expr* expr;
    Context context;
    std::string label;
};

/// An expression as one block with a port for each operand.
struct Shape {
    BlockKind kind = BlockKind::formula;
    std::vector<Operand> operands{};
    std::string spare{}; // the operator that would add one more
};

std::string sign_of(std::string_view infix) {
    return infix == "-" ? "−" : infix == "*" ? "×" : infix == "/" ? "÷" : "+";
}

Shape chain_of(const Scope& scope, const Expr& expr, std::string_view one, std::string_view other) {
    const Parsed& parsed = *scope.parsed;
    Shape shape{one == "+" ? BlockKind::sum : BlockKind::product, {}, std::string(one)};
    for (const Expr* link = &expr;; link = link->parts[1]) {
        shape.operands.push_back(
            {link->parts[2], context_in(scope, *link, 2), sign_of(parsed.infix_of(*link))});
        const Expr& left = *link->parts[1];
        const std::string_view infix = parsed.infix_of(left);
        if ((infix != one && infix != other) ||
            parsed.with_brackets(left) != extent_of(left.span)) {
            shape.operands.push_back({&left, context_in(scope, *link, 1), sign_of(one)});
            break;
        }
    }
    std::ranges::reverse(shape.operands);
    return shape;
}

Shape call_of(const Scope& scope, const Expr& expr) {
    const Expr& function = *expr.parts[0];
    const Resolution meaning = scope.resolve(function.name);
    const std::size_t count = expr.parts.size() - 1;
    const bool is_documented = meaning.doc != nullptr && meaning.doc->arguments.size() == count;
    const bool is_defined = meaning.equation != nullptr && meaning.equation->arity() == count;
    if (function.kind != ExprKind::name || function.span.text() != function.name ||
        scope.parsed->after(function.span.begin).kind != TokenKind::name ||
        !(is_documented || is_defined)) {
        return {};
    }
    const bool is_delay = meaning.kind == NameKind::library && function.name == "delay";
    Shape shape{is_delay ? BlockKind::delay : BlockKind::call};
    for (std::size_t index = 0; index < count; ++index) {
        const std::string label(
            is_documented ? meaning.doc->arguments[index].name
                          : meaning.equation->definition->clauses[0].patterns[index].span.text());
        shape.operands.push_back(
            {expr.parts[index + 1], context_in(scope, expr, index + 1), is_delay ? "" : label});
    }
    return shape;
}

Shape shape_of(const Scope& scope, const Expr& expr) {
    if (number_in(expr) || expr.kind == ExprKind::name) {
        return {BlockKind::value, {{&expr, {.slot = {scope.parsed->with_brackets(expr)}}, ""}}};
    }
    if (expr.kind != ExprKind::application) {
        return {};
    }
    const auto operand = [&](std::size_t part, const char* label) {
        return Operand{expr.parts[part], context_in(scope, expr, part), label};
    };
    const std::string_view infix = scope.parsed->infix_of(expr);
    if (is_negation(expr)) {
        return {BlockKind::sum, {operand(1, "−")}};
    }
    if (infix == "+" || infix == "-") {
        return chain_of(scope, expr, "+", "-");
    }
    if (infix == "*" || infix == "/") {
        return chain_of(scope, expr, "*", "/");
    }
    if (infix == ":" && number_in(*expr.parts[1]) == 0.0) {
        return {BlockKind::delay, {operand(2, "")}};
    }
    if (infix == ":" || infix == "++") {
        return {infix == ":" ? BlockKind::delay : BlockKind::prefix,
                {operand(1, "first"), operand(2, "then")}};
    }
    return infix.empty() ? call_of(scope, expr) : Shape{};
}

bool is_simple(const Expr& expr) {
    return number_in(expr) || expr.kind == ExprKind::name || expr.kind == ExprKind::text;
}

class Builder {
public:
    explicit Builder(ScopePtr scope) : view_{std::move(scope)} {}

    View build(const Ids& also) {
        for (const Equation& equation : scope_.equations) {
            add_equation(equation);
        }
        if (scope_.owner != nullptr) {
            add_outlet_and_arguments(*scope_.owner);
        }
        for (std::size_t to = 0; to < blocks_.size(); ++to) {
            for (std::size_t index = 0; index < blocks_[to].ports.size(); ++index) {
                if (const Port port = blocks_[to].ports[index]; !port.source.empty()) {
                    add_source(port.source, port.uses.empty() ? Extent{} : port.uses.front());
                    view_.diagram.wires.push_back({places_.at(port.source), to, index});
                }
            }
        }
        for (const std::string& name : also) {
            const Resolution meaning = scope_.resolve(name);
            if (meaning.kind == NameKind::inlet ||
                (meaning.kind == NameKind::source && meaning.doc != nullptr)) {
                add_source(name, {});
            }
        }
        view_.diagram.is_library = scope_.is_library;
        return std::move(view_);
    }

private:
    void add(Block block, const Part& part) {
        if (part.formula) {
            block.formula = parsed_.text(part.slot ? block.extent : part.formula->extent);
        }
        const bool is_named = !block.name.empty() && part.equation != nullptr;
        if (is_named && block.kind != BlockKind::function) {
            block.probe = Probe{scope_.names};
            block.probe->names.push_back(block.name);
        } else if (!is_named && !scope_.is_library && block.extent.size() > 0) {
            block.probe = Probe{{}, block.extent.begin, block.extent.end};
        }
        places_.emplace(block.id, blocks_.size());
        blocks_.push_back(std::move(block));
        view_.parts.push_back(part);
    }

    void add_source(const std::string& name, Extent use) {
        if (!places_.contains(name)) {
            const Resolution meaning = scope_.resolve(name);
            const bool is_inlet = meaning.kind == NameKind::inlet;
            add({.id = name,
                 .name = name,
                 .kind = is_inlet ? BlockKind::inlet : BlockKind::source,
                 .title = name,
                 .help = meaning.doc != nullptr      ? meaning.doc->summary
                         : scope_.has_argument(name) ? "An argument of this function."
                         : is_inlet                  ? "A block outside this one."
                                                     : "A name from an imported file.",
                 .extent = use},
                {});
        }
    }

    void add_outlet_and_arguments(const Equation& owner) {
        const Slot core{parsed_.with_brackets(*owner.core)};
        Block outlet{.id = std::string(result_id),
                     .role = Role::result,
                     .title = "result",
                     .help = "What this block gives.",
                     .extent = core.extent,
                     .has_output = false};
        add_operands(outlet, {BlockKind::value, {{owner.core, {.slot = core}, ""}}}, owner);
        add(std::move(outlet), {&owner, {}, core});
        if (owner.definition != nullptr) {
            for (const Token* token = &parsed_.after(owner.clauses[0].begin);
                 token->span.begin < owner.right.begin; ++token) {
                if (scope_.has_argument(token->spelling)) {
                    add_source(std::string(token->spelling), {});
                }
            }
        }
    }

    [[nodiscard]] Role role_of(const Equation& equation) const {
        if (&equation == scope_.result()) {
            return Role::result;
        }
        if (scope_.owner != nullptr || parsed_.kind() == ProgramKind::series) {
            return Role::none;
        }
        return equation.id == "master"     ? Role::master
               : equation.id == "audition" ? Role::audition
                                           : Role::none;
    }

    void add_equation(const Equation& equation) {
        Block block{.id = equation.id,
                    .name = equation.name,
                    .role = role_of(equation),
                    .title = equation.definition != nullptr ? std::string(equation.definition->name)
                                                            : "result",
                    .help = parsed_.comment_on(equation),
                    .inside = equation.is_plain ? equation.id : "",
                    .extent = equation.clauses.front(),
                    .has_output = equation.definition != nullptr};
        const bool is_expression =
            equation.is_plain && equation.arity() == 0 && equation.locals == nullptr;
        const Shape shape = is_expression ? shape_of(scope_, *equation.core) : Shape{};
        if (!equation.whole.empty()) {
            block.kind = BlockKind::piece;
            block.ports.push_back({PortKind::fixed, equation.name, "", equation.whole});
        } else if (!is_expression || !write_knob(scope_, *equation.core, block)) {
            if (shows_operands(shape)) {
                add_shape(block, *equation.core, shape, equation);
            } else {
                write_formula(scope_, equation, block);
            }
        }
        if (const FunctionDoc* doc = scope_.resolve(equation.name).doc) {
            block.help = doc->summary;
        }
        add(std::move(block),
            {&equation,
             {},
             equation.is_plain ? std::optional(Slot{equation.right}) : std::nullopt});
    }

    /// In the whole program, arithmetic on more than wires and numbers reads better as a formula.
    [[nodiscard]] bool shows_operands(const Shape& shape) const {
        if (scope_.owner != nullptr || shape.kind == BlockKind::formula ||
            shape.kind == BlockKind::call || shape.kind == BlockKind::value) {
            return shape.kind != BlockKind::formula;
        }
        return std::ranges::all_of(shape.operands, [&](const Operand& operand) {
            const Expr& expr = *operand.expr;
            if (expr.kind == ExprKind::name) {
                return scope_.resolve(expr.name).kind != NameKind::library;
            }
            return number_in(expr) ||
                   (shape.kind == BlockKind::prefix && expr.kind == ExprKind::list);
        });
    }

    /// Gives its id.
    std::string add_part(std::string id, const Operand& operand, const Equation& equation) {
        const Expr& expr = *operand.expr;
        Block block{.id = id, .extent = parsed_.extent_of(expr)};
        if (const Shape shape = shape_of(scope_, expr); shape.kind == BlockKind::formula) {
            write_formula(scope_, expr, block);
        } else if (!write_knob(scope_, expr, block)) {
            add_shape(block, expr, shape, equation);
        }
        add(std::move(block), {&equation, operand.context.slot, operand.context.slot});
        return id;
    }

    void add_operands(Block& block, const Shape& shape, const Equation& equation) {
        block.kind = shape.kind;
        OperandWriter writer(scope_, block);
        for (std::size_t index = 0; index < shape.operands.size(); ++index) {
            const Operand& operand = shape.operands[index];
            const bool is_block = scope_.owner != nullptr && !is_simple(*operand.expr);
            writer.write(
                *operand.expr, operand.context, operand.label,
                is_block ? add_part(fmt::format("{}.{}", block.id, index), operand, equation) : "");
        }
        writer.finish();
    }

    void add_shape(Block& block, const Expr& expr, const Shape& shape, const Equation& equation) {
        add_operands(block, shape, equation);
        const bool is_open = scope_.owner != nullptr ||
                             std::ranges::all_of(shape.operands, [](const Operand& operand) {
                                 return is_simple(*operand.expr);
                             });
        if (is_open) {
            block.inside.clear();
        }
        if (shape.kind == BlockKind::call) {
            write_callee(scope_, *expr.parts[0], block);
        }
        if (!shape.spare.empty()) {
            block.ports.push_back({.kind = PortKind::spare,
                                   .label = shape.spare,
                                   .help = shape.spare == "+" ? "one more term" : "one more factor",
                                   .row = block.rows,
                                   .operand = shape.operands.size(),
                                   .slot = Slot{{expr.span.end, expr.span.end}}});
        }
    }

    View view_;
    const Scope& scope_ = *view_.scope;
    const Parsed& parsed_ = *scope_.parsed;
    std::vector<Block>& blocks_ = view_.diagram.blocks;
    std::unordered_map<std::string, std::size_t> places_;
};

} // namespace

View view_of(ScopePtr scope, const Ids& also) {
    return Builder(std::move(scope)).build(also);
}

} // namespace rondo::patcher
