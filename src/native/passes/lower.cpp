// Reading a stream's future is resolved at compile time: `drop k s` asks for "s from sample k on",
// and that request is passed down the graph until delays cancel it, as in `drop 1 (a : s)` = `s`.
#include "native/passes/passes.hpp"
#include "native/passes/rewrite.hpp"
#include "signal/lazy/lazy_voices.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::native {
namespace {

constexpr std::size_t most_units = 1'000'000;
constexpr double most_choices = 256;  // of how far a varying length looks ahead
constexpr double shortest_line = 8;   // shorter delays stay in registers
constexpr std::size_t long_list = 16; // its elements go into a line
constexpr double far_ahead = 16;      // past this, a recurrence is started late, not unrolled

struct Request {
    NodeId node = 0;
    Side side = Side::both;
    double shift = 0;
    bool is_sample = false; // only sample `shift`, as a number that lasts the note

    auto operator<=>(const Request&) const = default;
};

/// If the lazy engine cannot run it either, the error is that engine's, which names the cause.
[[noreturn]] void reject(const Network& network, const Node& node, std::string_view reason) {
    try_on_lazy_engine(network);
    fail(node.origin.span,
         fmt::format("{} {}, so the native engine cannot run it", node.origin.equation(), reason),
         "run it with `--engine lazy`");
}

class Lowering {
public:
    explicit Lowering(const Network& network)
        : network_(network), circuit_{&network.program->graph()},
          uses_(network.program->graph().size()) {
        const auto is_input = [](Op op) { return op == Op::input || op == Op::bus; };
        has_sides_ = built_on(
            network,
            [&](Op op) { return op == Op::pair || (is_input(op) && network.input_channels == 2); },
            Op::side);
        must_unroll_ = built_on(
            network,
            [&](Op op) {
                return is_input(op) || op == Op::gate || op == Op::drop || op == Op::prefix ||
                       op == Op::delay || op == Op::convolve;
            },
            std::nullopt);
        for (const NodeId id : network.nodes) {
            for (const NodeId operand : network[id].operands()) {
                ++uses_[operand];
            }
        }
    }

    Circuit run() {
        for (int channel = 0; channel < network_.channels; ++channel) {
            now_ = {network_.root, network_.side_of_channel(channel)};
            circuit_.outputs.push_back(make(Kind::output, {ask(now_)}, channel));
        }
        if (const Node& root = network_[network_.root]; root.op == Op::probe) {
            circuit_.outputs.push_back(make(Kind::output, {ask({root.operand[1]})}, probe_channel));
        }
        while (!waiting_.empty()) {
            std::tie(now_, last_drop_) = waiting_.back();
            last_drop_ = node().op == Op::drop ? now_.node : last_drop_;
            waiting_.pop_back();
            if (circuit_.size() > most_units) {
                reject(network_, network_[last_drop_], "looks too far ahead");
            }
            const UnitId answer = lower_node();
            circuit_.units[answers_.at(now_)].operands = {answer};
        }
        return Rewrite::tidy(circuit_);
    }

private:
    [[nodiscard]] const Node& node() const { return network_[now_.node]; }

    UnitId ask(Request request) {
        request.side = has_sides_[request.node] ? request.side : Side::both;
        if (network_[request.node].is_scalar) {
            request = {request.node, request.side, 0, true};
        }
        const auto [found, is_new] = answers_.try_emplace(request, circuit_.size());
        if (is_new) {
            circuit_.units.push_back({.kind = Kind::alias, .node = request.node});
            waiting_.emplace_back(request, last_drop_);
        }
        return found->second;
    }

    UnitId from(NodeId id, double shift) { return ask({id, now_.side, shift, now_.is_sample}); }
    UnitId sample(NodeId id, double index) { return ask({id, now_.side, index, true}); }

    UnitId make(Kind kind, std::vector<UnitId> operands, double value = 0, Range range = {}) {
        circuit_.units.push_back({.kind = kind,
                                  .operands = std::move(operands),
                                  .value = value,
                                  .node = now_.node,
                                  .range = range});
        return circuit_.size() - 1;
    }

    UnitId constant(double value) { return make(Kind::constant, {}, value); }

    UnitId apply(Arithmetic operation, std::vector<UnitId> operands) {
        const UnitId id = make(Kind::arithmetic, std::move(operands));
        circuit_.units[id].arithmetic = operation;
        return id;
    }

    UnitId plus(UnitId a, double b) { return apply(Arithmetic::add, {a, constant(b)}); }
    UnitId mean(UnitId a, UnitId b) {
        return apply(Arithmetic::multiply, {constant(0.5), apply(Arithmetic::add, {a, b})});
    }
    UnitId if_less(UnitId a, UnitId b, UnitId then, UnitId otherwise) {
        return apply(Arithmetic::select, {apply(Arithmetic::less, {a, b}), then, otherwise});
    }

