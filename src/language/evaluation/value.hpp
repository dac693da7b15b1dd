// What the evaluator computes with. The Evaluator owns all of these, so they point at each other
// freely, in cycles too.
#pragma once

#include "language/graph.hpp"
#include "language/syntax/syntax.hpp"

#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <variant>

namespace rondo {

struct Thunk;
struct Environment;
struct Function;
class Evaluator;

constexpr double endless = std::numeric_limits<double>::infinity();

/// A stream, or a number: a node of the graph.
struct Signal {
    NodeId node = 0;

    bool operator==(const Signal&) const = default;
};

struct Text {
    std::string_view content;

    bool operator==(const Text&) const = default;
};

struct Nil {
    bool operator==(const Nil&) const = default;
};

struct Tuple {
    std::vector<Thunk*> parts;
    Origin origin;
    double length = endless; // as a list, which a stereo sound is
};

struct Cons {
    Thunk* head = nullptr;
    Thunk* tail = nullptr;
    Origin origin;
    bool is_bracketed = false;      // part of `[a, b, c]`, whose elements may be anything
    std::optional<double> length{}; // once known
    std::optional<NodeId> node{};   // once used as a stream
};

/// One meaning in two forms. `take 3 (iterate delay s)` is a list of three signals to `sum`, while
/// `take n (noise 0)` is a single node to `++`, even where `n` differs from note to note.
struct Sequence {
    Thunk* as_list = nullptr;
    Thunk* as_stream = nullptr;
    Thunk* length = nullptr;
};

using Value = std::variant<Signal, Text, Nil, Tuple*, Cons*, Sequence*, Function*>;
using Arguments = std::span<Thunk* const>;

struct Primitive {
    std::string_view name;
    std::size_t arity = 0;
    std::function<Value(Evaluator&, Arguments, const Origin&)> run;
};

/// An imported file as a block. Its name is a stream, and that of an effect is a function as well.
/// A library block of the same name stands for the file where it has too few arguments to be a
/// stream: none for `result`, and one for `effect`.
struct ImportedPatch {
    Thunk* result = nullptr;
    Function* effect = nullptr; // runs the file on its argument, in the place of `input`
};

/// A definition or a primitive, with the arguments that it has been given so far.
struct Function {
    const Definition* definition = nullptr;
    Environment* frame = nullptr;
    const Primitive* primitive = nullptr;
    std::vector<Thunk*> arguments{};
    Span call{};
    Thunk* series = nullptr; // of `F(x) = ...`, which a call composes with its argument
    const ImportedPatch* patch = nullptr; // that has the same name

    [[nodiscard]] std::size_t arity() const {
        return primitive != nullptr ? primitive->arity : definition->arity();
    }
};

/// How a value follows from others. Unlike a closure, it can be followed again from other thunks.
struct Recipe {
    enum class Kind : std::uint8_t {
        none,
        call,    // the function `from`, applied to `argument`
        entry,   // the function `from`, applied to `index`
        guards,  // the equation `from`, held as a function of no arguments
        part,    // number `index` of the tuple `from`, which has `count`
        element, // the first of the list whose cell `from` holds
    };

    Kind kind = Kind::none;
    std::uint32_t index = 0;
    std::uint32_t count = 0;
    Thunk* from = nullptr;
    Thunk* argument = nullptr;
};

/// A value that is computed when first needed: by its closure, else its expression or its recipe.
struct Thunk {
    enum class State : std::uint8_t { waiting, running, done };

    const Expr* expr = nullptr;
    Environment* frame = nullptr;
    Origin origin{};
    std::unique_ptr<std::function<Value()>> closure{};
    Recipe recipe{};
    Value value{};
    std::optional<NodeId> pending{};
    State state = State::waiting;
    std::uint8_t postponements = 0; // how many full stacks were unwound on the way to it
    bool is_equation = false;       // it is all that stands after some `name =`
    std::uint16_t depth = 0;        // the evaluator's, while it runs
};

struct Environment {
    Environment* outer = nullptr;
    const SymbolTable* scope = nullptr;
    std::vector<Thunk*> slots{};
    const Function* function = nullptr; // if the slots are the variables of one of its clauses
    std::size_t clause = 0;
};

} // namespace rondo
