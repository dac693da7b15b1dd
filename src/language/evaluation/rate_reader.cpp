#include "language/evaluation/rate_reader.hpp"

#include <algorithm>

namespace rondo {
namespace {

/// The outermost frame holds the primitives, and the next the library.
bool is_library_frame(const Environment* frame) {
    return frame != nullptr && frame->outer != nullptr && frame->outer->outer == nullptr;
}

/// Such as `lowPass hz 0.7`, whose arguments come from outside the block.
bool is_partial_application(const Thunk& thunk) {
    if (thunk.expr == nullptr || thunk.expr->kind != ExprKind::application ||
        thunk.expr->parts[0]->kind != ExprKind::name) {
        return false;
    }
    const Thunk* head = Evaluator::lookup(*thunk.expr->parts[0], thunk.frame);
    const bool is_definition = head != nullptr && head->expr == nullptr &&
                               head->recipe.kind == Recipe::Kind::none &&
                               std::holds_alternative<Function*>(head->value);
    if (!is_definition) {
        return false;
    }
    const Function& function = *std::get<Function*>(head->value);
    return function.arguments.size() + thunk.expr->parts.size() - 1 < function.arity();
}

/// What `n = 0 : n + step` or `n = step + (0 : n)` adds. A step that is no constant counts as 1.
std::optional<double> step_of_sum(Evaluator& evaluator, NodeId id) {
    const Graph& graph = evaluator.graph;
    const NodeId sum = graph[id].op == Op::cons ? evaluator.resolve(graph[id].operand[1]) : id;
    if (graph[sum].op != Op::arithmetic || graph[sum].arithmetic != Arithmetic::add) {
        return std::nullopt;
    }
    for (std::size_t n = 0; n < 2; ++n) {
        const Node& before = graph[evaluator.resolve(graph[sum].operand.at(n))];
        if (before.op == Op::cons && evaluator.resolve(before.operand[1]) == sum) {
            const Signal step{evaluator.resolve(graph[sum].operand.at(1 - n))};
            return evaluator.constant_of(step).value_or(1);
        }
    }
    return std::nullopt;
}

/// Whether it is a running sum that grows by 1 or more a sample, as `i`, `i + 1` and `2*pi*i` do.
bool is_count(Evaluator& evaluator, NodeId id) {
    constexpr int furthest_look = 16;
    double scale = 1;
    for (int look = 0; look < furthest_look; ++look) {
        id = evaluator.resolve(id);
        if (const std::optional<double> step = step_of_sum(evaluator, id)) {
            return std::fabs(scale * *step) >= 1;
        }
        const Node& node = evaluator.graph[id];
        const bool is_product = node.arithmetic == Arithmetic::multiply;
        if (node.op != Op::arithmetic || (!is_product && node.arithmetic != Arithmetic::add &&
                                          node.arithmetic != Arithmetic::subtract)) {
            return false;
        }
        const std::size_t fixed = evaluator.graph[node.operand[0]].is_scalar ? 0 : 1;
        if (!evaluator.graph[node.operand.at(fixed)].is_scalar) {
            return false;
        }
        scale *= is_product ? evaluator.constant_of(Signal{node.operand.at(fixed)}).value_or(0) : 1;
        id = node.operand.at(1 - fixed);
    }
    return false;
}

} // namespace

RateReader::RateReader(Evaluator& evaluator, int factor, std::vector<Primitive> primitives,
                       const Origin& call)
    : evaluator_(evaluator), factor_(factor), replacements_(std::move(primitives)), call_(call),
      rate_search_([this](const Primitive& named) { return replacement_of(named) != nullptr; },
                   [this](const Thunk& named) { return holds_call(named); }) {}

const Primitive* RateReader::replacement_of(const Primitive& primitive) const {
    const auto found = std::ranges::find(replacements_, primitive.name, &Primitive::name);
    return found == replacements_.end() ? nullptr : &*found;
}

/// Whether it is an equation whose right side led to the call.
bool RateReader::holds_call(const Thunk& thunk) const {
    const Definition* guarded = thunk.recipe.kind == Recipe::Kind::guards
                                    ? std::get<Function*>(thunk.recipe.from->value)->definition
                                    : nullptr;
    for (const NamePath* step = call_.path; step != nullptr; step = step->outer) {
        if (guarded != nullptr ? step->name.data() == guarded->name.data()
                               : thunk.is_equation && step == thunk.origin.path) {
            return true;
        }
    }
    return false;
}

Thunk* RateReader::read(Thunk* thunk) {
    Thunk* image = image_of(thunk);
    complete_images();
    return image;
}

Thunk* RateReader::image_of(Thunk* thunk) {
    if (thunk == nullptr) {
        return nullptr;
    }
    Thunk*& image = thunks_[thunk];
    if (image == nullptr) {
        image = evaluator_.defer(thunk->origin, Recipe{});
        empty_thunks_.push_back(thunk);
    }
    return image;
}

Environment* RateReader::image_of(Environment* frame) {
    if (frame == nullptr) {
        return nullptr;
    }
    const auto [found, is_new] = frames_.try_emplace(frame);
    if (is_new) {
        empty_frames_.push_back(frame);
    }
    return &found->second;
}

Function* RateReader::image_of(const Function& function) {
    Function& image = functions_.emplace_back(function);
    image.frame = image_of(function.frame);
    image.primitive = function.primitive != nullptr ? image_of(*function.primitive) : nullptr;
    for (Thunk*& argument : image.arguments) {
        argument = image_of(argument);
    }
    return &image;
}

const Primitive* RateReader::image_of(const Primitive& primitive) {
    if (const Primitive* replacement = replacement_of(primitive)) {
        return replacement;
    }
    if (primitive.arity > 0) {
        return &primitive;
    }
    // `input` may stand for the equation `audition`.
    return &sources_.emplace_back(Primitive{
        primitive.name, 0, [this, &primitive](Evaluator& e, Arguments a, const Origin& o) {
            return held(primitive.run(e, a, o));
        }});
}

void RateReader::complete_images() {
    while (!empty_thunks_.empty() || !empty_frames_.empty()) {
        if (empty_frames_.empty()) {
            Thunk* thunk = empty_thunks_.back();
            empty_thunks_.pop_back();
            complete(*thunk, *thunks_.at(thunk));
            continue;
        }
        const Environment& frame = *empty_frames_.back();
        empty_frames_.pop_back();
        Environment& image = frames_.at(&frame) = frame;
        image.outer = image_of(frame.outer);
        image.function = frame.function != nullptr ? image_of(*frame.function) : nullptr;
        for (Thunk*& slot : image.slots) {
            slot = image_of(slot);
        }
    }
}

/// The image keeps an expression or a recipe, for `terms` or an inner `oversample` to read in turn.
void RateReader::complete(Thunk& thunk, Thunk& image) {
    const auto set_closure = [&](std::function<Value()> closure) {
        image.closure = std::make_unique<std::function<Value()>>(std::move(closure));
    };
    const auto* const* function = std::get_if<Function*>(&thunk.value);
    const auto* const* cell = std::get_if<Cons*>(&thunk.value);
    const bool has_source = thunk.expr != nullptr || thunk.recipe.kind != Recipe::Kind::none;
    if (holds_call(thunk) || (!has_source && function == nullptr && cell == nullptr)) {
        set_closure([this, &thunk] { return held(evaluator_.force(&thunk)); });
    } else if (has_source) {
        image.expr = thunk.expr;
        image.frame = image_of(thunk.frame);
        image.is_equation = thunk.is_equation;
        image.recipe = thunk.recipe;
        image.recipe.from = image_of(thunk.recipe.from);
        image.recipe.argument = image_of(thunk.recipe.argument);
        if (!is_library_frame(thunk.frame)) {
            set_closure([this, &thunk, &image] { return evaluate(thunk, image); });
        }
    } else if (function != nullptr) {
        image.value = image_of(**function);
        image.state = Thunk::State::done;
    } else {
        image.value =
            evaluator_.cons(image_of((*cell)->head), image_of((*cell)->tail), (*cell)->origin);
        std::get<Cons*>(image.value)->is_bracketed = (*cell)->is_bracketed;
        image.state = Thunk::State::done;
    }
}

Value RateReader::evaluate(Thunk& thunk, const Thunk& image) {
    return is_partial_application(thunk) || !rate_search_.finds(&thunk)
               ? held(evaluator_.force(&thunk), &image)
               : again(image);
}

Value RateReader::again(const Thunk& image) {
    return evaluator_.force(image.expr != nullptr
                                ? evaluator_.defer(*image.expr, image.frame, image.origin)
                                : evaluator_.defer(image.origin, image.recipe));
}

/// With an `image`, a count is evaluated again from that.
Value RateReader::held(const Value& value, const Thunk* image) {
    if (const auto* signal = std::get_if<Signal>(&value)) {
        return held_stream(signal->node, image);
    }
    if (const auto* const* function = std::get_if<Function*>(&value)) {
        Function* inside = image_of(**function);
        complete_images();
        return inside;
    }
    if (const auto* const* tuple = std::get_if<Tuple*>(&value)) {
        std::vector<Thunk*> parts = (*tuple)->parts;
        for (Thunk*& part : parts) {
            part = held(part);
        }
        const Value inside = evaluator_.tuple(std::move(parts), (*tuple)->origin);
        std::get<Tuple*>(inside)->length = (*tuple)->length;
        return inside;
    }
    const auto* const* cell = std::get_if<Cons*>(&value);
    const auto* const* sequence = std::get_if<Sequence*>(&value);
    if (cell != nullptr && (*cell)->is_bracketed) {
        return held_cell(**cell);
    }
    if (cell == nullptr && sequence == nullptr) {
        return value;
    }
    // Only its use will tell whether it is a list or a stream.
    const auto stream = [this, value, image] {
        return held_stream(evaluator_.node_of(value, call_), image);
    };
    const auto length = [this, value] {
        return held(evaluator_.length_of(evaluator_.ready(value), call_));
    };
    return evaluator_.sequence(
        {cell != nullptr ? evaluator_.ready(held_cell(**cell)) : held((*sequence)->as_list),
         evaluator_.defer(call_, stream), evaluator_.defer(call_, length)});
}

Thunk* RateReader::held(Thunk* thunk) {
    Thunk*& image = held_[thunk];
    if (image == nullptr) {
        image = evaluator_.defer(thunk->origin,
                                 [this, thunk] { return held(evaluator_.force(thunk)); });
    }
    return image;
}

Value RateReader::held_cell(const Cons& cell) {
    const Value image = evaluator_.cons(held(cell.head), held(cell.tail), cell.origin);
    std::get<Cons*>(image)->is_bracketed = cell.is_bracketed;
    std::get<Cons*>(image)->length = cell.length;
    return image;
}

Value RateReader::held_stream(NodeId node, const Thunk* image) {
    Graph& graph = evaluator_.graph;
    const Op op = graph[node].op;
    if (graph[node].arity == 0 && op != Op::noise && op != Op::pending && op != Op::alias) {
        return Signal{node}; // a number, a knob or the like
    }
    try {
        if (image != nullptr && is_count(evaluator_, node)) {
            return again(*image);
        }
        // NOLINTNEXTLINE(bugprone-empty-catch): it reads the block, so it is no count
    } catch (const StillUnfolding&) {
    }
    const bool is_scalar = graph[node].is_scalar;
    for (int left = factor_; left > 1; left /= 2) {
        node = graph.add(Op::interleave, {node, node}, call_);
        graph[node].is_scalar = is_scalar;
    }
    return Signal{node};
}

} // namespace rondo
