#include "synth/synth.hpp"

#include "synth/channels.hpp"
#include "synth/synth_queues.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr double crossfade_seconds = 0.02;

bool render_in_stereo(PatchInstance& instance, InputChannels input, OutputChannels output,
                      std::size_t frames, double* probe) {
    const bool is_finite = instance.render(input, output, frames, probe);
    if (instance.patch().channels == 1) {
        std::copy_n(output[0], frames, output[1]);
    }
    return is_finite;
}

} // namespace

Synth::Synth(CompiledPatch patch, const SynthOptions& options)
    : options_(options), queues_(std::make_shared<SynthQueues>()),
      crossfade_frames_(std::max<Frame>(frames_in(crossfade_seconds, options.rate), 1)) {
    if (options_.is_live) {
        options_.voice_limit = options_.voice_limit.value_or(live_voice_limit);
        old_sound_.resize(2 * crossfade_frames_);
    }
    queues_->options = options_;
    instance_ =
        queues_->instances.emplace_back(std::make_unique<PatchInstance>(std::move(patch), options_))
            .get();
}

void Synth::play(const ScoreEvent& event) {
    instance_->play(event);
    if (old_instance_ != nullptr) {
        old_instance_->play(event);
    }
}

void Synth::set_tempo(const Tempo& tempo) {
    instance_->set_tempo(tempo);
    if (old_instance_ != nullptr) {
        old_instance_->set_tempo(tempo);
    }
}

void Synth::set_knob(std::string_view name, double value) {
    instance_->set_knob(find_knob(patch().knobs, name, value), value);
}

bool Synth::render_block(InputChannels input, OutputChannels output, std::size_t frames,
                         double* probe) {
    if (!options_.is_live) {
        return instance_->render(input, output, frames, probe);
    }
    run_commands();
    const bool is_finite = render_in_stereo(*instance_, input, output, frames, probe);
    if (const std::optional<SilencedVoice> silenced_voice = instance_->take_silenced_voice()) {
        queues_->silenced_voices.try_enqueue(*silenced_voice);
    }
    if (old_instance_ != nullptr) {
        crossfade(input, output, std::min(frames, crossfade_left_));
    }
    // Not the default order, which would wait for all the samples above to be written.
    queues_->sounding_notes.store(sounding_notes(), std::memory_order_release);
    queues_->is_silenced.store(instance_->is_silenced(), std::memory_order_release);
    return is_finite;
}

void Synth::run_commands() {
    for (; const SynthCommand* command = queues_->commands.peek(); queues_->commands.pop()) {
        if (const auto* event = std::get_if<ScoreEvent>(command)) {
            play(*event);
        } else if (const auto* move = std::get_if<KnobMove>(command)) {
            instance_->glide_knob(move->knob, move->value);
        } else if (old_instance_ != nullptr) {
            return; // one crossfade at a time
        } else {
            old_instance_ = std::exchange(instance_, std::get<PatchInstance*>(*command));
            instance_->migrate_from(*old_instance_);
            crossfade_left_ = crossfade_frames_;
        }
    }
}

/// Written as a difference, so that where the two sounds are equal no bit changes.
void Synth::crossfade(InputChannels input, OutputChannels output, std::size_t frames) {
    const OutputChannels old{old_sound_.data(), old_sound_.data() + crossfade_frames_};
    render_in_stereo(*old_instance_, input, old, frames, nullptr);
    for (std::size_t frame = 0; frame < frames; ++frame, --crossfade_left_) {
        const double left =
            static_cast<double>(crossfade_left_) / static_cast<double>(crossfade_frames_);
        const double share = left * left * (3 - 2 * left); // smoothstep
        for (std::size_t side = 0; side < 2; ++side) {
            output[side][frame] += share * (old[side][frame] - output[side][frame]);
        }
    }
    if (crossfade_left_ == 0) {
        old_instance_ = nullptr;
        ++queues_->instances_retired;
    }
}

ProgramError Synth::fault_after(Frame frames) {
    Fault fault = instance_->explain_fault();
    const Frame frame = frames + fault.frame;
    fault.cause.message =
        fmt::format("at {:.3f} s (sample {}), {}", static_cast<double>(frame) / rate(), frame,
                    fault.cause.message);
    return ProgramError(std::move(fault.cause));
}

std::optional<Frame> Synth::memory_frames() const {
    if (patch().is_instrument && !patch().master) {
        return std::nullopt;
    }
    return (patch().is_instrument ? 0 : patch().voices->memory_frames(0)) +
           (patch().master ? patch().master->memory_frames(0) : 0);
}

} // namespace rondo
