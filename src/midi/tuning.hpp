// Which pitch each key plays.
#pragma once

#include "midi/message.hpp"
#include "synth/score.hpp"

#include <array>
#include <optional>

namespace rondo {

class Tuning {
public:
    /// In Hz. A key with none is silent.
    using Table = std::array<std::optional<double>, key_count>;

    /// Equal temperament, with key 69 at 440 Hz.
    Tuning();
    explicit Tuning(const Table& frequencies) : frequencies_(frequencies) {}

    bool operator==(const Tuning&) const = default;

    [[nodiscard]] std::optional<double> frequency(std::size_t key) const {
        return frequencies_.at(key);
    }

    /// Moves a score that was written in equal temperament to this tuning. A pitch between two
    /// keys keeps its place between them, and the notes of silent keys are left out.
    [[nodiscard]] Score retune(Score score) const;

private:
    Table frequencies_;
};

} // namespace rondo
