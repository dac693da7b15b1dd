#include "synth/synth_remote.hpp"

#include "synth/synth_queues.hpp"

namespace rondo {

void SynthRemote::send(const ScoreEvent& event) {
    const std::scoped_lock lock(queues_->remotes);
    queues_->commands.enqueue(event);
}

void SynthRemote::move_knob(std::string_view name, double value) {
    const std::scoped_lock lock(queues_->remotes);
    PatchInstance& latest = *queues_->instances.back();
    const std::size_t knob = find_knob(latest.patch().knobs, name, value);
    latest.knob_targets[knob] = value;
    queues_->commands.enqueue(KnobMove{knob, value});
}

std::vector<Knob> SynthRemote::knobs() const {
    const std::scoped_lock lock(queues_->remotes);
    return queues_->instances.back()->patch().knobs;
}

std::vector<double> SynthRemote::knob_values() const {
    const std::scoped_lock lock(queues_->remotes);
    const std::vector<std::atomic<double>>& targets = queues_->instances.back()->knob_targets;
    return {targets.begin(), targets.end()};
}

void SynthRemote::replace(CompiledPatch patch, Keep keep) {
    auto instance = std::make_unique<PatchInstance>(std::move(patch), queues_->options);
    const std::scoped_lock lock(queues_->remotes);
    if (keep == Keep::state) {
        instance->plan_migration(*queues_->instances.back());
    }
    queues_->commands.enqueue(queues_->instances.emplace_back(std::move(instance)).get());
}

std::vector<Diagnostic> SynthRemote::collect() {
    // Declared before the lock, so that freeing them holds up no note that is being sent.
    std::vector<std::unique_ptr<PatchInstance>> retired;
    const std::scoped_lock lock(queues_->remotes);
    // Read first: a report points into its instance, and is queued before that instance retires.
    const std::uint64_t retired_count = queues_->instances_retired;
    std::vector<Diagnostic> reports;
    for (SilencedVoice voice; queues_->silenced_voices.try_dequeue(voice);) {
        Diagnostic report = describe_blow_up(voice.blow_up.cause, voice.blow_up.value);
        report.message += voice.is_note ? ", so its note was silenced" : ", so it was silenced";
        if (reports.empty() || reports.back().message != report.message) {
            reports.push_back(std::move(report));
        }
    }
    for (; queues_->instances_freed < retired_count; ++queues_->instances_freed) {
        const CompiledPatch& patch = queues_->instances.front()->patch();
        if (!patch.voices->cancel_ramps() || (patch.master && !patch.master->cancel_ramps())) {
            break;
        }
        retired.push_back(std::move(queues_->instances.front()));
        queues_->instances.pop_front();
    }
    return reports;
}

std::size_t SynthRemote::sounding_notes() const {
    return queues_->sounding_notes;
}

bool SynthRemote::is_silenced() const {
    return queues_->is_silenced;
}

} // namespace rondo
