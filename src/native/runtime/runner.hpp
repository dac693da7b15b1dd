// A network's plans and machine code, which run groups of voices into one mix.
#pragma once

#include "native/driver.hpp"
#include "native/runtime/crew.hpp"
#include "native/runtime/machine.hpp"

namespace rondo::native {

class Runner {
public:
    /// Throws ProgramError for what only the lazy engine can run.
    Runner(const Network& network, std::span<const double> knobs, const NativeOptions& options);

    [[nodiscard]] const Plan& plan() const { return plan_; }
    [[nodiscard]] const Controls& controls() const { return controls_; }
    [[nodiscard]] Reach& reach() { return reach_; }
    void add_group(std::vector<Group>& groups);
    void make_room(Voice& voice) const;

    /// Adds one block of every sounding voice to the mix. The errand's buffers and mix are unused.
    void run(std::span<Group> groups, const Errand& block);
    /// Takes a channel out of the mix. False if a sample was not finite. `output` may be null.
    bool drain(std::size_t channel, double* output, std::size_t frames);

private:
    void find_sounding(std::span<Group> groups);
    void run_group(std::size_t n, std::size_t thread);
    [[nodiscard]] const Machine& any_machine() const {
        return calm_machine_ ? *calm_machine_ : *machine_;
    }

    NativeOptions options_;
    Plan plan_;
    std::optional<Plan> calm_plan_;
    Controls controls_{plan_};
    Reach reach_{plan_};
    std::optional<Reach> calm_reach_;
    std::optional<Machine> machine_;
    std::optional<Machine> calm_machine_;
    std::size_t channel_size_ = channel_stride * plan_.mix_width();
    bool is_heavy_ = false; // groups mix apart, and are added in order, on any number of threads

    Errand block_;
    std::vector<Group*> sounding_;
    std::vector<Doubles> buffers_; // by thread
    Doubles mix_ = Doubles((probe_channel + 1) * channel_size_, 0.0);
    Doubles drained_ = Doubles(channel_stride, 0.0);
    std::optional<Crew> crew_; // last: its threads use all the rest
};

} // namespace rondo::native
