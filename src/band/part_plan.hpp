// What a song needs of the band, and how soon.
#pragma once

#include "band/band_map.hpp"

namespace rondo {

constexpr std::uint8_t volume_controller = 7;
constexpr std::uint8_t pan_controller = 10;
constexpr std::uint8_t expression_controller = 11;

/// Those that the mixer obeys, and keeps from the patches.
ControllerSet mixer_controllers();

/// Follows a score's program changes.
class ChannelPrograms {
public:
    /// The program of the event's channel. Every event is to be shown, in order.
    std::size_t after(const ScoreEvent& event);

private:
    std::map<std::size_t, std::size_t> programs_;
};

struct PlannedInstrument {
    std::size_t instrument = 0;
    std::vector<std::size_t> channels{};
    double first_note = 0; // seconds
    /// For the compiler: what each of those channels plays, one after another.
    Score score{};
};

/// In the order of their first notes.
std::vector<PlannedInstrument> plan_parts(const Score& song, const BandMap& map);

} // namespace rondo
