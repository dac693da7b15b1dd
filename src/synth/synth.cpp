#include "synth/synth.hpp"

#include "synth/channels.hpp"
#include "synth/handoff.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr double crossfade_seconds = 0.02;

bool render_in_stereo(Rig& rig, InputChannels input, OutputChannels output, std::size_t frames,
                      double* probe) {
    const bool is_finite = rig.render(input, output, frames, probe);
    if (rig.patch().channels == 1) {
        std::copy_n(output[0], frames, output[1]);
    }
    return is_finite;
}

} // namespace

Synth::Synth(CompiledPatch patch, const SynthOptions& options)
    : options_(options), handoff_(std::make_shared<Handoff>()),
      crossfade_frames_(std::max<Frame>(frames_in(crossfade_seconds, options.rate), 1)) {
    if (options_.is_live) {
        options_.voice_limit = options_.voice_limit.value_or(live_voice_limit);
        old_sound_.resize(2 * crossfade_frames_);
    }
    handoff_->options = options_;
    rig_ = handoff_->rigs.emplace_back(std::make_unique<Rig>(std::move(patch), options_)).get();
}

const CompiledPatch& Synth::patch() const {
    return rig_->patch();
}

void Synth::play(const ScoreEvent& event) {
    rig_->play(event);
    if (old_rig_ != nullptr) {
        old_rig_->play(event);
    }
}

void Synth::set_knob(std::string_view name, double value) {
    rig_->set_knob(find_knob(patch().knobs, name, value), value);
}

bool Synth::render(InputChannels input, OutputChannels output, std::size_t frames, double* probe) {
    return options_.is_live ? render_live(input, output, frames, probe)
                            : rig_->render(input, output, frames, probe);
}

bool Synth::render_live(InputChannels input, OutputChannels output, std::size_t frames,
                        double* probe) {
    obey_remotes();
    const bool is_finite = render_in_stereo(*rig_, input, output, frames, probe);
    if (const std::optional<Casualty> casualty = rig_->take_casualty()) {
        handoff_->casualties.try_enqueue(*casualty);
    }
    if (old_rig_ != nullptr) {
        mix_in_old_rig(input, output, std::min(frames, crossfade_left_));
    }
    handoff_->sounding_notes = sounding_notes();
    handoff_->is_silenced = rig_->is_silenced();
    return is_finite;
}

void Synth::obey_remotes() {
    for (; const SynthCommand* command = handoff_->commands.peek(); handoff_->commands.pop()) {
        if (const auto* event = std::get_if<ScoreEvent>(command)) {
            play(*event);
        } else if (const auto* move = std::get_if<KnobMove>(command)) {
            rig_->glide_knob(move->knob, move->value);
        } else if (old_rig_ != nullptr) {
            return; // one crossfade at a time
        } else {
            old_rig_ = std::exchange(rig_, std::get<Rig*>(*command));
            rig_->take_over(*old_rig_);
            crossfade_left_ = crossfade_frames_;
        }
    }
}

/// Written as a difference, so that where the two sounds are equal no bit changes.
void Synth::mix_in_old_rig(InputChannels input, OutputChannels output, std::size_t frames) {
    const OutputChannels old{old_sound_.data(), old_sound_.data() + crossfade_frames_};
    render_in_stereo(*old_rig_, input, old, frames, nullptr);
    for (std::size_t frame = 0; frame < frames; ++frame, --crossfade_left_) {
        const double left =
            static_cast<double>(crossfade_left_) / static_cast<double>(crossfade_frames_);
        const double share = left * left * (3 - 2 * left); // level at both ends
        for (std::size_t side = 0; side < 2; ++side) {
            output[side][frame] += share * (old[side][frame] - output[side][frame]);
        }
    }
    if (crossfade_left_ == 0) {
        old_rig_ = nullptr;
        ++handoff_->rigs_retired;
    }
}

ProgramError Synth::fault() {
    Fault fault = rig_->explain_fault();
    const Frame frame = frames_rendered() + fault.frame;
    fault.cause.message =
        fmt::format("at {:.3f} s (sample {}), {}", static_cast<double>(frame) / rate(), frame,
                    fault.cause.message);
    return ProgramError(std::move(fault.cause));
}

Frame Synth::frames_rendered() const {
    return rig_->pool().now();
}

std::size_t Synth::sounding_notes() const {
    return rig_->pool().sounding();
}

Frame Synth::memory_frames() const {
    return (patch().is_instrument ? 0 : patch().voices->memory_frames(0)) +
           (patch().master ? patch().master->memory_frames(0) : 0);
}

} // namespace rondo
