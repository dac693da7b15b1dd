#include "patcher/diagram/level.hpp"

#include "language/evaluation/series_primitives.hpp"
#include "patcher/diagram/library.hpp"

namespace rondo::patcher {
namespace {

LevelPtr indexed(std::shared_ptr<Level> level) {
    for (std::size_t place = 0; place < level->equations.size(); ++place) {
        level->places.emplace(level->equations[place].id, place);
    }
    return level;
}

} // namespace

const Equation* Level::find(std::string_view id) const {
    const auto found = places.find(std::string(id));
    return found == places.end() ? nullptr : &equations[found->second];
}

bool Level::has_argument(std::string_view name) const {
    return owner != nullptr && owner->definition != nullptr &&
           owner->definition->clauses.front().variables.contains(name);
}

Meaning Level::meaning_of(std::string_view name) const {
    const Library& library = library_for(parsed->kind());
    const FunctionDoc* library_doc = library.top->parsed->doc_of(name);
    for (const Level* level = this; level != nullptr; level = level->outer.get()) {
        if (level->is_library && level->owner == nullptr) {
            break;
        }
        if (const Equation* equation = level->find(name)) {
            const FunctionDoc* doc = parsed->doc_of(name);
            // A copy of a library function keeps its description.
            doc = doc == nullptr && equation->arity() > 0 ? library_doc : doc;
            const bool fits = doc != nullptr && level->owner == nullptr &&
                              doc->arguments.size() == equation->arity();
            return {level == this ? Denotes::equation : Denotes::inlet, equation, level,
                    fits ? doc : nullptr};
        }
        if (level->has_argument(name)) {
            return {Denotes::inlet};
        }
    }
    if (library.is_source(name)) {
        return {Denotes::source, nullptr, nullptr, library_doc};
    }
    const Equation* equation = library.top->find(name);
    if (equation != nullptr || library.is_primitive(name)) {
        return {Denotes::library, equation, library.top.get(), library_doc};
    }
    if (mentions_terms(parsed->source.text) && is_series_name(name)) {
        return {Denotes::library, nullptr, library.top.get()};
    }
    return {parsed->syntax.imports.empty() ? Denotes::nothing : Denotes::source};
}

const Equation* Level::result() const {
    if (owner != nullptr || equations.empty()) {
        return nullptr;
    }
    const Equation* named = find(result_id) != nullptr ? find(result_id) : find("out");
    return named != nullptr ? named : &equations.front();
}

LevelPtr top_level(std::shared_ptr<const Parsed> parsed, bool is_library) {
    auto level = std::make_shared<Level>();
    level->equations = parsed->equations();
    level->parsed = std::move(parsed);
    level->is_library = is_library;
    return indexed(std::move(level));
}

LevelPtr opened(const Level& level, std::string_view step) {
    const Meaning meaning = level.meaning_of(step);
    if (meaning.equation == nullptr || !meaning.equation->is_plain) {
        return nullptr;
    }
    auto inside = std::make_shared<Level>();
    inside->outer = meaning.level->shared_from_this();
    inside->parsed = meaning.level->parsed;
    inside->owner = meaning.equation;
    inside->names = meaning.level->names;
    inside->names.emplace_back(step);
    inside->is_library = meaning.level->is_library;
    if (meaning.equation->locals != nullptr) {
        inside->equations = inside->parsed->equations_of(*meaning.equation->locals);
    }
    return indexed(std::move(inside));
}

LevelPtr level_at(std::shared_ptr<const Parsed> parsed, Path& path) {
    LevelPtr level = top_level(std::move(parsed));
    for (std::size_t depth = 0; depth < path.size(); ++depth) {
        if (LevelPtr inside = opened(*level, path[depth])) {
            level = std::move(inside);
        } else {
            path.resize(depth);
        }
    }
    return level;
}

} // namespace rondo::patcher
