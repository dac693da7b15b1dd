#include "cli/commands/list_song.hpp"

#include "band/part_plan.hpp"
#include "cli/score_source.hpp"

#include <fmt/core.h>

namespace rondo {

void list_song(const std::string& path) {
    struct Use {
        std::size_t notes = 0;
        double first_note = 0;
    };
    const Score song = load_score({.midi = path}, {}, true);
    ChannelPrograms programs;
    std::map<std::pair<std::size_t, std::size_t>, Use> uses; // by channel and program
    for (const ScoreEvent& event : song.events) {
        const std::size_t program = programs.after(event);
        if (event.kind == ScoreEvent::Kind::note_on) {
            ++uses.try_emplace({event.channel, program}, Use{0, event.seconds}).first->second.notes;
        }
    }
    const BandMap map;
    fmt::print("channel   notes      from    program  {:26}patch\n", "");
    for (const auto& [place, use] : uses) {
        const auto [channel, program] = place;
        const BandInstrument& line = map.instruments()[map.instrument_for(channel, program)];
        fmt::print(
            "{:7} {:7} {:7.1f} s {:>10}  {:26}{}{}\n", channel + 1, use.notes, use.first_note,
            fmt::format("{}{}", program >= first_kit ? "drums " : "", program % first_kit + 1),
            map.title_of(program), line.name,
            line.knobs.preset ? fmt::format(R"( "{}")", *line.knobs.preset) : "");
    }
    fmt::print("{:.1f} s in all\n", song.seconds);
}

} // namespace rondo
