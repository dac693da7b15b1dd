// One MIDI channel of the band: its controllers, its fader, and its parts. After a program change
// it has several, since the old program's notes ring on.
#pragma once

#include "band/fader.hpp"
#include "band/part_loader.hpp"

namespace rondo {

/// What the strips of a band share.
struct BandContext {
    PartLoader* loader = nullptr;
    BeatClock clock;
    Frame now = 0;
    StereoBlock scratch{};
};

/// Only the constructor allocates, if the parts are live ones.
class ChannelStrip {
public:
    ChannelStrip(std::size_t channel, BandContext& context);

    void play(const ScoreEvent& event);
    void set_tempo(const Tempo& tempo);
    void receive(const Delivery& arrival);

    [[nodiscard]] bool is_awake() const;
    [[nodiscard]] std::size_t sounding_notes() const;
    /// The longest of its waking parts'.
    [[nodiscard]] Frame memory_frames() const;
    /// Writes the next block, and the room's share of it. Gives the part that failed, if one did.
    Part* render(StereoBlock& sound, StereoBlock& sent, std::size_t frames);
    /// Asks for the part that it lacks, and hands back those that it is done with.
    void run_errands();

private:
    [[nodiscard]] Part* current_part() const;
    void start(const ScoreEvent& note);
    void remember(const ScoreEvent& event);
    void chase(Synth& synth) const;

    std::uint8_t channel_;
    BandContext* context_;
    std::size_t instrument_;
    std::vector<Part*> parts_; // by instrument, so that they are always summed in one order
    Fader fader_;
    bool has_sounded_ = false; // since it woke
    bool is_used_ = false;
    bool is_asking_ = false;
    bool is_refused_ = false; // the instrument could not be compiled

    // For a part that has yet to arrive:
    Controllers controllers_ = resting_controllers();
    double bend_ = 0;
    std::array<std::pair<std::uint8_t, double>, 3> voicing_{
        {{portamento_time_controller, unset_value},
         {portamento_controller, unset_value},
         {mono_controller, unset_value}}};
    std::vector<ScoreEvent> waiting_notes_;
};

} // namespace rondo
