// The sound of each channel by itself. Each has its own copy of the room, so they add up to the
// mix.
#pragma once

#include "band/part_loader.hpp"

#include <deque>

namespace rondo {

class Stems {
public:
    /// One for each channel of the loader's plan. The mix is `latency` frames late.
    Stems(PartLoader& loader, std::size_t latency);

    /// As in `01-piano`: the channel, and the patch that plays its first note.
    [[nodiscard]] std::vector<std::string> names() const;

    void set_tempo(const Tempo& tempo);
    /// Each block is begun, added to by the channels that sound, and ended with the gain that the
    /// mix was given at each frame.
    void begin(std::size_t frames);
    void add(std::size_t channel, const StereoBlock& sound, const StereoBlock& sent,
             std::size_t frames);
    void end(double room_gain, std::span<const double> mix_gains);

    /// Takes away the oldest `frames` of one, of which there must be as many.
    void take(std::size_t stem, OutputChannels output, std::size_t frames);

private:
    struct Stem {
        std::string name;
        std::optional<Synth> room;
        StereoBlock sound{};
        StereoBlock sent{};
        std::array<std::deque<double>, 2> waiting{}; // for their gains
        std::array<std::deque<double>, 2> kept{};
    };

    std::map<std::size_t, Stem> stems_; // by channel
    std::size_t latency_;
    StereoBlock wet_;
};

} // namespace rondo
