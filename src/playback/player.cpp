#include "playback/player.hpp"

namespace rondo {
namespace {

constexpr double fade_seconds = 0.03;
constexpr std::size_t responsive_lead = 4096; // frames, when keys or edits are waiting to be heard

} // namespace

Player::Player(Rendition& rendition)
    : rendition_(rendition), block_(rendition.block_frames()),
      safety_(rendition.rate(), rendition.channels()),
      fade_frames_(frames_in(fade_seconds, rendition.rate())), fade_left_(fade_frames_) {
    if (rendition.options().engine == Engine::lazy) {
        if (rendition.options().has_live_input) {
            throw std::runtime_error("a live input needs the native engine");
        }
        sound_ahead_.emplace(std::bind_front(&Rendition::render, &rendition), block_.frames(),
                             rendition.options().is_open_ended ? responsive_lead
                                                               : ReadAhead::ample_lead);
    } else {
        rendition.read_input_ahead();
    }
}

void Player::fill(const AudioBuffers& buffers) noexcept {
    const auto began = std::chrono::steady_clock::now();
    const std::size_t frames = buffers.output.size() / buffers.output_channels;
    std::size_t done = 0;
    while (done < frames && !has_finished_) {
        const std::size_t wanted = std::min(frames - done, block_.frames());
        if (rendition_.options().has_live_input) {
            buffers.read_input(done, wanted, rendition_.live_input());
        }
        const std::size_t made = next_block(wanted);
        buffers.write_output(done, made, block_.input());
        done += made;
    }
    std::ranges::fill(buffers.output.subspan(done * buffers.output_channels), 0.0F);

    const std::chrono::duration<double> spent = std::chrono::steady_clock::now() - began;
    const double load = spent.count() * rendition_.rate() / static_cast<double>(frames);
    if (frames > 0 && load > peak_load_) {
        peak_load_ = load;
    }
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

std::vector<std::string> Player::finish() {
    std::vector<std::string> warnings;
    if (safety_.has_limited()) {
        warnings.emplace_back("the sound went over full scale, and the limiter turned it down");
    }
    if (sound_ahead_) {
        sound_ahead_->throw_if_failed();
        sound_ahead_.reset(); // its thread may still be rendering
    }
    for (std::string& warning : rendition_.finish()) {
        warnings.push_back(std::move(warning));
    }
    return warnings;
}

} // namespace rondo
