#include "playback/audio_processor.hpp"

namespace rondo {
namespace {

constexpr double gain_seconds = 0.02;
constexpr double mute_seconds = 0.002; // short, to keep the attack of the note that ends it
constexpr double fade_seconds = 0.03;
constexpr std::size_t responsive_lead = 4096; // frames, when keys or edits are waiting to be heard

} // namespace

AudioProcessor::AudioProcessor(Renderer& renderer, const ProcessorOptions& options)
    : renderer_(renderer), mute_(options.mute), meter_(options.meter),
      block_(options.has_tap ? std::min(renderer.block_frames(), TapBlock::most_frames)
                             : renderer.block_frames()),
      safety_(renderer.rate(), renderer.channels()), gain_(options.gain),
      fade_frames_(frames_in(fade_seconds, renderer.rate())), fade_left_(fade_frames_),
      wanted_gain_(options.gain) {
    if (options.has_tap) {
        tap.emplace(renderer.rate());
    }
    if (renderer.options().engine == Engine::lazy) {
        if (renderer.options().has_live_input) {
            throw std::runtime_error("a live input needs the native engine");
        }
        sound_ahead_.emplace(
            [&renderer](OutputChannels output, std::size_t frames) {
                return renderer.render(output, frames);
            },
            block_.frames(),
            renderer.options().is_open_ended ? responsive_lead : ReadAhead::default_lead);
    } else {
        renderer.read_input_ahead();
    }
}

void AudioProcessor::send(const ScoreEvent& event) {
    if (mute_ != nullptr && event.kind == ScoreEvent::Kind::note_on) {
        mute_->note_on();
    }
    renderer_.send(event);
}

void AudioProcessor::fill(const AudioBuffers& buffers) noexcept {
    const auto began = std::chrono::steady_clock::now();
    const std::size_t frames = buffers.output.size() / buffers.output_channels;
    std::size_t done = 0;
    while (done < frames && !has_finished_) {
        const std::size_t wanted = std::min(frames - done, block_.frames());
        if (renderer_.options().has_live_input) {
            buffers.read_input(done, wanted, renderer_.live_input());
        }
        const std::size_t made = next_block(wanted);
        buffers.write_output(done, made, block_.input());
        done += made;
    }
    std::ranges::fill(buffers.output.subspan(done * buffers.output_channels), 0.0F);

    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    const double load = spent.count() * renderer_.rate() / static_cast<double>(frames);
    if (frames > 0 && load > peak_load_) {
        peak_load_ = load;
    }
}

std::size_t AudioProcessor::next_block(std::size_t frames) {
    const bool is_fading = is_fading_;
    const OutputChannels sound = block_.output();
    const std::size_t asked = is_fading ? std::min(frames, fade_left_) : frames;
    if (tap) {
        probe_.fill(0);
    }
    const std::size_t made = sound_ahead_
                                 ? sound_ahead_->read(sound, asked)
                                 : renderer_.render(sound, asked, tap ? probe_.data() : nullptr);
    if (mute_ != nullptr || gain_ != 1 || wanted_gain_ != 1) {
        apply_gain(made);
    }
    if (tap) {
        tap->write(sound, probe_, made);
    }
    if (meter_) {
        meter_(block_.input(), made);
    }
    safety_.process(sound, made);
    for (std::size_t frame = 0; is_fading && frame < made; ++frame, --fade_left_) {
        const double gain = static_cast<double>(fade_left_) / static_cast<double>(fade_frames_);
        sound[0][frame] *= gain;
        sound[1][frame] *= gain;
    }
    if (made < asked || fade_left_ == 0) {
        has_finished_ = true;
    }
    return made;
}

/// The volume and the mute each ramp to their targets, since a step would click.
void AudioProcessor::apply_gain(std::size_t frames) {
    const double wanted = wanted_gain_;
    const double wanted_mute = mute_ != nullptr && mute_->is_on ? 0 : 1;
    if (was_silent_ && wanted_mute == 0) {
        mute_gain_ = 0; // a ramp would let out the start of a patch that is meant to wait
    }
    const double step = 1 / (gain_seconds * renderer_.rate());
    const double mute_step = 1 / (mute_seconds * renderer_.rate());
    const auto [left, right] = block_.output();
    for (std::size_t frame = 0; frame < frames; ++frame) {
        gain_ = std::clamp(wanted, gain_ - step, gain_ + step);
        mute_gain_ = std::clamp(wanted_mute, mute_gain_ - mute_step, mute_gain_ + mute_step);
        left[frame] *= gain_ * mute_gain_;
        right[frame] *= gain_ * mute_gain_;
        if (tap) {
            probe_[frame] *= mute_gain_;
        }
    }
    was_silent_ = frames == 0 || std::fabs(left[frames - 1]) + std::fabs(right[frames - 1]) < 1e-6;
}

std::uint64_t AudioProcessor::underflows() const {
    return sound_ahead_ ? sound_ahead_->underflows() : renderer_.underflows();
}

std::vector<std::string> AudioProcessor::finish() {
    std::vector<std::string> warnings;
    if (safety_.has_limited()) {
        warnings.emplace_back("the sound went over full scale, and the limiter turned it down");
    }
    if (sound_ahead_) {
        sound_ahead_->throw_if_failed();
        sound_ahead_.reset(); // its thread may still be rendering
    }
    for (std::string& warning : renderer_.finish()) {
        warnings.push_back(std::move(warning));
    }
    return warnings;
}

} // namespace rondo
