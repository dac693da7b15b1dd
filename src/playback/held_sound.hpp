// A sound file that is read into memory at once, so that playing it touches no file.
#pragma once

#include "playback/sound_source.hpp"
#include "synth/track.hpp"

namespace rondo {

/// Of a longer sound, only the start is held.
constexpr double longest_held_seconds = 60;

class HeldSound {
public:
    /// `read` may be asked for `block_frames` at a time.
    HeldSound(const SoundSource& source, double rate, std::size_t block_frames, bool loops);

    /// Valid for as long as this lives. It has fewer frames only at the sound's end.
    InputBlock read(std::size_t frames);

private:
    SoundBlock sound_; // then its start again, so that no block wraps round
    std::size_t length_ = 0;
    std::size_t place_ = 0;
    bool loops_;
};

} // namespace rondo
