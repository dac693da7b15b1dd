#include "synth/synth_remote.hpp"

#include "synth/handoff.hpp"

namespace rondo {

void SynthRemote::send(const ScoreEvent& event) {
    const std::scoped_lock lock(handoff_->remotes);
    handoff_->commands.enqueue(event);
}

void SynthRemote::move_knob(std::string_view name, double value) {
    const std::scoped_lock lock(handoff_->remotes);
    Rig& latest = *handoff_->rigs.back();
    const std::size_t knob = find_knob(latest.patch().knobs, name, value);
    latest.knob_targets[knob] = value;
    handoff_->commands.enqueue(KnobMove{knob, value});
}

std::vector<Knob> SynthRemote::knobs() const {
    const std::scoped_lock lock(handoff_->remotes);
    return handoff_->rigs.back()->patch().knobs;
}

std::vector<double> SynthRemote::knob_values() const {
    const std::scoped_lock lock(handoff_->remotes);
    const std::vector<std::atomic<double>>& targets = handoff_->rigs.back()->knob_targets;
    return {targets.begin(), targets.end()};
}

void SynthRemote::replace(CompiledPatch patch, Carry carry) {
    auto rig = std::make_unique<Rig>(std::move(patch), handoff_->options);
    const std::scoped_lock lock(handoff_->remotes);
    if (carry == Carry::state) {
        rig->prepare_takeover(*handoff_->rigs.back());
    }
    handoff_->commands.enqueue(handoff_->rigs.emplace_back(std::move(rig)).get());
}

std::vector<Diagnostic> SynthRemote::collect() {
    // Freed after the lock, which notes may be waiting for.
    std::vector<std::unique_ptr<Rig>> retired;
    const std::scoped_lock lock(handoff_->remotes);
    // Read first: a rig's casualties point into it, and are all in the queue when it retires.
    const std::uint64_t retired_count = handoff_->rigs_retired;
    std::vector<Diagnostic> reports;
    for (Casualty casualty; handoff_->casualties.try_dequeue(casualty);) {
        Diagnostic report = describe_blow_up(casualty.blow_up.cause, casualty.blow_up.value);
        report.message += casualty.is_note ? ", so its note was silenced" : ", so it was silenced";
        if (reports.empty() || reports.back().message != report.message) {
            reports.push_back(std::move(report));
        }
    }
    for (; handoff_->rigs_freed < retired_count; ++handoff_->rigs_freed) {
        retired.push_back(std::move(handoff_->rigs.front()));
        handoff_->rigs.pop_front();
    }
    return reports;
}

std::size_t SynthRemote::sounding_notes() const {
    return handoff_->sounding_notes;
}

bool SynthRemote::is_silenced() const {
    return handoff_->is_silenced;
}

} // namespace rondo
