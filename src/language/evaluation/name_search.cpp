#include "language/evaluation/name_search.hpp"

#include "language/evaluation/evaluator.hpp"

namespace rondo {

bool NameSearch::finds(const Thunk* start) {
    is_found_ = false;
    met_.clear();
    expressions_.clear();
    scopes_.clear();
    visit(start);
    for (std::size_t next = 0; !is_found_ && (next < met_.size() || !expressions_.empty());) {
        if (expressions_.empty()) {
            look_into(*met_[next++]);
        } else {
            const auto [expr, frame] = expressions_.back();
            expressions_.pop_back();
            look_into(*expr, frame);
        }
    }
    if (is_found_) {
        for (const Thunk* undecided : met_) {
            ruled_out_.erase(undecided);
        }
        leading_.insert(start);
    }
    return is_found_;
}

void NameSearch::visit(const Thunk* thunk) {
    is_found_ = is_found_ || leading_.contains(thunk);
    if (thunk != nullptr && !is_closed_(*thunk) && ruled_out_.insert(thunk).second) {
        met_.push_back(thunk);
    }
}

void NameSearch::look_into(const Thunk& thunk) {
    const Recipe& recipe = thunk.recipe;
    const auto* const* function = std::get_if<Function*>(&thunk.value);
    const auto* const* cell = std::get_if<Cons*>(&thunk.value);
    if (thunk.expr != nullptr) {
        expressions_.emplace_back(thunk.expr, thunk.frame);
    } else if (recipe.kind != Recipe::Kind::none) {
        visit(recipe.from);
        visit(recipe.argument);
    } else if (function != nullptr) {
        look_into(**function);
    } else if (cell != nullptr) {
        visit((*cell)->head);
        visit((*cell)->tail);
    }
}

void NameSearch::look_into(const Function& function) {
    for (const Thunk* argument : function.arguments) {
        visit(argument);
    }
    if (function.primitive != nullptr) {
        is_found_ = is_found_ || is_wanted_(*function.primitive);
    } else {
        look_into(*function.definition, function.frame);
    }
}

void NameSearch::look_into(const Definition& definition, Environment* frame) {
    for (const Clause& clause : definition.clauses) {
        expressions_.emplace_back(clause.body, hiding(clause.variables, frame));
    }
}

void NameSearch::look_into(const Expr& expr, Environment* frame) {
    if (expr.kind == ExprKind::name) {
        visit(Evaluator::lookup(expr, frame));
    } else if (expr.kind == ExprKind::lambda) {
        look_into(*expr.lambda, frame);
    } else if (expr.kind == ExprKind::block) {
        frame = hiding(expr.block->scope, frame);
        for (const Definition& definition : expr.block->definitions) {
            look_into(definition, frame);
        }
    }
    for (const Expr* part : expr.parts) {
        expressions_.emplace_back(part, frame);
    }
}

/// A frame in which these names lead nowhere.
Environment* NameSearch::hiding(const SymbolTable& names, Environment* outer) {
    return &scopes_.emplace_back(Environment{outer, &names, std::vector<Thunk*>(names.size())});
}

} // namespace rondo