    /// Which sample of the node is being computed.
    UnitId position() {
        return now_.is_sample ? constant(now_.shift) : plus(make(Kind::time, {}), now_.shift);
    }

    UnitId external_input(Kind kind, double value = 0) {
        if (now_.shift > 0 && (kind == Kind::gate || kind == Kind::input)) {
            fail_noncausal_input(network_[last_drop_]);
        }
        const UnitId id = make(kind, {}, value, network_.ranges[now_.node]);
        circuit_.units[id].is_held = now_.is_sample && kind != Kind::velocity;
        return id;
    }

    UnitId control(Kind kind) {
        const Range range = network_.ranges[now_.node];
        return range.is_point() ? constant(range.lowest) : external_input(kind, node().value);
    }

    UnitId lower_node() {
        const auto& [a, b, c] = node().operand;
        switch (node().op) {
        case Op::constant:
            return constant(node().value);
        case Op::knob:
            return control(Kind::knob);
        case Op::freq:
            return external_input(Kind::freq);
        case Op::velocity:
            return external_input(Kind::velocity);
        case Op::gate:
            return external_input(Kind::gate);
        case Op::controller:
            return control(Kind::controller);
        case Op::input:
        case Op::bus:
            return lower_input();
        case Op::noise:
            return make(
                Kind::hash,
                {apply(Arithmetic::add, {make(Kind::noise_start, {}, node().value), position()})},
                0, {-1, 1});
        case Op::arithmetic: {
            std::vector<UnitId> operands;
            for (const NodeId operand : node().operands()) {
                operands.push_back(from(operand, now_.shift));
            }
            return apply(node().arithmetic, std::move(operands));
        }
        case Op::cons:
            return lower_cons();
        case Op::probe:
            return from(a, now_.shift);
        case Op::first:
            return sample(a, 0);
        case Op::prefix: {
            const Range lengths = network_.length_of(node());
            if (lengths.highest <= now_.shift) {
                return moved(c, whole(sample(a, 0)), lengths);
            }
            const UnitId length = whole(sample(a, 0));
            const UnitId rest = network_[c].is_scalar ? sample(c, 0) : moved(c, length, lengths);
            return if_less(position(), length, from(b, now_.shift), rest);
        }
        case Op::drop: {
            const Range counts = network_.length_of(node());
            return moved(b, apply(Arithmetic::negate, {whole(sample(a, 0))}),
                         {-counts.highest, -counts.lowest});
        }
        case Op::delay:
            return moved(b, whole(from(a, now_.shift)), network_.length_of(node()));
        case Op::lookup:
            return with_table(
                make(Kind::lookup, {from(a, now_.shift)}, 0, network_.ranges[now_.node]));
        case Op::convolve:
            return lower_convolution();
        case Op::pair:
            if (now_.side == Side::both) {
                return mean(from(a, now_.shift), from(b, now_.shift));
            }
            return ask({now_.side == Side::left ? a : b, Side::both, now_.shift, now_.is_sample});
        case Op::side:
            return ask({a, static_cast<Side>(node().value), now_.shift, now_.is_sample});
        default:
            reject(network_, node(), "filters a stream, which needs an unbounded future");
        }
    }

    UnitId lower_input() {
        if (network_.input_channels == 0) {
            return constant(0);
        }
        if (network_.input_channels == 2 && now_.side == Side::both) {
            return mean(external_input(Kind::input, 0), external_input(Kind::input, 1));
        }
        return external_input(Kind::input, now_.side == Side::right ? 1 : 0);
    }

    UnitId with_table(UnitId id) {
        circuit_.units[id].table = &network_.table_of(node());
        circuit_.units[id].value = node().value + 1; // a plain line has 0
        return id;
    }

    UnitId lower_convolution() {
        constexpr double hop = convolution_hop;
        if (now_.is_sample && now_.shift < hop) {
            return constant(0);
        }
        if (now_.shift > 0) {
            reject(network_, network_[last_drop_], "looks ahead through a long `convolve`");
        }
        return tap(constant(hop), {hop, hop},
                   with_table(make(Kind::line, {from(node().operand[0], 0)})), {});
    }

