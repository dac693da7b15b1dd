#include "native/runtime/runner.hpp"

#include "native/passes/calm.hpp"
#include "native/passes/passes.hpp"
#include "native/passes/silence.hpp"

#include <future>

namespace rondo::native {
namespace {

/// Below this many operations a frame, a group's work is not worth sharing between threads.
constexpr std::size_t least_shared_work = 200;

Plan plan_for(const Network& network, const NativeOptions& options) {
    const std::size_t width = Jit(options.processor).width();
    Circuit circuit = lower(network);
    for (Unit& unit : circuit.units) {
        unit.is_held = unit.is_held || (unit.kind == Kind::knob && options.is_fixed) ||
                       (unit.kind == Kind::freq && !options.may_bend);
    }
    circuit = replace_counters(circuit);
    if (options.is_fixed) { // after a live edit, a loop with no input may still be ringing
        circuit = drop_silent_loops(circuit);
    }
    circuit = reduce_strength(std::move(circuit));
    circuit = shorten_loops(circuit, is_solo(options.notes));
    if (options.is_fixed && is_solo(options.notes) && width > 2) {
        circuit = look_ahead(std::move(circuit), width);
    }
    circuit = order_sums(circuit);
    circuit = cut_loops(std::move(circuit));
    circuit = share_lengths(circuit);
    const std::size_t lanes = choose_lanes(circuit, width, options.notes);
    return make_plan(std::move(circuit), width, lanes);
}

} // namespace

Runner::Runner(const Network& network, std::span<const double> knobs, const NativeOptions& options)
    : options_(options), plan_(plan_for(network, options)),
      calm_plan_(make_calm_plan(plan_, find_calm_units(plan_.circuit, knobs))) {
    is_heavy_ = plan_.schedule.lanes * count_operations(plan_.circuit) >= least_shared_work;
    buffers_.emplace_back(std::max(plan_.buffer_space, calm_plan_ ? calm_plan_->buffer_space : 0),
                          0.0);
    if (!calm_plan_) {
        machine_.emplace(plan_, options.processor);
        return;
    }
    // A fixed patch may never need its general code. A live one cannot wait for it later.
    std::future<void> general;
    if (!options.is_fixed) {
        general =
            std::async(std::launch::async, [this] { machine_.emplace(plan_, options_.processor); });
    }
    calm_reach_.emplace(*calm_plan_);
    calm_machine_.emplace(*calm_plan_, options.processor);
    if (general.valid()) {
        general.get();
    }
}

void Runner::add_group(std::vector<Group>& groups) {
    groups.emplace_back(plan_).mix.resize(is_heavy_ ? mix_.size() : 0, 0.0);
    sounding_.reserve(groups.capacity());
}

void Runner::make_room(Voice& voice) const {
    voice.values.resize(plan_.circuit.size());
    voice.line_memory.resize(plan_.line_space);
    voice.initialised.resize(plan_.lines.size());
    if (!options_.is_fixed) { // or the audio thread would wait for the pages
        std::ranges::fill(voice.line_memory, 0.0);
        std::ranges::fill(voice.initialised, plan_.line_space);
    }
}

void Runner::find_sounding(std::span<Group> groups) {
    // On a grid, so that the block size has no say in which plan is run.
    const bool may_calm_down = calm_plan_ && block_.clock % block_frames == 0;
    sounding_.clear();
    for (Group& group : groups) {
        if (group.has_changed || (may_calm_down && !group.is_calm)) {
            group.prepare(controls_, reach_, calm_reach_ ? &*calm_reach_ : nullptr, block_.clock,
                          {block_.input[0], block_.input[channel_stride]});
        }
        if (group.sounding_lanes != 0) {
            sounding_.push_back(&group);
            if (!group.is_calm && !machine_) {
                machine_.emplace(plan_, options_.processor);
            }
        }
    }
}

void Runner::run(std::span<Group> groups, const Errand& block) {
    block_ = block;
    find_sounding(groups);
    if (is_heavy_ && options_.threads > 1 && sounding_.size() > 1 &&
        block.frames >= block_frames / 4) {
        if (!crew_) {
            buffers_.resize(options_.threads, Doubles(buffers_.front().size(), 0.0));
            crew_.emplace(options_.threads, std::bind_front(&Runner::run_group, this));
        }
        crew_->run(sounding_.size());
    } else {
        for (std::size_t n = 0; n < sounding_.size(); ++n) {
            run_group(n, 0);
        }
    }
    for (std::size_t n = 1; is_heavy_ && n < sounding_.size(); ++n) {
        for (const UnitId output : plan_.circuit.outputs) {
            const std::size_t first =
                static_cast<std::size_t>(plan_.circuit[output].value) * channel_size_;
            any_machine().gather()(&sounding_[n]->mix[first], &mix_[first],
                                   block.frames * channel_size_ / channel_stride);
        }
    }
}

void Runner::run_group(std::size_t n, std::size_t thread) {
    Group& group = *sounding_[n];
    Errand errand = block_;
    errand.buffers = buffers_[thread].data();
    errand.mix = is_heavy_ && n > 0 ? group.mix.data() : mix_.data();
    group.remember_delays();
    (group.is_calm ? calm_machine_ : machine_)->run(group, errand);
}

bool Runner::drain(std::size_t channel, double* output, std::size_t frames) {
    double check = 0;
    const bool is_direct = output != nullptr && (frames & (plan_.schedule.width - 1)) == 0;
    any_machine().drain()(&mix_[channel * channel_size_], is_direct ? output : drained_.data(),
                          &check, frames);
    if (!is_direct && output != nullptr) {
        std::copy_n(drained_.begin(), frames, output);
    }
    return check == 0;
}

} // namespace rondo::native
