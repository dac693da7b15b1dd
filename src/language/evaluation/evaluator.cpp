#include "language/evaluation/evaluator.hpp"

#include <fmt/core.h>
#include <pthread.h>

namespace rondo {
namespace {

// Operands deeper than this are put off, to be unfolded later on an empty stack. That stops them
// from folding, so there is more room where a constant decides what the graph will be.
constexpr int deepest_operand = 2000;
constexpr int deepest_deciding_operand = 3500;
constexpr int most_postponements = 32;
constexpr int deepest_recursion = 6500; // 3 to 16 MiB of stack
// `f k = 1 + x*f (k + 1)*f (k + 2)` is a series, though unfolding it all would never end. So little
// is unfolded ahead of need, and less still beside an operand that may leave it unread.
constexpr int deepest_series_operand = 64;
constexpr int deepest_unread_operand = 4;
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
constexpr std::size_t most_thunks = 30'000; // or a fuzzer spends its time in runaway recursions
#else
constexpr std::size_t most_thunks = 12'000'000;
#endif
constexpr std::size_t most_signal_nodes = 4'000'000; // each costs the lazy engine 250 bytes or more

/// The address where this thread's stack ends, or 0 if that is not known.
std::uintptr_t end_of_stack() {
    void* end = nullptr;
    if (pthread_attr_t attributes; ::pthread_getattr_np(::pthread_self(), &attributes) == 0) {
        std::size_t size = 0;
        ::pthread_attr_getstack(&attributes, &end, &size);
        ::pthread_attr_destroy(&attributes);
    }
    return reinterpret_cast<std::uintptr_t>(end);
}

/// The program gives its threads room for `deepest_recursion`. Another caller may not have.
bool is_too_deep(int depth) {
    constexpr std::uintptr_t spare_bytes = std::uintptr_t{64} << 10U;
    thread_local const std::uintptr_t end = end_of_stack();
    return depth > deepest_recursion ||
           reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) - end < spare_bytes;
}

/// Inside the library, the place stays that of the user's call.
Origin at(const Expr& expr, const Origin& origin) {
    return expr.span.in_program() || !origin.span.in_program() ? Origin{expr.span, origin.path}
                                                               : origin;
}

} // namespace

Environment* Evaluator::open(const std::vector<Primitive>& primitives) {
    Environment& frame = frames_.emplace_back(Environment{nullptr, &primitive_scope_});
    for (const Primitive& primitive : primitives) {
        primitive_scope_.emplace(primitive.name, frame.slots.size());
        frame.slots.push_back(ready(&functions_.emplace_back(Function{.primitive = &primitive})));
    }
    return &frame;
}

Environment* Evaluator::open(const Block& block, Environment* outer, const Origin& origin) {
    Environment& frame = frames_.emplace_back(Environment{outer, &block.scope});
    for (const Definition& definition : block.definitions) {
        if (definition.is_generating_function && graph.algebra != nullptr) {
            frame.slots.push_back(ready(generating_function(definition, &frame, origin)));
            continue;
        }
        if (definition.arity() > 0) {
            frame.slots.push_back(ready(&functions_.emplace_back(Function{&definition, &frame})));
            continue;
        }
        const Expr& body = *definition.clauses.front().body;
        if (definition.clauses.front().has_guards()) {
            Thunk* guarded = ready(&functions_.emplace_back(Function{&definition, &frame}));
            frame.slots.push_back(
                defer(at(body, origin), {.kind = Recipe::Kind::guards, .from = guarded}));
            continue;
        }
        Thunk* thunk = new_thunk(at(body, inside(definition, origin)));
        thunk->expr = &body;
        thunk->frame = &frame;
        thunk->is_equation = true;
        frame.slots.push_back(thunk);
    }
    return &frame;
}

Origin Evaluator::inside(const Definition& definition, const Origin& caller) {
    if (definition.name.empty()) {
        return caller;
    }
    // A recursive call goes back to the path of the first, so that paths stay short.
    for (const NamePath* step = caller.path; step != nullptr; step = step->outer) {
        if (step->name.data() == definition.name.data()) {
            return {caller.span, step};
        }
    }
    const NamePath path{caller.path, definition.name, definition.name_span.in_program(),
                        definition.arity() > 0};
    return {caller.span, &paths_.try_emplace({caller.path, &definition}, path).first->second};
}

Thunk* Evaluator::new_thunk(const Origin& origin) {
    const bool has_many_nodes = graph.algebra == nullptr && graph.size() >= most_signal_nodes;
    if ((has_many_nodes || thunks_.size() >= most_thunks) && origin.span.source != nullptr) {
        fail(origin.span,
             fmt::format("{} has unfolded more than {} {}", origin.equation(),
                         has_many_nodes ? most_signal_nodes : most_thunks,
                         has_many_nodes ? "streams" : "expressions"),
             "a recursion that never ends takes ever more memory, and a feedback loop such as "
             "`n = 0 : n + 1` does not");
    }
    return &thunks_.emplace_back(Thunk{.origin = origin});
}

