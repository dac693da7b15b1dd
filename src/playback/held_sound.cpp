#include "playback/held_sound.hpp"

#include "synth/channels.hpp"

namespace rondo {

HeldSound::HeldSound(const SoundSource& source, double rate, std::size_t block_frames, bool loops)
    : sound_(0), loops_(loops) {
    std::array<std::vector<double>, 2> sides;
    SoundBlock block(block_frames);
    const Frame most = frames_in(longest_held_seconds, rate);
    for (std::size_t count = 1; count > 0 && length_ < most; length_ += count) {
        count = source(block.output(), std::min<Frame>(block_frames, most - length_));
        for (std::size_t side = 0; side < sides.size(); ++side) {
            std::copy_n(block.input().at(side), count, std::back_inserter(sides.at(side)));
        }
    }
    sound_ = SoundBlock(length_ + block_frames);
    for (std::size_t side = 0; length_ > 0 && side < sides.size(); ++side) {
        double* const samples = sound_.output().at(side);
        std::ranges::copy(sides.at(side), samples);
        for (std::size_t frame = length_; frame < sound_.frames(); ++frame) {
            samples[frame] = samples[frame - length_];
        }
    }
}

InputBlock HeldSound::read(std::size_t frames) {
    const bool wraps = loops_ && length_ > 0;
    const InputBlock block{skip_frames(sound_.input(), place_),
                           wraps ? frames : std::min(frames, length_ - place_)};
    place_ += block.frames;
    place_ = wraps && place_ >= length_ ? place_ % length_ : place_;
    return block;
}

} // namespace rondo
