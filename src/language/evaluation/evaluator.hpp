// A lazy evaluator whose numbers and streams are nodes of a graph.
//
// A value that is needed while it is being computed can only be a stream in a feedback loop. It
// becomes a pending node, which `resolve` later ties to the finished stream.
//
// Expressions and calls are in evaluator.cpp, patterns in matching.cpp, the passage between values
// and nodes in streams.cpp, `F(x) = ...` in generating_function.cpp, lists that feed themselves
// in circular_lists.cpp, imports as blocks in imported_patches.cpp, and the wording of errors and
// warnings in the two evaluation_ files.
#pragma once

#include "language/evaluation/circular_lists.hpp"

#include <map>
#include <set>

namespace rondo {

/// A place where a list function reads less than it is given, which may deserve a warning.
struct Omission {
    enum class Kind : std::uint8_t {
        later_samples, // of `node`, which stands where one number is needed
        index,         // the same for the index of `list !! node`
        after_endless  // all that follows `++`
    };

    Kind kind;
    Origin origin;
    NodeId node = 0;
    const Thunk* list = nullptr;
};

class Evaluator {
public:
    Graph graph;
    std::vector<Omission> omissions;
    std::vector<const ImportedPatch*> effects;

    /// About what has been unfolded so far.
    [[nodiscard]] std::vector<Diagnostic> warnings() const;

    /// How much has been unfolded so far.
    [[nodiscard]] std::size_t effort() const { return thunks_.size() - excused_effort_; }

    struct Mark {
        std::size_t effort;
        std::size_t steps;
    };
    [[nodiscard]] Mark mark() const { return {effort(), steps_}; }
    /// Work that is sure to end, such as filling a table, is no sign of a runaway recursion.
    void excuse_effort_since(const Mark& mark) {
        excused_effort_ = thunks_.size() - mark.effort;
        steps_ = mark.steps;
    }

    /// The outermost frame. The primitives must outlive the evaluator.
    Environment* open(const std::vector<Primitive>& primitives);
    Environment* open(const Block& block, Environment* outer, const Origin& origin);

    Thunk* defer(const Expr& expr, Environment* frame, const Origin& origin);
    Thunk* defer(const Origin& origin, std::function<Value()> closure);
    Thunk* defer(const Origin& origin, const Recipe& recipe);
    Thunk* ready(const Value& value);

    Value force(Thunk* thunk);
    /// The same, for a value that the shape of the graph depends on if it is a constant.
    Value force_deciding(Thunk* thunk);
    /// The same, to see what kind of value it is. A name that was read while it was being defined
    /// gives the list that it has since become. One that is still being defined counts as a stream,
    /// and if it is `taken_apart_at` some place, that is checked later.
    Value inspect(Thunk* thunk, const Origin* taken_apart_at = nullptr);
    Value apply(const Value& function, Arguments arguments, const Origin& origin);
    /// The effect whose result this is, or else the value itself. See `ImportedPatch`.
    [[nodiscard]] Value as_function(const Value& value) const;
    /// The sound of the imported patch that this function stands for, or else the value itself.
    Value as_stream(const Value& value, const Origin& origin);
    /// A function of one argument, read as `F(x) = ...`: a series, which a call composes.
    Function* generating_function(const Definition& definition, Environment* frame,
                                  const Origin& origin);

    /// The stream of a value. Fails at `origin` for a function or a text.
    NodeId node_of(const Value& value, const Origin& origin);
    /// Evaluates now, so that constants fold, unless that would go too deep.
    NodeId node_of(Thunk* thunk, const Origin& origin);
    /// The same, for an operand beside one that may leave it unread.
    NodeId node_beside(NodeId left, Thunk* thunk, const Origin& origin);
    /// Evaluates only when the node is resolved.
    NodeId lazy_node_of(Thunk* thunk, const Origin& use);
    /// The node that `id` stands for, which is neither pending nor an alias.
    NodeId resolve(NodeId id);

    Signal constant(double value, const Origin& origin);
    [[nodiscard]] std::optional<double> constant_of(const Value& value) const;
    /// Whether it is a constant, or a term of a series that can be computed to make it one.
    bool becomes_constant(const Value& value);

    Value cons(Thunk* head, Thunk* tail, const Origin& origin);
    Value list(Arguments elements, const Origin& origin);
    Value tuple(std::vector<Thunk*> parts, const Origin& origin);
    Value sequence(const Sequence& forms);
    /// Of a tuple, or a side of a stereo signal.
    Value part_of(const Value& value, std::size_t index, std::size_t count, const Origin& origin);
    /// The first element and the rest, unless the list is empty.
    std::optional<std::pair<Thunk*, Thunk*>> uncons(Thunk* list, const Origin& origin);
    /// The number of elements, as a signal; `endless` for a stream.
    Value length_of(Thunk* list, const Origin& origin);
    /// The lesser of two lengths. One that depends on a value being defined is left out for now.
    Value least_length(Thunk* one, Thunk* other, const Origin& origin);
    /// Whether the first cell of one of these depends on a value that is being defined.
    bool is_circular(Arguments lists, const Origin& origin);

