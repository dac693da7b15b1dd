#include "native/codegen/section_code.hpp"

#include "native/codegen/vector_math.hpp"

#include <algorithm>

namespace rondo::native {

SectionCode::SectionCode(StageScope& scope, const Section& shape, std::vector<const Section*> lanes)
    : scope_(&scope), circuit_(&scope.plan.circuit), shape_(&shape), lanes_(std::move(lanes)),
      values_(shape.size()) {
    for (std::size_t place = 0; place < shape.size(); ++place) {
        const Unit& unit = (*circuit_)[shape[place]];
        const bool is_delay = unit.kind == Kind::previous;
        if (is_delay) {
            delays_.push_back(place);
        }
        for (std::size_t n = is_delay ? 1 : 0; n < unit.operands.size(); ++n) {
            if ((*circuit_)[unit.operands[n]].rate < Rate::audio) {
                std::vector<Gain> gains;
                for (const UnitId id : operands_at(place, n)) {
                    gains.push_back({id});
                }
                coefficients_[{place, n}] = scope.pack(gains);
            }
        }
    }
}

std::vector<UnitId> SectionCode::units_at(std::size_t place) const {
    const Section* const busy = *std::ranges::find_if(lanes_, std::identity());
    std::vector<UnitId> units;
    units.reserve(lanes_.size());
    for (const Section* section : lanes_) {
        units.push_back((section != nullptr ? *section : *busy)[place]);
    }
    return units;
}

std::vector<UnitId> SectionCode::operands_at(std::size_t place, std::size_t n) const {
    std::vector<UnitId> units = units_at(place);
    for (UnitId& id : units) {
        id = (*circuit_)[id].operands[n];
    }
    return units;
}

std::vector<Val> SectionCode::load_state() const {
    std::vector<Val> state;
    for (const std::size_t place : delays_) {
        std::vector<Val> scalars;
        for (const UnitId id : units_at(place)) {
            scalars.push_back(scope_->scalar_value(id));
        }
        state.push_back(join_lanes(scalars));
    }
    return state;
}

void SectionCode::store_state(std::span<const Val> state) const {
    for (std::size_t n = 0; n < delays_.size(); ++n) {
        for (std::size_t lane = 0; lane < lanes_.size(); ++lane) {
            if (const Section* section = lanes_[lane]) {
                store(scope_->slot_address(scope_->plan.slot_of[(*section)[delays_[n]]]),
                      slice(state[n], lane, 1));
            }
        }
    }
}

void SectionCode::begin(std::span<const Val> state, Val ramp_left, Input input) {
    ramp_left_ = ramp_left;
    input_ = std::move(input);
    for (std::size_t n = 0; n < delays_.size(); ++n) {
        values_[delays_[n]] = state[n];
    }
}

Val SectionCode::operand(std::size_t place, std::size_t n) const {
    if (const auto known = coefficients_.find({place, n}); known != coefficients_.end()) {
        return known->second.at(ramp_left_);
    }
    const auto found = std::ranges::find(*shape_, (*circuit_)[(*shape_)[place]].operands[n]);
    return found != shape_->end() ? values_[static_cast<std::size_t>(found - shape_->begin())]
                                  : input_(operands_at(place, n));
}

void SectionCode::compute(std::size_t place) {
    const Unit& unit = (*circuit_)[(*shape_)[place]];
    if (unit.kind == Kind::previous) {
        return;
    }
    std::vector<Val> in(unit.operands.size());
    for (std::size_t n = 0; n < in.size(); ++n) {
        in[n] = operand(place, n);
    }
    Range range = (*circuit_)[unit.operands[0]].range;
    for (const UnitId id : operands_at(place, 0)) {
        range = hull(range, (*circuit_)[id].range);
    }
    values_[place] = unit.kind == Kind::fused
                         ? emit_fused(in[0], in[1], in[2])
                         : emit_arithmetic(unit.arithmetic, in, range, Goal::latency);
}

std::vector<Val> SectionCode::next_state() const {
    std::vector<Val> state(delays_.size());
    std::ranges::transform(delays_, state.begin(),
                           [&](std::size_t place) { return operand(place, 1); });
    return state;
}

} // namespace rondo::native
