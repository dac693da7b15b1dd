// What one diagram shows: the whole program, or the inside of one equation. It knows what each
// name means there.
#pragma once

#include "patcher/document/parsed.hpp"

#include <memory>

namespace rondo::patcher {

struct Level;
using LevelPtr = std::shared_ptr<const Level>;

enum class Denotes : std::uint8_t {
    equation, // of this level
    inlet,    // an argument, or an equation further out
    source,   // a stream that is built in, or imported
    library,  // a function or a constant of the library
    nothing
};

struct Meaning {
    Denotes denotes = Denotes::nothing;
    const Equation* equation = nullptr; // that defines it, if any
    const Level* level = nullptr;       // that holds that equation
    const FunctionDoc* doc = nullptr;

    [[nodiscard]] bool is_function() const {
        return (equation != nullptr && equation->arity() > 0) ||
               (doc != nullptr && !doc->arguments.empty());
    }
};

struct Level : std::enable_shared_from_this<Level> {
    std::shared_ptr<const Parsed> parsed;
    LevelPtr outer;
    const Equation* owner = nullptr; // null for a whole program
    Path names;                      // of the equations round it, outermost first
    bool is_library = false;
    std::vector<Equation> equations;
    std::unordered_map<std::string, std::size_t> places; // in `equations`, by id

    /// Null if there is none.
    [[nodiscard]] const Equation* find(std::string_view id) const;
    [[nodiscard]] Meaning meaning_of(std::string_view name) const;
    [[nodiscard]] bool has_argument(std::string_view name) const;
    /// Null for an opened block, and for a program with no equations.
    [[nodiscard]] const Equation* result() const;
};

LevelPtr top_level(std::shared_ptr<const Parsed> parsed, bool is_library = false);
/// The inside of the equation or function that `step` names. Null if it has none.
LevelPtr opened(const Level& level, std::string_view step);
/// Follows as much of `path` as exists, and cuts off the rest.
LevelPtr level_at(std::shared_ptr<const Parsed> parsed, Path& path);

} // namespace rondo::patcher
