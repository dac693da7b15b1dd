// The parts that write a stage's machine code, one file each, and what they share.
//
// Along time, the last vector may run past the end of the sub-block. What it computes there is
// garbage, which is kept out of the mix and the state, and overwritten before it is read.
#pragma once

#include "native/codegen/code.hpp"
#include "native/codegen/kernels.hpp"

#include <functional>
#include <map>
#include <unordered_map>
#include <utility>

namespace rondo::native {

/// A control as the machine code has it: a Ramp, which has no slope if it stands still.
struct Coefficient {
    Val target;
    Val slope{};
    bool is_exact = false; // it must round as on the lazy engine

    [[nodiscard]] Val at(Val ramp_left) const;
};

/// The function of a StageKernel, while it is being written.
class StageScope {
public:
    StageScope(const Plan& parent, std::size_t number, LLVMModuleRef module,
               const std::string& name);

    [[nodiscard]] bool is_here(UnitId id) const {
        return is_staged(plan.circuit[id]) && plan.schedule.stage_of[id] == stage_number;
    }
    [[nodiscard]] Val slot_address(Slot index) const {
        return advance(slots, index * plan.schedule.lanes);
    }
    /// Loads the slot at its point of use, which takes no register for the whole loop.
    [[nodiscard]] Val slot(Slot index) const;
    /// For one voice: a constant, a control or a delay's state.
    Val scalar_value(UnitId id);
    /// For one voice: a vector with a lane for each.
    Coefficient pack(const std::vector<Gain>& gains);
    /// From the sub-block's first frame to the end of the ramps.
    [[nodiscard]] Val ramp_frames() const;
    /// The sample clock of each lane, computed on the spot and not carried round the loop.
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
    Val check_mode = code.parameter(6);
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
    void read_modulated(const Unit& like, Val length);
    [[nodiscard]] bool is_read_at_once(UnitId line) const;

    StageScope& scope_;
    std::unordered_map<UnitId, Ring> rings_;
    std::unordered_map<UnitId, Val> modulated_taps_;
    std::vector<UnitId> mirrored_later_;
};

/// Reads tables, and two neighbouring points at once where it can, as for an interpolation.
class LookupCode {
public:
    explicit LookupCode(StageScope& scope) : scope_(scope) {}

    Val read(UnitId lookup, const std::function<Val(UnitId)>& value_of);

private:
    StageScope& scope_;
    std::unordered_map<UnitId, Val> read_early_;
};

/// Adds outputs to the mix, with the checks that the CheckMode asks for.
class MixCode {
public:
    MixCode(StageScope& scope, bool has_checks) : scope_(scope), has_checks_(has_checks) {}

    /// Adds `gain*value`. The gain is finite, so it can wait until the lanes are added up.
    void add(const Unit& output, Val value, double gain);
    void before_end_of_loop();
    void after_loop();

private:
    Val whole_frames();
    Val masked(Val value);
    Val faded(Val value);
    Val checked_if_needed(Val value, double gain);
    std::vector<Val> apply_checks(Val value, double gain);

    StageScope& scope_;
    bool has_checks_;
    Val energy_before_;
    Val energy_;
};

/// How many iterations of a loop to unroll. A small loop would else spend most of its time on
/// counting, and on moving its delays from register to register.
inline std::size_t unroll_factor(std::size_t operations) {
    return operations <= 16 ? 4 : operations <= 48 ? 2 : 1;
}

/// For the stage's second kernel, or 1 if it is to have none.
std::size_t unroll_factor(const Schedule& schedule, const Stage& stage);

void emit_stage(const Plan& plan, std::size_t stage, std::size_t unroll, LLVMModuleRef module,
                const std::string& name);
void emit_form(StageScope& scope, const Cascade& cascade);
void emit_form(StageScope& scope, const Bank& bank);
void emit_form(StageScope& scope, const Fir& fir);

/// Arithmetic, or noise.
Val emit_operation(const StageScope& scope, const Unit& unit,
                   const std::function<Val(UnitId)>& value_of);

/// y = gain*y[-1] + input, for a vector of samples. `before` is the last vector of y.
Val emit_scan(const std::vector<Val>& gains, Val input, Val before);
std::vector<Val> gains_for_scan(Val gain);
/// Runs the loop for each lane in turn, and gives a vector for each of its units.
std::map<UnitId, Val> emit_lane_by_lane(StageScope& scope, const InlineLoop& loop,
                                        const std::function<Val(UnitId)>& value_of);

} // namespace rondo::native
