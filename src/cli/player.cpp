#include "cli/player.hpp"

#include "cli/messages.hpp"

namespace rondo {
namespace {

constexpr double fade_seconds = 0.03;

} // namespace

Player::Player(Rendition& rendition, Engine engine)
    : rendition_(rendition), block_(rendition.block_frames()),
      safety_(rendition.rate(), rendition.channels()),
      fade_frames_(frames_in(fade_seconds, rendition.rate())), fade_left_(fade_frames_) {
    if (engine == Engine::lazy) {
        sound_ahead_.emplace(std::bind_front(&Rendition::render, &rendition), block_.frames());
    } else {
        rendition.read_input_ahead();
    }
}

void Player::fill(std::span<float> samples, std::size_t channels) noexcept {
    const double* const left = block_.input()[0];
    const double* const right = block_.input()[rendition_.channels() == 2 ? 1 : 0];
    auto next = samples.begin();
    for (std::size_t wanted = samples.size() / channels; wanted > 0 && !has_finished_;) {
        const std::size_t made = next_block(std::min(wanted, block_.frames()));
        for (std::size_t frame = 0; frame < made; ++frame) {
            if (channels == 1) {
                *next++ = static_cast<float>((left[frame] + right[frame]) / 2);
            } else {
                *next++ = static_cast<float>(left[frame]);
                *next++ = static_cast<float>(right[frame]);
            }
        }
        wanted -= made;
    }
    std::fill(next, samples.end(), 0.0F);
}

std::size_t Player::next_block(std::size_t frames) {
    const bool is_fading = is_fading_;
    const OutputChannels sound = block_.output();
    const std::size_t asked = is_fading ? std::min(frames, fade_left_) : frames;
    const std::size_t made =
        sound_ahead_ ? sound_ahead_->read(sound, asked) : rendition_.render(sound, asked);
    safety_.process(sound, made);
    for (std::size_t frame = 0; is_fading && frame < made; ++frame, --fade_left_) {
        const double gain = static_cast<double>(fade_left_) / static_cast<double>(fade_frames_);
        sound[0][frame] *= gain;
        sound[1][frame] *= gain;
    }
    has_finished_ = made < asked || fade_left_ == 0;
    return made;
}

std::uint64_t Player::underflows() const {
    return sound_ahead_ ? sound_ahead_->underflows() : rendition_.underflows();
}

void Player::report_ending() {
    if (safety_.has_limited()) {
        warn("the sound went over full scale, and the limiter turned it down");
    }
    if (sound_ahead_) {
        sound_ahead_->throw_if_failed();
        sound_ahead_.reset(); // its thread may still be rendering
    }
    rendition_.report_ending();
}

} // namespace rondo
