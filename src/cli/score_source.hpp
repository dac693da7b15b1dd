// The music that the options name.
#pragma once

#include "cli/command.hpp"
#include "midi/interpreter.hpp"

namespace rondo {

struct ScoreOptions {
    std::optional<std::string> notes{};
    std::optional<std::string> midi{};
    std::optional<ChannelSet> channels{};
    std::optional<std::string> tuning{};
    std::optional<std::string> keymap{};

    [[nodiscard]] bool names_music() const { return notes || midi; }
};

void add_score_options(Command& command, ScoreOptions& score);

/// Equal temperament, unless a Scala file is named.
Tuning load_tuning(const ScoreOptions& options);

/// The notes, the MIDI file, or else the default phrase. Prints any warnings about them.
Score load_score(const ScoreOptions& options, const Tuning& tuning, bool is_for_band = false);

} // namespace rondo
