// Records shipped instruments and small programs, on the native engine.
#pragma once

#include "measure.hpp"
#include "synth/synth.hpp"

namespace rondo::test {

/// Compiled once, and played any number of times. Keeps the left side of a stereo sound.
/// Throws if a sample is not finite.
class Player {
public:
    /// `patch` is a shipped instrument's name, or a program.
    Player(const std::string& patch, double rate, int input_channels = 0,
           Engine engine = Engine::native);

    [[nodiscard]] Synth& synth() { return synth_; }

    Sound record(double seconds);
    Sound process(const std::vector<double>& input);
    /// Records MIDI notes while they are held, then lets them die away.
    Sound play(const std::vector<int>& chord, double seconds, double velocity = 0.8);
    /// Releases every note, and records until their voices have ended. Throws if they do not.
    Sound release();

private:
    Synth synth_;
};

/// The start of a program that needs no note, at 48 kHz.
std::vector<double> first_samples(const std::string& program, std::size_t count);

} // namespace rondo::test
