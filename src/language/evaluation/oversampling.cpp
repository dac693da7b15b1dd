#include "language/evaluation/oversampling.hpp"

#include "language/evaluation/primitives.hpp"
#include "language/evaluation/rate_reader.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr int largest_factor = 64;

Primitive phase_primitive(std::string_view name, double phase) {
    return {name, 1, [phase](Evaluator& evaluator, Arguments arguments, const Origin& origin) {
                return Signal{evaluator.graph.add(
                    Op::phase, {evaluator.node_of(arguments[0], origin)}, origin, phase)};
            }};
}

/// The primitive's own `sr`, whatever the program calls by that name.
double rate_in(Evaluator& evaluator, const Environment* frame) {
    while (frame->outer != nullptr) {
        frame = frame->outer;
    }
    const Function& rate = *std::get<Function*>(frame->slots[frame->scope->at("sr")]->value);
    return evaluator.constant_of(rate.primitive->run(evaluator, {}, {})).value_or(0);
}

} // namespace

Primitive faster_primitive(int factor, RatePrimitives rate_primitives) {
    const auto readers = std::make_shared<std::deque<RateReader>>();
    return {"_faster", 3,
            [factor, readers, primitives_at = std::move(rate_primitives)](
                Evaluator& evaluator, Arguments arguments, const Origin& origin) {
                const double k = constant_argument(evaluator, arguments[0], origin, "the factor");
                if ((k != 2 && k != 4 && k != 8) || k * factor > largest_factor) {
                    fail(origin.span,
                         fmt::format("this `oversample` would run at {} times the sample rate, "
                                     "and the most is {}",
                                     k * factor, largest_factor),
                         "the factors multiply where one is inside another's block, or in an "
                         "equation which that block names");
                }
                // Past `oversample` itself, so that the block's delays keep their names in an edit.
                const Origin call{origin.span,
                                  origin.path != nullptr ? origin.path->outer : nullptr};
                const int times = static_cast<int>(k);
                RateReader& reader =
                    readers->emplace_back(evaluator, times, primitives_at(factor * times), call);
                const std::array input{
                    evaluator.ready(Signal{evaluator.lazy_node_of(arguments[2], origin)})};
                // Unfolded late, when no equation that the block may name is half evaluated.
                Thunk* result =
                    evaluator.defer(call, [&evaluator, &reader, block = arguments[1], input, call] {
                        return evaluator.apply(evaluator.force(reader.read(block)), input, call);
                    });
                return Signal{evaluator.lazy_node_of(result, origin)};
            }};
}

std::vector<Primitive> rate_changing_primitives() {
    return {node_primitive("_interleave", Op::interleave, 2), phase_primitive("_evens", 0),
            phase_primitive("_odds", 1)};
}

NodeId at_outer_rate(Evaluator& evaluator, NodeId node, const Environment* frame,
                     const Environment* outside) {
    if (frame == nullptr || evaluator.graph.algebra != nullptr) {
        return node;
    }
    const auto factor = std::lround(rate_in(evaluator, frame) / rate_in(evaluator, outside));
    for (long left = factor; left > 1; left /= 2) {
        node = evaluator.graph.add(Op::phase, {node}, evaluator.graph[node].origin);
    }
    return node;
}

} // namespace rondo
