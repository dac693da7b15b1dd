// Whether an expression leads to certain primitives, found from its text without evaluating it.
#pragma once

#include "language/evaluation/value.hpp"

#include <unordered_set>

namespace rondo {

class NameSearch {
public:
    /// It looks no further than a thunk for which `is_closed` holds.
    NameSearch(std::function<bool(const Primitive&)> is_wanted,
               std::function<bool(const Thunk&)> is_closed)
        : is_wanted_(std::move(is_wanted)), is_closed_(std::move(is_closed)) {}

    /// Whether the thunk names a wanted primitive, or anything that does.
    bool finds(const Thunk* start);

private:
    void visit(const Thunk* thunk);
    void look_into(const Thunk& thunk);
    void look_into(const Function& function);
    void look_into(const Definition& definition, Environment* frame);
    void look_into(const Expr& expr, Environment* frame);
    Environment* hiding(const SymbolTable& names, Environment* outer);

    std::function<bool(const Primitive&)> is_wanted_;
    std::function<bool(const Thunk&)> is_closed_;
    std::unordered_set<const Thunk*> leading_;   // known to lead to one
    std::unordered_set<const Thunk*> ruled_out_; // known not to, or met in this search
    std::vector<const Thunk*> met_;
    std::vector<std::pair<const Expr*, Environment*>> expressions_;
    std::deque<Environment> scopes_;
    bool is_found_ = false;
};

} // namespace rondo
