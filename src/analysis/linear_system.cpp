#include "analysis/linear_system.hpp"

#include "analysis/refusals.hpp"
#include "analysis/settling.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <set>

namespace rondo::analysis {
namespace {

using series::Monomial;

constexpr std::size_t longest_table = 1 << 15;
constexpr std::size_t longest_prefix = 1 << 20;

/// Made of straight pieces, so that a function of time alone can be a finite pulse.
bool is_piecewise(Arithmetic operation) {
    return operation == Arithmetic::abs || operation == Arithmetic::floor ||
           operation >= Arithmetic::min;
}

class Linearizer {
public:
    explicit Linearizer(LinearSystem& system)
        : system_(system), flow_(system.flow), sampler_(flow_), properties_(flow_.vertices.size()) {
        const auto has = [&](Op op) {
            return std::ranges::count(flow_.vertices, op, &Vertex::op) > 0;
        };
        system.excitation = has(Op::input)   ? Excitation::input
                            : has(Op::noise) ? Excitation::noise
                                             : Excitation::start;
        system.links.resize(system.source() + 1);
        system.links[system.step()] = {{system.source(), {{0, 1}}}, {system.step(), {{1, 1}}}};
        for (const Component& component : components_of(flow_.operands, {Flow::root})) {
            learn(component);
        }
    }

    void run() {
        for (want(Flow::root); !waiting_.empty();) {
            now_ = waiting_.back();
            waiting_.pop_back();
            link_vertex();
        }
        refuse_lost_samples();
        if (bursts_ > 1) {
            notes_.insert(
                fmt::format("Its {} sources of noise are all taken as the same impulse.", bursts_));
        }
        system_.notes.assign(notes_.begin(), notes_.end());
    }

private:
    struct Properties {
        bool is_driven = false;
        bool is_random = false;
        bool is_in_loop = false;
        bool has_driven_loop = false; // in it or before it
        bool has_driven_line = false; // in such a loop
        bool is_wanted = false;
        std::optional<bool> is_steady{};
    };

    void learn(const Component& component) {
        Properties properties{.is_in_loop = component.is_loop};
        bool is_steady = !component.is_loop;
        bool has_line = false;
        for (const VertexId id : component.members) {
            const Op op = flow_.vertices[id].op;
            properties.is_driven |=
                op == (system_.excitation == Excitation::input ? Op::input : Op::noise);
            properties.is_random |= op == Op::noise;
            has_line |= op == Op::delay || op == Op::prefix || op == Op::convolve;
            is_steady &=
                op == Op::constant || op == Op::arithmetic || op == Op::first || op == Op::lookup;
            for (const VertexId operand : flow_.operands[id]) {
                properties.is_driven |= properties_[operand].is_driven;
                properties.is_random |= properties_[operand].is_random;
                properties.has_driven_loop |= properties_[operand].has_driven_loop;
                properties.has_driven_line |= properties_[operand].has_driven_line;
                is_steady &= properties_[operand].is_steady == true || op == Op::first;
            }
        }
        properties.has_driven_loop |= properties.is_driven && component.is_loop;
        properties.has_driven_line |= properties.is_driven && component.is_loop && has_line;
        if (properties.is_driven || properties.is_random || is_steady) {
            properties.is_steady = !properties.is_driven && !properties.is_random;
        }
        for (const VertexId id : component.members) {
            properties_[id] = properties;
        }
    }

    bool is_steady(VertexId id) {
        std::optional<bool>& known = properties_[id].is_steady;
        if (!known) {
            known = settling_time(flow_, sampler_, id, 0).has_value();
        }
        return *known;
    }

    [[nodiscard]] const Vertex& vertex() const { return flow_.vertices[now_]; }
    [[nodiscard]] VertexId operand(std::size_t n) const { return flow_.operands[now_][n]; }
    [[nodiscard]] bool is_driven(std::size_t n) const { return properties_[operand(n)].is_driven; }

    void want(VertexId id) {
        if (!std::exchange(properties_[id].is_wanted, true)) {
            waiting_.push_back(id);
        }
    }

    void link(VertexId from, const Rational& gain, long delay = 0) {
        if (!gain.is_zero()) {
            link_filter(from, {{delay, gain}});
        }
    }

