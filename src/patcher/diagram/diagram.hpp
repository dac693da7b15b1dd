// One scope of a program as blocks and wires. It is derived from the text, and never edited.
#pragma once

#include "language/probe.hpp"

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace rondo::patcher {

enum class ProgramKind : std::uint8_t { signal, series };

/// The equations and functions that were opened, outermost first. Empty for the whole program.
using Path = std::vector<std::string>;

using Ids = std::vector<std::string>;

/// The id of a bare expression, and of the outlet inside an opened block.
constexpr std::string_view result_id = "=";

/// In canvas units, which are pixels at a zoom of 1.
struct Point {
    float x = 0;
    float y = 0;

    Point operator+(Point other) const { return {x + other.x, y + other.y}; }
    Point operator-(Point other) const { return {x - other.x, y - other.y}; }
    Point operator*(float factor) const { return {x * factor, y * factor}; }
    bool operator==(const Point&) const = default;
};

/// The bytes of the text from `begin` up to `end`.
struct Extent {
    std::size_t begin = 0;
    std::size_t end = 0;

    [[nodiscard]] std::size_t size() const { return end - begin; }
    [[nodiscard]] bool holds(Extent other) const {
        return begin <= other.begin && other.end <= end;
    }
    bool operator==(const Extent&) const = default;
};

/// Room for an expression. One that binds less tightly than `strength` needs brackets there.
struct Slot {
    Extent extent{};
    int strength = 0;
};

/// A number in the text, and the range over which it is dragged.
struct Literal {
    Slot slot{};
    double value = 0;
    double lowest = 0;
    double highest = 0;
    std::string unit{};
    std::string label{}; // of the argument that it is, if any
    bool is_whole = false;
    bool is_constant = false;         // no knob may stand for it
    std::vector<std::string> words{}; // of a toggle or a choice: what 0, 1, ... are called
};

enum class PortKind : std::uint8_t {
    argument, // an operand: a wire, a number or an expression
    name,     // every use of one name in an expression
    binding,  // a formula's name that its `where` sets to a number
    spare,    // a wire here becomes one more term or factor
    fixed     // shows a dependence that cannot be rewired
};

/// What an argument takes.
enum class ArgumentType : std::uint8_t { stream, constant, function, list };

/// Whether a block needs an input's present sample to give its own.
enum class Timing : std::uint8_t { now, unknown, late };

struct Port {
    PortKind kind = PortKind::argument;
    std::string label{};
    std::string help{};
    std::string source{}; // the id of the block that is wired to it, if any
    ArgumentType type = ArgumentType::stream;
    std::string initial = "0"; // what stands there when it is unwired
    Timing timing = Timing::unknown;
    bool awaits_signal = false; // it is a main input, and holds nothing worth keeping
    int row = 0;
    std::size_t operand = 0;
    std::optional<std::size_t> literal{}; // among the block's, if the port is just a number
    std::optional<Slot> slot{};           // the whole operand
    std::string name{};                   // the name that it reads
    std::vector<Extent> uses{};           // where it reads it
    bool is_undefined = false;            // that name means nothing

    [[nodiscard]] bool has_pin() const { return type != ArgumentType::constant || !source.empty(); }
};

enum class WordKind : std::uint8_t { label, wired, function, operation, number, text, remark };

/// A piece of a block's label, on a grid of characters.
struct Word {
    std::string text;
    WordKind kind = WordKind::label;
    int row = 0;
    int column = 0;
    std::optional<std::size_t> literal{};
    std::optional<std::size_t> port{}; // the argument that it is part of, or the name that it is
};

enum class BlockKind : std::uint8_t {
    call,     // of a function, with a port for each argument
    formula,  // any other expression, with a port for each name
    function, // a definition that takes arguments
    sum,
    product,
    delay,  // by one sample
    prefix, // `++`
    knob,   // its first literal is its value; those of a `param` go on with the range
    value,  // a number, or another name for a stream
    source, // built in or imported, as `freq` is
    inlet,  // inside a block: an argument, or a name from outside
    piece   // one name of `(l, r) = ...`
};

enum class Role : std::uint8_t { none, result, master, audition };

struct Block {
    std::string id;     // its name; for a part of an expression, the way to it, such as `y.1.0`
    std::string name{}; // empty if the text gives it none
    BlockKind kind = BlockKind::formula;
    Role role = Role::none;
    std::string title{};
    std::string subtitle{};
    std::string category{}; // of the function that it calls
    std::string knob{};     // a knob's name
    std::string help{};     // from comments
    std::string formula{};  // what `Document::set_formula` replaces; empty if nothing
    std::string fault{};
    std::string inside{}; // the step of a path that opens it; empty if nothing does
    Extent extent{};
    std::optional<Probe> probe{};
    bool has_output = true;
    bool is_unheard = false; // no wire leads from it to the result

    std::vector<Port> ports{};
    std::vector<Literal> literals{};
    std::vector<Word> words{};
    int rows = 0;
    Point position{};
    Point size{};

    /// It is drawn with the sign that block diagrams give it.
    [[nodiscard]] bool has_symbol() const {
        return kind == BlockKind::sum || kind == BlockKind::product || kind == BlockKind::delay ||
               kind == BlockKind::prefix;
    }
};

struct Wire {
    std::size_t from = 0; // blocks, by their place in the diagram
    std::size_t to = 0;
    std::size_t port = 0;
    bool is_feedback = false;   // without these the diagram has no loop
    bool lacks_delay = false;   // it is on a loop that has no delay
    std::vector<Point> route{}; // close enough together to be joined by straight lines
};

struct Diagram {
    Path path; // as much of the one asked for as exists
    std::vector<Block> blocks;
    std::vector<Wire> wires;
    bool is_stale = false;   // the text does not parse, and this is from when it last did
    bool is_library = false; // extents are in the library, and an edit copies the function

    /// Null if there is none.
    [[nodiscard]] const Block* find(std::string_view id) const {
        for (const Block& block : blocks) {
            if (block.id == id) {
                return &block;
            }
        }
        return nullptr;
    }
};

struct PortRef {
    std::string block;
    std::size_t port = 0;

    bool operator==(const PortRef&) const = default;
};

/// The port that a wire from `source` most likely means when it is dropped on the block.
std::optional<std::size_t> likeliest_port(const Block& block, const Block& source);

} // namespace rondo::patcher
