#include "band/part_plan.hpp"

#include <algorithm>
#include <unordered_map>

namespace rondo {
namespace {

using Event = ScoreEvent::Kind;

struct PartScore {
    std::size_t channel = 0;
    std::size_t instrument = 0;
    std::vector<ScoreEvent> notes{};
};

/// In the order of their first notes.
std::vector<PartScore> split_notes(const Score& song, const BandMap& map) {
    std::vector<PartScore> parts;
    std::map<std::pair<std::size_t, std::size_t>, std::size_t> places;
    std::unordered_map<NoteId, std::size_t> part_of_note;
    ChannelPrograms programs;
    for (const ScoreEvent& event : song.events) {
        const std::size_t program = programs.after(event);
        if (event.kind == Event::note_on) {
            const std::size_t instrument = map.instrument_for(event.channel, program);
            const auto [place, is_new] =
                places.try_emplace({event.channel, instrument}, parts.size());
            if (is_new) {
                parts.push_back({event.channel, instrument});
            }
            part_of_note[event.note] = place->second;
            parts[place->second].notes.push_back(event);
        } else if (event.kind == Event::note_off && part_of_note.contains(event.note)) {
            parts[part_of_note.extract(event.note).mapped()].notes.push_back(event);
        }
    }
    return parts;
}

/// By channel: one event for each control that leaves its rest, which is all that a compiler asks.
std::map<std::size_t, std::vector<ScoreEvent>> moved_controls(const Score& song) {
    const Controllers rest = resting_controllers();
    std::map<std::tuple<std::size_t, Event, std::size_t>, ScoreEvent> farthest;
    for (const ScoreEvent& event : song.events) {
        const double resting = event.kind == Event::controller ? rest.at(event.controller) : 0;
        const bool is_control = event.kind == Event::controller || event.kind == Event::bend ||
                                event.kind == Event::voicing || event.kind == Event::note_pressure;
        if (is_control && event.value != resting) {
            ScoreEvent& kept =
                farthest.try_emplace({event.channel, event.kind, event.controller}, event)
                    .first->second;
            kept.value = std::max(kept.value, event.value);
        }
    }
    std::map<std::size_t, std::vector<ScoreEvent>> moved;
    for (const auto& [key, event] : farthest) {
        moved[event.channel].push_back(event);
    }
    return moved;
}

} // namespace

std::size_t ChannelPrograms::after(const ScoreEvent& event) {
    std::size_t& program =
        programs_.try_emplace(event.channel, first_program(event.channel)).first->second;
    if (event.kind == Event::program) {
        program = static_cast<std::size_t>(event.value);
    }
    return program;
}

ControllerSet mixer_controllers() {
    return ControllerSet()
        .set(volume_controller)
        .set(pan_controller)
        .set(expression_controller)
        .set(reverb_controller)
        .set(master_volume_controller);
}

std::vector<PlannedInstrument> plan_parts(const Score& song, const BandMap& map) {
    constexpr double gap_seconds = 10;
    std::vector<PlannedInstrument> plan;
    std::map<std::size_t, std::vector<ScoreEvent>> moved = moved_controls(song);
    for (const PartScore& part : split_notes(song, map)) {
        auto planned = std::ranges::find(plan, part.instrument, &PlannedInstrument::instrument);
        if (planned == plan.end()) {
            planned = plan.insert(plan.end(), {part.instrument, {}, part.notes.front().seconds});
        }
        planned->channels.push_back(part.channel);
        Score& score = planned->score;
        for (ScoreEvent event : moved[part.channel]) {
            event.seconds = score.seconds;
            score.events.push_back(event);
        }
        for (ScoreEvent event : part.notes) {
            event.seconds += score.seconds;
            score.events.push_back(event);
        }
        score.seconds = score.events.back().seconds + gap_seconds;
    }
    return plan;
}

} // namespace rondo
