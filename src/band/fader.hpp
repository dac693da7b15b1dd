// A channel's volume, pan and reverb send, by General MIDI's laws.
#pragma once

#include "band/part.hpp"

namespace rondo {

class Fader {
public:
    explicit Fader(double rate);

    /// Glides to what the controllers ask for, unless it `jumps`.
    void set(const Controllers& controllers, bool jumps);
    /// Changes `sound` in place, and writes the room's share of it to `sent`.
    void apply(StereoBlock& sound, StereoBlock& sent, std::size_t frames);

    /// The sum of the sides goes left and right. Their difference narrows as it leaves the centre.
    enum Gain : std::uint8_t { left, right, width, send };
    using Gains = std::array<double, 4>;

private:
    void step();

    double share_; // of the way that each of two smoothing stages goes in a frame
    Gains target_{};
    Gains halfway_{};
    Gains gains_{};
};

} // namespace rondo