    UnitId lower_cons() {
        if (const auto counter = counter_at(network_, now_.node); counter && now_.shift > 0) {
            return plus(apply(Arithmetic::multiply, {constant(counter->step), position()}),
                        counter->start);
        }
        const NodeId head = node().operand[0];
        NodeId rest = node().operand[1];
        const Range range = network_.ranges[now_.node];
        if (now_.is_sample) {
            return now_.shift == 0 ? sample(head, 0) : sample(rest, now_.shift - 1);
        }
        if (now_.shift > far_ahead && !must_unroll_[now_.node]) {
            return make(Kind::previous, {sample(now_.node, now_.shift), from(rest, now_.shift)}, 0,
                        range);
        }
        if (now_.shift > 0) {
            return from(rest, now_.shift - 1);
        }
        // `a : tail s` puts back what it took, so it need not look ahead.
        if (const Node& tail = network_[rest]; tail.op == Op::drop) {
            if (const Range count = network_.length_of(tail);
                count.is_point() && count.lowest >= 1) {
                return if_less(position(), constant(1), sample(head, 0),
                               from(tail.operand[1], count.lowest - 1));
            }
        }
        std::vector<NodeId> heads{head};
        for (; network_[rest].op == Op::cons && uses_[rest] == 1 && rest != now_.node;
             rest = network_[rest].operand[1]) {
            heads.push_back(network_[rest].operand[0]);
        }
        if (heads.size() < long_list) {
            return make(Kind::previous, {sample(head, 0), from(node().operand[1], 0)}, 0, range);
        }
        std::vector<UnitId> operands{from(rest, 0)};
        for (const NodeId element : heads) {
            operands.push_back(sample(element, 0));
        }
        const auto length = static_cast<double>(heads.size());
        return tap(constant(length), {length, length}, make(Kind::line, operands), range);
    }

    /// The node's length as a whole number within its range, as `samples_within` has it.
    UnitId whole(UnitId length) {
        const Range lengths = network_.length_of(node());
        if (lengths.is_point()) {
            return constant(lengths.lowest);
        }
        const UnitId floor = apply(Arithmetic::floor, {length});
        return apply(Arithmetic::min, {apply(Arithmetic::max, {floor, constant(lengths.lowest)}),
                                       constant(lengths.highest)});
    }

    UnitId tap(UnitId length, const Range& lengths, UnitId line, const Range& range) {
        const UnitId id = make(Kind::tap, {length, line}, 0, range);
        circuit_.units[id].lengths = lengths;
        return id;
    }

    /// `source`, `length` samples late or, if that is negative, early.
    UnitId moved(NodeId source, UnitId length, Range lengths) {
        length = plus(length, -now_.shift);
        lengths = {lengths.lowest - now_.shift, lengths.highest - now_.shift};
        if (lengths.is_point() && lengths.lowest <= 0) {
            return from(source, 0 - lengths.lowest);
        }
        const double nearest = std::max(-lengths.highest, now_.is_sample ? 0.0 : 1.0);
        if (-lengths.lowest - nearest > most_choices) {
            reject(network_, node(), "looks ahead by a length that varies widely");
        }
        UnitId result = constant(0);
        if (!now_.is_sample && lengths.highest >= 0) {
            const UnitId late =
                lengths.lowest < 0 ? apply(Arithmetic::max, {length, constant(0)}) : length;
            result = delayed(source, late, {std::max(lengths.lowest, 0.0), lengths.highest});
        }
        for (int n = 0; nearest + n <= -lengths.lowest; ++n) {
            result =
                if_less(length, constant(1 - (nearest + n)), from(source, nearest + n), result);
        }
        return result;
    }

    UnitId delayed(NodeId source, UnitId length, const Range& lengths) {
        if (!std::isfinite(lengths.highest)) {
            fail(node().origin.span,
                 fmt::format("the length of this delay in {} has no upper bound, so its line "
                             "cannot be sized",
                             node().origin.equation()),
                 "bound it with `clamp`, as in `delayBy (clamp 1 48000 n) s`");
        }
        const Range range = hull({0, 0}, network_.ranges[source]);
        UnitId result = from(source, 0);
        if (!lengths.is_point() || lengths.lowest >= shortest_line) {
            return tap(length, lengths, make(Kind::line, {result}), range);
        }
        for (int n = 0; n < lengths.lowest; ++n) {
            result = make(Kind::previous, {constant(0), result}, 0, range);
        }
        return result;
    }

    const Network& network_;
    Circuit circuit_;
    std::vector<std::uint32_t> uses_;
    std::vector<bool> has_sides_;
    std::vector<bool> must_unroll_;
    std::map<Request, UnitId> answers_;
    std::vector<std::pair<Request, NodeId>> waiting_; // with the `drop` that led to each
    Request now_;
    NodeId last_drop_ = network_.root;
};

} // namespace

Circuit lower(const Network& network) {
    if (network.endless_at) {
        reject(network, network[*network.endless_at], "unfolds without end");
    }
    return Lowering(network).run();
}

Circuit freeze_controls(Circuit circuit, const NativeOptions& options) {
    for (Unit& unit : circuit.units) {
        unit.is_held = unit.is_held || (unit.kind == Kind::knob && options.is_offline) ||
                       (unit.kind == Kind::freq && !options.may_bend);
    }
    return circuit;
}

} // namespace rondo::native