    /// The first equation that was opened under these names, outermost first, or null.
    Thunk* find_opened(std::span<const std::string> names);
    /// The first use of the largest expression within these bytes, or null.
    Thunk* find_within(const Source* source, std::size_t begin, std::size_t end);
    /// Null if `frame` cannot see the name.
    static Thunk* lookup(const Expr& name, const Environment* frame);
    static Diagnostic unknown_name(const Expr& name, const Environment* frame);

private:
    /// An expression that is still to be evaluated. Returning one makes a call a tail call.
    struct Continuation {
        const Expr* expr;
        Environment* frame;
        Origin origin;
    };
    using Step = std::variant<Value, Continuation>;

    /// What matching a clause's patterns has found so far.
    struct Match {
        const Clause& clause;
        Environment& frame;
        const Origin& origin;
        std::optional<NodeId> condition{}; // if it depends on numbers that are not known yet
    };

    static constexpr std::size_t most_steps_at_once = 3'000'000;

    Value run(Step step);
    Value follow(const Recipe& recipe, const Origin& origin);
    Step evaluate(const Expr& expr, Environment* frame, const Origin& origin);
    Step choose(const Expr& expr, Environment* frame, const Origin& origin);
    Step call(Value function, Arguments arguments, const Origin& origin);
    static bool is_bare_primitive(const Thunk& thunk);
    std::vector<Thunk*> defer_all(std::span<const Expr* const> exprs, Environment* frame,
                                  const Origin& origin);
    Signal literal(double value, const Span& span, const Origin& origin);
    Thunk* new_thunk(const Origin& origin);
    Origin inside(const Definition& definition, const Origin& caller);
    Value select(NodeId condition, Thunk* chosen, Thunk* otherwise, const Origin& origin);

    Value compose(const Function& function, const Origin& origin);
    std::optional<Value> value_at_number(const Function& function, NodeId number,
                                         const Origin& origin);

    Step enter(const Function& function, std::size_t first_clause, const Origin& origin);
    bool matches(const Pattern& pattern, Thunk* argument, Match& match);
    bool matches_number(const Pattern& pattern, Thunk* argument, Match& match);
    bool matches_tuple(const Pattern& pattern, Thunk* argument, Match& match);
    Value element_of(Cons& cell);
    Value list_form(Thunk* list, const Origin& origin);
    [[nodiscard]] bool varies(const Value& element) const;

    void unwind_trial_at(const Thunk& running) const;
    bool is_list_of_signals(Thunk* list, const Origin& origin);
    void check_circular_lists();

    [[nodiscard]] const char* noun() const {
        return graph.algebra != nullptr ? "series" : "signal";
    }
    [[noreturn]] void fail_not_a_stream(const Value& value, const Origin& origin) const;
    [[noreturn]] void fail_not_a_function(const Value& value, const Expr* written,
                                          const Origin& origin) const;
    [[noreturn]] static void fail_surplus_arguments(const Function& function, std::size_t count,
                                                    const Origin& origin);
    [[noreturn]] static void fail_no_clause(const Function& function, const Origin& origin);
    [[noreturn]] void fail_runaway(const Origin& origin) const;
    [[noreturn]] static void fail_alias_loop(Thunk* start);

    SymbolTable primitive_scope_;
    std::deque<Thunk> thunks_;
    std::deque<Environment> frames_;
    std::deque<Function> functions_;
    std::deque<Cons> cells_;
    std::deque<Tuple> tuples_;
    std::deque<Sequence> sequences_;
    std::vector<Thunk*> pending_;
    std::map<std::pair<const NamePath*, const Definition*>, NamePath> paths_;
    std::set<std::pair<const Thunk*, NodeId>> calls_at_numbers_; // that have not returned
    CircularLists circular_;
    int depth_ = 0;
    int length_depth_ = 0;
    int deciding_ = 0;
    int postponements_ = 0;
    std::size_t steps_ = 0;
    std::size_t excused_effort_ = 0;
};

/// Counts a level of recursion for as long as it lives.
class DepthGuard {
public:
    explicit DepthGuard(int& depth) : depth_(++depth) {}
    DepthGuard(const DepthGuard&) = delete;
    DepthGuard& operator=(const DepthGuard&) = delete;
    ~DepthGuard() { --depth_; }

private:
    int& depth_;
};

} // namespace rondo