Thunk* Evaluator::ready(const Value& value) {
    Thunk* thunk = new_thunk({});
    thunk->value = value;
    thunk->state = Thunk::State::done;
    return thunk;
}

Thunk* Evaluator::defer(const Origin& origin, std::function<Value()> closure) {
    Thunk* thunk = new_thunk(origin);
    thunk->closure = std::make_unique<std::function<Value()>>(std::move(closure));
    return thunk;
}

Thunk* Evaluator::defer(const Origin& origin, const Recipe& recipe) {
    Thunk* thunk = new_thunk(origin);
    thunk->recipe = recipe;
    return thunk;
}

Thunk* Evaluator::defer(const Expr& expr, Environment* frame, const Origin& origin) {
    if (expr.kind == ExprKind::name) {
        Thunk* known = lookup(expr, frame);
        if (known != nullptr && !is_bare_primitive(*known)) {
            return known;
        }
    }
    Thunk* thunk = new_thunk(at(expr, origin));
    thunk->expr = &expr;
    thunk->frame = frame;
    return thunk;
}

std::vector<Thunk*> Evaluator::defer_all(std::span<const Expr* const> exprs, Environment* frame,
                                         const Origin& origin) {
    std::vector<Thunk*> thunks;
    thunks.reserve(exprs.size());
    for (const Expr* expr : exprs) {
        thunks.push_back(defer(*expr, frame, origin));
    }
    return thunks;
}

Thunk* Evaluator::lookup(const Expr& name, const Environment* frame) {
    for (; frame != nullptr; frame = frame->outer) {
        if (const auto found = frame->scope->find(name.name); found != frame->scope->end()) {
            return frame->slots[found->second];
        }
    }
    return nullptr;
}

/// `freq`, `sr` and the like run wherever they are named, so that their nodes have that place.
bool Evaluator::is_bare_primitive(const Thunk& thunk) {
    const auto* const* function = std::get_if<Function*>(&thunk.value);
    return function != nullptr && (*function)->primitive != nullptr &&
           (*function)->primitive->arity == 0;
}

Value Evaluator::force(Thunk* thunk) {
    if (thunk->state == Thunk::State::done) {
        return thunk->value;
    }
    if (thunk->state == Thunk::State::running) {
        const NodeId loop = lazy_node_of(thunk, thunk->origin);
        graph[loop].closes_loop = true;
        return Signal{loop};
    }
    steps_ = depth_ == 0 ? 0 : steps_;
    const DepthGuard guard(depth_);
    if (is_too_deep(depth_)) {
        fail_runaway(thunk->origin);
    }
    thunk->state = Thunk::State::running;
    thunk->depth = static_cast<std::uint16_t>(depth_);
    try {
        thunk->value = thunk->closure ? (*thunk->closure)()
                       : thunk->expr == nullptr
                           ? follow(thunk->recipe, thunk->origin)
                           : run(Continuation{thunk->expr, thunk->frame, thunk->origin});
    } catch (...) {
        thunk->state = Thunk::State::waiting; // asking again gives the same error
        throw;
    }
    thunk->state = Thunk::State::done;
    if (circular_.open_trials > 0) {
        circular_.finished.push_back(thunk);
    } else {
        thunk->closure.reset();
    }
    if (const auto* signal = std::get_if<Signal>(&thunk->value); signal && thunk->is_equation) {
        graph[signal->node].is_named = true;
    }
    return thunk->value;
}

Value Evaluator::run(Step step) {
    while (const auto* next = std::get_if<Continuation>(&step)) {
        if (++steps_ > std::min(most_steps_at_once, most_thunks)) {
            fail_runaway(next->origin);
        }
        step = evaluate(*next->expr, next->frame, at(*next->expr, next->origin));
    }
    return std::get<Value>(step);
}

Value Evaluator::follow(const Recipe& recipe, const Origin& origin) {
    switch (recipe.kind) {
    case Recipe::Kind::guards:
        return run(enter(*std::get<Function*>(recipe.from->value), 0, origin));
    case Recipe::Kind::part:
        return part_of(force(recipe.from), recipe.index, recipe.count, origin);
    case Recipe::Kind::element:
        return element_of(*std::get<Cons*>(recipe.from->value));
    default:
        break;
    }
    const std::array argument{recipe.kind == Recipe::Kind::entry
                                  ? ready(constant(recipe.index, origin))
                                  : recipe.argument};
    return apply(force(recipe.from), argument, origin);
}