    void link_filter(VertexId from, std::vector<Monomial> gain) {
        if (from < system_.step() && system_.excitation != Excitation::start &&
            !properties_[from].is_driven) {
            if (properties_[from].is_steady != true || sampler_.at(from, 0) != 0) {
                leave_out_own_sound();
            }
            return;
        }
        system_.links[now_].push_back({from, std::move(gain)});
        if (from < system_.step()) {
            want(from);
        }
    }

    void leave_out_own_sound() {
        notes_.insert(system_.excitation == Excitation::input
                          ? "What it sounds with no input is left out."
                          : "What it sounds without the noise is left out.");
    }

    /// Adds the first `count` samples of a stream that is not driven, less `base`, times `sign`.
    void link_samples(VertexId id, std::size_t count, const Rational& base = 0, int sign = 1,
                      long delay = 0) {
        if (count > longest_prefix) {
            fail(vertex().origin.span,
                 fmt::format("an analysis can take or drop at most {} samples", longest_prefix));
        }
        std::vector<Monomial> table;
        for (std::size_t n = 0; n < count; ++n) {
            const Rational sample =
                properties_[id].is_random
                    ? 1
                    : sampler_.exactly(id, properties_[id].is_steady == true ? 0 : n) - base;
            if (!sample.is_zero()) {
                table.push_back({static_cast<long>(n) + delay, sample * sign});
            }
        }
        if (!table.empty()) {
            system_.excitation == Excitation::start
                ? system_.links[now_].push_back({system_.source(), std::move(table)})
                : leave_out_own_sound();
        }
    }

    void link_burst() {
        ++bursts_;
        link(system_.source(), 1);
    }

    void link_vertex() {
        if (properties_[now_].is_steady == true) {
            return link(system_.step(), sampler_.exactly(now_, 0));
        }
        switch (vertex().op) {
        case Op::input:
            return link(system_.source(), 1);
        case Op::noise:
            return link_burst();
        case Op::arithmetic:
            return link_arithmetic();
        case Op::lookup:
            return is_driven(0) ? fail_nonlinear(vertex()) : link_pulse();
        case Op::convolve:
            return link_convolution();
        case Op::first:
            fail_time_varying(vertex(), "`head` holds one sample for ever");
        case Op::cons:
            if (!is_driven(0)) {
                link_samples(operand(0), 1);
            } else if (system_.excitation == Excitation::noise) {
                link_burst();
            } else {
                notes_.insert(
                    "It treats the very first sample of the input apart, and that is left out.");
            }
            return link(operand(1), 1, 1);
        default:
            return link_line();
        }
    }

    void link_convolution() {
        std::vector<Monomial> taps;
        auto delay = static_cast<long>(convolution_hop);
        for (const double tap : vertex().table->numbers()) {
            if (tap != 0) {
                taps.push_back({delay, rational_of(tap)});
            }
            ++delay;
        }
        if (!taps.empty()) {
            link_filter(operand(0), std::move(taps));
        }
    }

    void link_line() {
        const bool is_delay = vertex().op == Op::delay;
        if (is_delay ? !is_steady(operand(0)) : is_driven(0) || properties_[operand(0)].is_random) {
            fail_time_varying(vertex(), "the length of a delay changes");
        }
        const std::size_t count = sampler_.length_of(now_);
        const auto length = static_cast<long>(count);
        if (is_delay) {
            link(operand(1), 1, length);
        } else if (vertex().op == Op::drop) {
            link(operand(1), 1, -length);
            if (is_driven(1)) {
                drops_driven_samples_ = true;
            } else {
                link_samples(operand(1), count, 0, -1, -length);
            }
        } else {
            link(operand(2), 1, length);
            if (!is_driven(1) || count == 0) {
                link_samples(operand(1), count);
            } else if (system_.excitation == Excitation::noise &&
                       !properties_[operand(1)].has_driven_line) {
                link_burst();
            } else {
                fail_time_varying(vertex(), "`take` or `++` cuts a signal off");
            }
        }
    }

