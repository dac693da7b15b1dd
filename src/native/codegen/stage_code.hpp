// The parts that write a stage's machine code, one file each, and what they share.
//
// Along time, the last vector may run past the end of the stretch. What it computes there is
// rubbish, which is kept out of the mix and the state, and overwritten before it is read.
#pragma once

#include "native/codegen/code.hpp"
#include "native/codegen/kernels.hpp"

#include <unordered_map>
#include <utility>

namespace rondo::native {

/// The function of a StageKernel, while it is being written.
class StageScope {
public:
    StageScope(const Plan& whole, std::size_t number, LLVMModuleRef module,
               const std::string& name);

    [[nodiscard]] bool is_here(UnitId id) const {
        return is_staged(plan.circuit[id]) && plan.schedule.stage_of[id] == stage_number;
    }
    [[nodiscard]] Val slot_address(std::size_t index) const {
        return advance(slots, index * plan.schedule.lanes);
    }
    /// Loads it where it is asked for, which takes no register for the whole loop.
    [[nodiscard]] Val slot(std::size_t index) const;
    /// For one voice: a constant, a control or a delay's state.
    Val held_value(UnitId id);
    /// Of each lane, computed anew.
    Val clock_now();
    Val time_now() { return clock_now() - slot(FixedSlot::birth); }

    const Plan& plan;
    std::size_t stage_number;
    const Stage& stage = plan.schedule.stages[stage_number];
    bool is_along_time = stage.direction == Direction::along_time;
    std::size_t width = is_along_time ? plan.schedule.width : plan.schedule.lanes;

    Code code;
    Val slots = code.parameter(0);
    Val buffers = code.parameter(1);
    Val input = code.parameter(2);
    Val mix = code.parameter(3);
    Val frames = code.parameter(4);
    Val clock = code.parameter(5);
    Val care = code.parameter(6);
    Val frame; // the loop's count
};

/// Reads and writes delay lines. Every index is masked, so no length can lead outside a ring.
class LineCode {
public:
    explicit LineCode(StageScope& scope) : scope_(scope) {}

    void write(UnitId line, Val value);
    Val read(UnitId tap, Val length);
    void after_loop();

private:
    struct Ring {
        Val start;
        Val mask;
    };

    Ring ring_of(UnitId line);
    Val load_at(const Unit& tap, Val clock);
    void read_moving(const Unit& like, Val length);
    [[nodiscard]] bool is_read_at_once(UnitId line) const;

    StageScope& scope_;
    std::unordered_map<UnitId, Ring> rings_;
    std::unordered_map<UnitId, Val> moving_taps_;
    std::vector<UnitId> repeated_later_;
};

/// Adds outputs to the mix, with the Care that is asked for.
class MixCode {
public:
    MixCode(StageScope& scope, bool takes_care) : scope_(scope), takes_care_(takes_care) {}

    /// Of `gain*value`. The gain is finite, so it can wait until the lanes are added up.
    void add(const Unit& output, Val value, double gain);
    void before_end_of_loop();
    void after_loop();

private:
    Val whole_frames();
    Val audible(Val value);
    Val faded(Val value);
    Val as_heard(Val value, double gain);
    std::vector<Val> with_care(Val value, double gain);

    StageScope& scope_;
    bool takes_care_;
    Val energy_before_;
    Val energy_;
};

/// How many rounds of a loop to write out in a row. A small loop would else spend most of its time
/// on counting, and on moving its delays from register to register.
inline std::size_t rounds_together(std::size_t operations) {
    return operations <= 16 ? 4 : operations <= 48 ? 2 : 1;
}

void emit_cascade(StageScope& scope, const Cascade& cascade);

} // namespace rondo::native