Evaluator::Step Evaluator::evaluate(const Expr& expr, Environment* frame, const Origin& origin) {
    switch (expr.kind) {
    case ExprKind::number:
        return literal(expr.number, expr.span, origin);
    case ExprKind::text:
        return Text{expr.name};
    case ExprKind::name: {
        Thunk* named = lookup(expr, frame);
        if (named == nullptr) {
            throw ProgramError(unknown_name(expr, frame));
        }
        return is_bare_primitive(*named)
                   ? std::get<Function*>(named->value)->primitive->run(*this, {}, origin)
                   : force(named);
    }
    case ExprKind::application: {
        const Value function = as_function(force(defer(*expr.parts[0], frame, origin)));
        if (!std::holds_alternative<Function*>(function)) {
            fail_not_a_function(function, expr.parts[0], origin);
        }
        return call(function, defer_all(std::span(expr.parts).subspan(1), frame, origin), origin);
    }
    case ExprKind::lambda:
        return &functions_.emplace_back(Function{expr.lambda, frame});
    case ExprKind::conditional:
        return choose(expr, frame, origin);
    case ExprKind::tuple:
        return tuple(defer_all(expr.parts, frame, origin), origin);
    case ExprKind::list:
        return list(defer_all(expr.parts, frame, origin), origin);
    case ExprKind::block:
        return Continuation{expr.parts[0], open(*expr.block, frame, origin), origin};
    case ExprKind::next_clause:
        break;
    }
    const Environment* clause = frame->function != nullptr ? frame : frame->outer; // past a `where`
    return enter(*clause->function, clause->clause + 1, origin);
}

Evaluator::Step Evaluator::choose(const Expr& expr, Environment* frame, const Origin& origin) {
    const NodeId condition = node_of(force_deciding(defer(*expr.parts[0], frame, origin)), origin);
    if (const std::optional<double> known = constant_of(Signal{condition})) {
        return Continuation{expr.parts[*known != 0 ? 1 : 2], frame, origin};
    }
    return select(condition, defer(*expr.parts[1], frame, origin),
                  defer(*expr.parts[2], frame, origin), origin);
}

Value Evaluator::select(NodeId condition, Thunk* chosen, Thunk* otherwise, const Origin& origin) {
    const std::array operands{condition, lazy_node_of(chosen, origin),
                              lazy_node_of(otherwise, origin)};
    return Signal{graph.arithmetic(Arithmetic::select, operands, origin)};
}

Value Evaluator::apply(const Value& function, Arguments arguments, const Origin& origin) {
    return run(call(as_function(function), arguments, origin));
}

Evaluator::Step Evaluator::call(Value function, Arguments arguments, const Origin& origin) {
    if (!std::holds_alternative<Function*>(function)) {
        fail_not_a_function(function, nullptr, origin);
    }
    const Function& first = *std::get<Function*>(function);
    const std::size_t count = first.arguments.size() + arguments.size();
    for (;;) {
        const auto* const* callee = std::get_if<Function*>(&function);
        if (callee == nullptr) {
            fail_surplus_arguments(first, count, origin);
        }
        const std::size_t missing = (*callee)->arity() - (*callee)->arguments.size();
        const Arguments given = arguments.first(std::min(missing, arguments.size()));
        arguments = arguments.subspan(given.size());
        Function applied = **callee;
        applied.arguments.insert(applied.arguments.end(), given.begin(), given.end());
        applied.call = origin.span;
        if (given.size() < missing) {
            return &functions_.emplace_back(std::move(applied));
        }
        const Step step = applied.primitive != nullptr
                              ? applied.primitive->run(*this, applied.arguments, origin)
                          : applied.series != nullptr
                              ? compose(applied, origin)
                              : enter(functions_.emplace_back(std::move(applied)), 0, origin);
        if (arguments.empty()) {
            return step;
        }
        const DepthGuard guard(depth_);
        if (is_too_deep(depth_)) {
            fail_runaway(origin);
        }
        function = as_function(run(step));
    }
}

Value Evaluator::force_deciding(Thunk* thunk) {
    const DepthGuard deciding(deciding_);
    return force(thunk);
}

NodeId Evaluator::node_of(Thunk* thunk, const Origin& origin) {
    if (graph.algebra != nullptr && deciding_ == 0 && depth_ > deepest_series_operand) {
        return lazy_node_of(thunk, origin);
    }
    if (depth_ <= (deciding_ > 0 ? deepest_deciding_operand : deepest_operand)) {
        return node_of(force(thunk), origin);
    }
    if (postponements_ >= most_postponements) {
        fail_runaway(origin);
    }
    thunk->postponements = static_cast<std::uint8_t>(postponements_ + 1);
    return lazy_node_of(thunk, origin);
}

NodeId Evaluator::node_beside(NodeId left, Thunk* thunk, const Origin& origin) {
    const bool can_wait = graph.algebra != nullptr && !graph[left].is_scalar;
    return can_wait && depth_ > deepest_unread_operand ? lazy_node_of(thunk, origin)
                                                       : node_of(thunk, origin);
}

} // namespace rondo
