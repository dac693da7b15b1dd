#include "analysis/settling.hpp"

#include <algorithm>

namespace rondo::analysis {
namespace {

constexpr std::size_t longest_run = 1 << 15;
constexpr int passes_before_widening = 2;

/// A choice or a comparison whose outcome is certain is taken at its word.
Range decided_range_of(Arithmetic operation, const Range& a, const Range& b, const Range& c) {
    if (operation == Arithmetic::select && (!a.contains(0) || a.is_point())) {
        return a.contains(0) ? c : b;
    }
    if (operation >= Arithmetic::less && operation <= Arithmetic::unequal &&
        (a.highest < b.lowest || b.highest < a.lowest)) {
        const double outcome = compute(operation, a.lowest, b.lowest);
        return {outcome, outcome};
    }
    return range_of(operation, a, b, c);
}

/// Ranges that hold every sample from `now` on.
class FutureBounds {
public:
    FutureBounds(const Flow& flow, Sampler& sampler, std::size_t now)
        : flow_(flow), sampler_(sampler), now_(now) {}

    Range of(VertexId id, const std::vector<Component>& components) {
        for (const Component& component : components) {
            for (const VertexId member : component.members) {
                ranges_[member] = between(member, now_, now_ + 1);
            }
            for (int pass = 0; grow(component, pass >= passes_before_widening) && component.is_loop;
                 ++pass) {
            }
        }
        return ranges_.at(id);
    }

private:
    bool grow(const Component& component, bool widens) {
        bool has_grown = false;
        for (const VertexId member : component.members) {
            Range& range = ranges_.at(member);
            Range wider = hull(range, implied(member));
            if (widens) {
                wider = {wider.lowest < range.lowest ? Range{}.lowest : range.lowest,
                         wider.highest > range.highest ? Range{}.highest : range.highest};
            }
            has_grown = std::exchange(range, wider) != wider || has_grown;
        }
        return has_grown;
    }

    Range between(VertexId id, std::size_t begin, std::size_t end) {
        Range range{sampler_.at(id, begin), sampler_.at(id, begin)};
        for (std::size_t n = begin; n < end; ++n) {
            const double value = sampler_.at(id, n);
            range = std::isnan(value) ? Range{} : hull(range, {value, value});
        }
        return range;
    }

    /// A stream that is up to `lateness` samples late.
    Range late(VertexId id, double lateness) {
        const bool reaches_start = lateness > static_cast<double>(now_);
        const Range past =
            between(id, reaches_start ? 0 : now_ - static_cast<std::size_t>(lateness), now_ + 1);
        return hull(reaches_start ? hull(past, {0, 0}) : past, ranges_.at(id));
    }

    Range implied(VertexId id) {
        const Vertex& vertex = flow_.vertices[id];
        const std::vector<VertexId>& operands = flow_.operands[id];
        std::array<Range, 3> given{Range{0, 0}, Range{0, 0}, Range{0, 0}};
        std::ranges::transform(operands, given.begin(),
                               [&](VertexId operand) { return ranges_.at(operand); });
        const auto [a, b, c] = given;
        switch (vertex.op) {
        case Op::arithmetic:
            // Their present samples are then those points, and gave this one's.
            return std::ranges::all_of(given, &Range::is_point)
                       ? ranges_.at(id)
                       : decided_range_of(vertex.arithmetic, a, b, c);
        case Op::cons:
        case Op::drop:
            return b;
        case Op::delay:
            return late(operands[1], whole_samples(a).highest);
        case Op::lookup:
            return a.is_point() || a.highest < 0 ||
                           a.lowest >= static_cast<double>(vertex.table->size())
                       ? ranges_.at(id)
                       : Range{vertex.table->lowest(), vertex.table->highest()};
        case Op::convolve:
            return late(operands[0], static_cast<double>(convolution_hop + vertex.table->size()))
                           .is_point()
                       ? ranges_.at(id)
                       : Range{};
        case Op::prefix:
            return sampler_.length_of(id) > now_
                       ? Range{}
                       : late(operands[2], static_cast<double>(sampler_.length_of(id)));
        default:
            return ranges_.at(id);
        }
    }

    const Flow& flow_;
    Sampler& sampler_;
    std::size_t now_;
    std::unordered_map<VertexId, Range> ranges_;
};

} // namespace

std::optional<std::size_t> settling_time(const Flow& flow, Sampler& sampler, VertexId id,
                                         std::size_t latest) {
    const std::vector<Component> components = components_of(flow.operands, {id});
    for (std::size_t now = 1; now <= longest_run; now *= 2) {
        std::size_t since = now;
        while (since > 0 && sampler.at(id, since - 1) == sampler.at(id, now)) {
            --since;
        }
        if (since > latest) {
            break;
        }
        if (FutureBounds(flow, sampler, now).of(id, components).is_point()) {
            return since;
        }
    }
    return std::nullopt;
}

} // namespace rondo::analysis
