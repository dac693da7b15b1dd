// The stream graph: what is left of a program when its functions have been unfolded.
#pragma once

#include "language/diagnostic.hpp"
#include "language/dialect.hpp"
#include "language/table.hpp"

#include <array>
#include <deque>
#include <map>
#include <memory>
#include <span>
#include <vector>

namespace rondo {

/// The names that led to a node, innermost first: `y`, in a call of `comb`, in `out`.
struct NamePath {
    const NamePath* outer = nullptr;
    std::string_view name;
    bool in_program = false;
    bool is_function = false;
};

struct Origin {
    Span span; // in the user's program wherever there is such a place
    const NamePath* path = nullptr;

    /// The innermost of the user's own equations, in backquotes, or "the result".
    [[nodiscard]] std::string equation() const;
    /// The same, but passing over functions: in `y = f s`, the nodes of `f` are part of `y`.
    [[nodiscard]] std::string stream() const;
};

/// The samples that a convolution takes in at once, and so how late its first tap must be.
constexpr std::size_t convolution_hop = 64;

enum class Op : std::uint8_t {
    constant, // value
    knob,     // value: its place in the list of knobs
    freq,
    velocity,
    gate,
    controller, // value: its number
    input,
    bus,        // the sum of the notes, which `master` is applied to
    noise,      // value: the key
    arithmetic, // its operands, sample by sample
    cons,       // a, s: the first sample of a, then s
    first,      // s: its first sample, for ever
    prefix,     // n, a, s: n samples of a, then s
    drop,       // n, s
    delay,      // n, s: n may vary
    filter,     // c, s: the samples of s at which c is not 0
    lookup,     // i: element floor(i) of the table `value`, or 0
    convolve,   // s: s, `convolution_hop` samples late, convolved with the table `value`
    pair,       // l, r: stereo
    side,       // s: value 0 takes the left of every pair in s, and 1 the right
    interleave, // a, b: a sample of each in turn, at twice their rate; never reaches an engine
    phase,      // s: its even samples if value is 0, or its odd ones, at half its rate; the same
    series,     // value: an operation that only power series have; never in a signal
    probe,      // s, p: s, while p is shown to the user; only at the root
    pending,    // not unfolded yet; value: which deferred expression
    alias       // s: a pending node, once unfolded
};

struct Node {
    Op op = Op::constant;
    Arithmetic arithmetic = Arithmetic::add;
    std::uint8_t arity = 0;
    bool is_scalar = false;   // known to be the same at every sample of a note
    bool closes_loop = false; // a pending node for a stream that its own definition reads
    bool is_named = false;    // a series that is the whole of an equation, so perhaps an unknown
    std::array<NodeId, 3> operand{};
    std::uint32_t exact = 0; // of a constant, as in Number
    double value = 0;
    Origin origin;

    [[nodiscard]] std::span<const NodeId> operands() const { return {operand.data(), arity}; }
};

/// What a node computes: two nodes of one shape are the same stream.
struct Shape {
    explicit Shape(const Node& node);

    Op op;
    Arithmetic arithmetic;
    std::array<NodeId, 3> operand;
    std::uint32_t exact;
    std::uint64_t value_bits;

    auto operator<=>(const Shape&) const = default;
};

/// An infinite or NaN constant is a fault of the place that made it, so it keeps its own node.
bool can_be_shared(const Node& node);

/// Finds a node by the shape that it was made with. The table is flat, because with millions of
/// nodes the cache misses of a std::unordered_map took longer than all the evaluating.
class ShapeIndex {
public:
    /// The node of that shape, which is `fresh` if there was none.
    NodeId find_or_add(const Shape& shape, NodeId fresh);

private:
    struct Slot {
        std::uint32_t hash = 0;
        std::uint32_t entry = 0; // from 1; 0 if the slot is free
    };

    void grow();

    std::vector<Slot> slots_; // a power of two, and at most half full
    std::deque<std::pair<Shape, NodeId>> entries_;
};

/// Nodes stay where they are as it grows. It may have cycles. Asking for a node that it already has
/// gives that one, whose origin is the first place in the user's program that asked.
class Graph {
public:
    SeriesAlgebra* algebra = nullptr;    // null if the nodes are signals
    std::size_t numbers_taken_apart = 0; // how often a list function has read one as a series

    NodeId leaf(Op op, double value, const Origin& origin);
    NodeId constant(const Number& number, const Origin& origin);
    NodeId add(Op op, const std::vector<NodeId>& operands, const Origin& origin, double value = 0);
    /// Folds constants.
    NodeId arithmetic(Arithmetic operation, std::span<const NodeId> operands, const Origin& origin);

    /// Folds a constant index.
    NodeId lookup(std::size_t table, NodeId index, const Origin& origin);

    /// Equal tables get the same number. Throws ProgramError if they come to too much in all.
    std::size_t add_table(std::shared_ptr<const Table> table, const Origin& origin);
    [[nodiscard]] const Table& table(std::size_t number) const { return *tables_[number]; }

    /// Later nodes are not shared with earlier ones, so that errors in them have their own places.
    void start_afresh() { shared_ = {}; }

    Node& operator[](NodeId id) { return nodes_[id]; }
    const Node& operator[](NodeId id) const { return nodes_[id]; }
    [[nodiscard]] std::size_t size() const { return nodes_.size(); }

private:
    NodeId append(Node node, std::span<const NodeId> operands);

    std::deque<Node> nodes_;
    ShapeIndex shared_;
    std::vector<std::shared_ptr<const Table>> tables_;
    std::multimap<std::tuple<std::size_t, double, double>, std::size_t> tables_by_size_and_bounds_;
    std::size_t numbers_in_tables_ = 0;
};

/// The error for a recursion that gives no `element`: "sample" or "term".
[[noreturn]] void fail_runaway(const Origin& origin, std::string_view element);

/// The error for streams that need their own present values. Each of `loop` needs the next.
Diagnostic describe_loop(const std::vector<Origin>& loop);

} // namespace rondo