    void link_arithmetic() {
        switch (vertex().arithmetic) {
        case Arithmetic::negate:
            return link(operand(0), -1);
        case Arithmetic::add:
        case Arithmetic::subtract:
            link(operand(0), 1);
            return link(operand(1), vertex().arithmetic == Arithmetic::add ? 1 : -1);
        case Arithmetic::multiply: {
            // A plain number is tried first, since anything else has to be run.
            const std::size_t likely = properties_[operand(1)].is_steady == true ? 1 : 0;
            for (const std::size_t n : {likely, 1 - likely}) {
                if (is_steady(operand(n))) {
                    return link(operand(1 - n), sampler_.exactly(operand(n), 0));
                }
            }
            break;
        }
        case Arithmetic::divide:
            if (is_steady(operand(1))) {
                if (sampler_.exactly(operand(1), 0).is_zero()) {
                    fail(vertex().origin.span,
                         fmt::format("{} divides by 0", vertex().origin.equation()));
                }
                return link(operand(0), 1 / sampler_.exactly(operand(1), 0));
            }
            break;
        case Arithmetic::power:
            if (is_steady(operand(1)) && sampler_.at(operand(1), 0) == 1) {
                return link(operand(0), 1);
            }
            break;
        case Arithmetic::select:
            if (is_steady(operand(0))) {
                return link(operand(sampler_.at(operand(0), 0) != 0 ? 1 : 2), 1);
            }
            break;
        default:
            break;
        }
        properties_[now_].is_driven ? link_driven_remainder() : link_pulse();
    }

    /// Noise under an envelope is a burst. Nothing else is left that has a transfer function.
    void link_driven_remainder() {
        const Arithmetic operation = vertex().arithmetic;
        const bool is_gain = (operation == Arithmetic::multiply && is_driven(0) != is_driven(1)) ||
                             (operation == Arithmetic::divide && !is_driven(1));
        const bool is_switch = operation == Arithmetic::select && !is_driven(0);
        if (!is_gain && !is_switch) {
            fail_nonlinear(vertex());
        }
        if (system_.excitation != Excitation::noise || properties_[now_].has_driven_loop) {
            fail_time_varying(vertex(), is_switch ? "the condition of `if` changes"
                                        : operation == Arithmetic::divide
                                            ? "`/` applies a gain that changes"
                                            : "`*` applies a gain that changes");
        }
        link_burst();
    }

    /// A stream that comes to rest is a polynomial and a step, however it is made.
    void link_pulse() {
        const bool may_move = (vertex().op == Op::lookup || is_piecewise(vertex().arithmetic)) &&
                              !properties_[now_].is_in_loop;
        const std::optional<std::size_t> end =
            settling_time(flow_, sampler_, now_, may_move ? longest_table : 0);
        const bool has_underflowed =
            end > 0U && std::fabs(sampler_.at(now_, *end - 1) - sampler_.at(now_, *end)) < 1e-12;
        if (!end || has_underflowed) {
            fail_nonlinear(vertex());
        }
        const Rational rest = sampler_.exactly(now_, *end);
        link(system_.step(), rest);
        link_samples(now_, *end, rest);
    }

    /// `drop` is a power of z only if what it drops is always zero.
    void refuse_lost_samples() const {
        std::vector<double> earliest(system_.links.size(), HUGE_VAL);
        earliest[system_.source()] = 0;
        for (bool has_changed = drops_driven_samples_; std::exchange(has_changed, false);) {
            for (VertexId id = system_.step(); id-- > 0;) {
                for (const Link& link : system_.links[id]) {
                    const double arrival =
                        earliest[link.from] + static_cast<double>(link.gain[0].power);
                    if (arrival < 0) {
                        fail_time_varying(flow_.vertices[id],
                                          "`tail` or `drop` loses the start of a signal");
                    }
                    has_changed =
                        std::exchange(earliest[id], std::min(earliest[id], arrival)) > arrival ||
                        has_changed;
                }
            }
        }
    }

    LinearSystem& system_;
    const Flow& flow_;
    Sampler sampler_;
    std::vector<Properties> properties_;
    std::vector<VertexId> waiting_;
    bool drops_driven_samples_ = false;
    std::set<std::string> notes_;
    VertexId now_ = Flow::root;
    int bursts_ = 0;
};

} // namespace

AdjacencyList LinearSystem::needs() const {
    AdjacencyList needs(links.size());
    for (std::size_t id = 0; id < links.size(); ++id) {
        for (const Link& link : links[id]) {
            needs[id].push_back(link.from);
        }
    }
    return needs;
}

LinearSystem linear_system_of(const Request& request) {
    LinearSystem system{flow_of(request)};
    Linearizer(system).run();
    return system;
}

} // namespace rondo::analysis
