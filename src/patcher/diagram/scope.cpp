#include "patcher/diagram/scope.hpp"

#include "language/evaluation/series_primitives.hpp"
#include "patcher/diagram/library.hpp"

namespace rondo::patcher {
namespace {

ScopePtr indexed(std::shared_ptr<Scope> scope) {
    for (std::size_t place = 0; place < scope->equations.size(); ++place) {
        scope->places.emplace(scope->equations[place].id, place);
    }
    return scope;
}

} // namespace

const Equation* Scope::find(std::string_view id) const {
    const auto found = places.find(std::string(id));
    return found == places.end() ? nullptr : &equations[found->second];
}

bool Scope::has_argument(std::string_view name) const {
    return owner != nullptr && owner->definition != nullptr &&
           owner->definition->clauses.front().variables.contains(name);
}

Resolution Scope::resolve(std::string_view name) const {
    const Library& library = library_for(parsed->kind());
    const FunctionDoc* library_doc = library.top->parsed->doc_of(name);
    for (const Scope* scope = this; scope != nullptr; scope = scope->outer.get()) {
        if (scope->is_library && scope->owner == nullptr) {
            break;
        }
        if (const Equation* equation = scope->find(name)) {
            const FunctionDoc* doc = parsed->doc_of(name);
            // A copy of a library function keeps its description.
            doc = doc == nullptr && equation->arity() > 0 ? library_doc : doc;
            const bool fits = doc != nullptr && scope->owner == nullptr &&
                              doc->arguments.size() == equation->arity();
            return {scope == this ? NameKind::equation : NameKind::inlet, equation, scope,
                    fits ? doc : nullptr};
        }
        if (scope->has_argument(name)) {
            return {NameKind::inlet};
        }
    }
    if (library.is_source(name)) {
        return {NameKind::source, nullptr, nullptr, library_doc};
    }
    const Equation* equation = library.top->find(name);
    if (equation != nullptr || library.is_primitive(name)) {
        return {NameKind::library, equation, library.top.get(), library_doc};
    }
    if (mentions_terms(parsed->source.text) && is_series_name(name)) {
        return {NameKind::library, nullptr, library.top.get()};
    }
    return {parsed->syntax.imports.empty() ? NameKind::nothing : NameKind::source};
}

const Equation* Scope::result() const {
    if (owner != nullptr || equations.empty()) {
        return nullptr;
    }
    const Equation* named = find(result_id) != nullptr ? find(result_id) : find("out");
    return named != nullptr ? named : &equations.front();
}

ScopePtr top_scope(std::shared_ptr<const Parsed> parsed, bool is_library) {
    auto scope = std::make_shared<Scope>();
    scope->equations = parsed->equations();
    scope->parsed = std::move(parsed);
    scope->is_library = is_library;
    return indexed(std::move(scope));
}

ScopePtr opened(const Scope& scope, std::string_view step) {
    const Resolution meaning = scope.resolve(step);
    if (meaning.equation == nullptr || !meaning.equation->is_plain) {
        return nullptr;
    }
    auto inside = std::make_shared<Scope>();
    inside->outer = meaning.scope->shared_from_this();
    inside->parsed = meaning.scope->parsed;
    inside->owner = meaning.equation;
    inside->names = meaning.scope->names;
    inside->names.emplace_back(step);
    inside->is_library = meaning.scope->is_library;
    if (meaning.equation->locals != nullptr) {
        inside->equations = inside->parsed->equations_of(*meaning.equation->locals);
    }
    return indexed(std::move(inside));
}

ScopePtr scope_at(std::shared_ptr<const Parsed> parsed, Path& path) {
    ScopePtr scope = top_scope(std::move(parsed));
    for (std::size_t depth = 0; depth < path.size(); ++depth) {
        if (ScopePtr inside = opened(*scope, path[depth])) {
            scope = std::move(inside);
        } else {
            path.resize(depth);
        }
    }
    return scope;
}

} // namespace rondo::patcher
