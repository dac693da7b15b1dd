// One vector of sections, for a cascade or a bank: each lane computes a section of its own.
#pragma once

#include "native/codegen/stage_code.hpp"

#include <functional>
#include <map>

namespace rondo::native {

class SectionCode {
public:
    /// Gets a signal from outside the sections, given its unit in each lane.
    using Input = std::function<Val(const std::vector<UnitId>&)>;

    /// Loads the coefficients. Every lane is wired as `shape` is; a null one is idle.
    SectionCode(StageScope& scope, const Section& shape, std::vector<const Section*> lanes);

    [[nodiscard]] const std::vector<const Section*>& lanes() const { return lanes_; }
    [[nodiscard]] std::size_t state_size() const { return delays_.size(); }
    [[nodiscard]] std::vector<Val> load_state() const;
    void store_state(std::span<const Val> state) const;

    /// A sample takes `begin`, `compute` for each place in turn, and then `next_state`.
    void begin(std::span<const Val> state, Val ramp_left, Input input);
    void compute(std::size_t place);
    [[nodiscard]] Val value(std::size_t place) const { return values_[place]; }
    [[nodiscard]] std::vector<Val> next_state() const;

private:
    /// An idle lane copies a busy one, so that it holds ordinary numbers.
    [[nodiscard]] std::vector<UnitId> units_at(std::size_t place) const;
    [[nodiscard]] std::vector<UnitId> operands_at(std::size_t place, std::size_t n) const;
    [[nodiscard]] Val operand(std::size_t place, std::size_t n) const;

    StageScope* scope_;
    const Circuit* circuit_;
    const Section* shape_;
    std::vector<const Section*> lanes_;
    std::vector<std::size_t> delays_;                                         // places
    std::map<std::pair<std::size_t, std::size_t>, Coefficient> coefficients_; // by place, operand
    std::vector<Val> values_;                                                 // by place
    Val ramp_left_;
    Input input_;
};

} // namespace rondo::native
