#include "analysis/flow.hpp"

#include "signal/patch.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <utility>

namespace rondo::analysis {
namespace {

class Flattening {
public:
    Flattening(const Request& request, PatchNetworks patch)
        : request_(request), patch_(std::move(patch)), flow_{patch_.voice.program} {
        for (const Knob& knob : patch_.voice.knobs) {
            knob_values_.push_back(knob.initial);
        }
        for (const KnobValue& setting : read_settings(patch_.voice.knobs, request.knobs)) {
            knob_values_[setting.knob] = setting.value;
        }
    }

    Flow run() {
        const Network& last = patch_.master ? *patch_.master : patch_.voice;
        for (const Network* network : {&std::as_const(patch_.voice), &last}) {
            if (network->endless_at) {
                const Origin& origin = (*network)[*network->endless_at].origin;
                fail(origin.span, fmt::format("{} unfolds without end, so it is no finite filter",
                                              origin.equation()));
            }
        }
        flow_.is_stereo = last.channels == 2;
        ask(last.root, last.side_of_channel(request_.takes_right_side ? 1 : 0));
        while (!waiting_.empty()) {
            const auto [node, side] = waiting_.back();
            waiting_.pop_back();
            fill(made_.at({node, side}), patch_.voice[node], side);
        }
        return std::move(flow_);
    }

private:
    VertexId add(const Vertex& vertex, std::vector<VertexId> operands = {}) {
        flow_.vertices.push_back(vertex);
        flow_.operands.push_back(std::move(operands));
        return static_cast<VertexId>(flow_.vertices.size() - 1);
    }

    VertexId ask(NodeId id, Side side) {
        for (const Node* node = &patch_.voice[id];; node = &patch_.voice[id]) {
            if (node->op == Op::side) {
                std::tie(id, side) = std::pair(node->operand[0], static_cast<Side>(node->value));
            } else if (node->op == Op::pair && side != Side::both) {
                id = node->operand[static_cast<std::size_t>(std::exchange(side, Side::both))];
            } else if (node->op == Op::bus) {
                id = patch_.voice.root;
                side = patch_.voice.channels == 1 ? Side::both : side;
            } else {
                break;
            }
        }
        const auto [found, is_new] = made_.try_emplace({id, side});
        if (is_new) {
            found->second = add({});
            waiting_.emplace_back(id, side);
        }
        return found->second;
    }

    [[nodiscard]] std::optional<double> setting_of(const Node& node) const {
        const auto index = static_cast<std::size_t>(
            node.op == Op::knob || node.op == Op::controller ? node.value : 0);
        const Range hertz = range_of_freq(request_.rate);
        switch (node.op) {
        case Op::knob:
            return knob_values_[index];
        case Op::freq:
            return std::clamp(request_.note_hz, hertz.lowest, hertz.highest);
        case Op::velocity:
            return request_.velocity;
        case Op::gate:
            return 1;
        case Op::controller:
            return index == bpm_controller ? request_.bpm : resting_controllers().at(index);
        default:
            return std::nullopt;
        }
    }

    /// `beats` is written in the library, so the error goes to the nearest reader outside it.
    [[noreturn]] void refuse_beats(const Node& mark) const {
        const Node* reader = &mark;
        for (std::size_t step = 0;
             step < first_readers_.size() && first_readers_.contains(reader) &&
             reader->origin.span.source->is_library;
             ++step) {
            reader = first_readers_.at(reader);
        }
        fail(reader->origin.span,
             fmt::format("{} is time-varying: `beats` counts time", reader->origin.equation()),
             "a part without it can be analysed alone: select its block, or name it with `--at`");
    }

    void fill(VertexId id, const Node& node, Side side) {
        if (node.op == Op::filter) {
            fail(node.origin.span,
                 fmt::format("{} varies in time: `filter` drops samples", node.origin.equation()));
        }
        if (node.op == Op::controller && node.value == marked_beats_controller) {
            refuse_beats(node);
        }
        flow_.reads_note = flow_.reads_note || node.op == Op::freq;
        Vertex vertex{node.op, node.arithmetic, node.value, node.origin};
        if (node.op == Op::lookup || node.op == Op::convolve) {
            vertex.table = &patch_.voice.table_of(node);
        }
        std::vector<VertexId> operands;
        for (const NodeId operand : node.operands()) {
            first_readers_.try_emplace(&patch_.voice[operand], &node);
            operands.push_back(ask(operand, side));
        }
        if (const std::optional<double> value = setting_of(node)) {
            vertex = {.value = *value, .origin = node.origin};
        } else if (node.op == Op::pair) { // the mean of its sides
            vertex = {Op::arithmetic, Arithmetic::multiply, 0, node.origin};
            operands = {add({.value = 0.5, .origin = node.origin}),
                        add({Op::arithmetic, Arithmetic::add, 0, node.origin}, operands)};
        }
        flow_.vertices[id] = vertex;
        flow_.operands[id] = std::move(operands);
    }

    const Request& request_;
    PatchNetworks patch_;
    Flow flow_;
    std::vector<double> knob_values_;
    std::map<std::pair<NodeId, Side>, VertexId> made_;
    std::vector<std::pair<NodeId, Side>> waiting_;
    std::map<const Node*, const Node*> first_readers_;
};

} // namespace

Flow flow_of(const Request& request) {
    const KnobRequest knobs{request.preset, request.knobs};
    const PatchNetworks patch = request.at
                                    ? unfold_part(request.source, request.rate, *request.at, knobs)
                                    : unfold_patch(request.source, request.rate, 1, {}, knobs);
    Flow flow = Flattening(request, patch).run();
    flow.warnings = patch.warnings;
    return flow;
}

} // namespace rondo::analysis
