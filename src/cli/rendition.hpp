// Everything that `render`, `play` and `bench` do alike: the patch, its notes, knobs and input,
// made into one sound.
#pragma once

#include "cli/commands.hpp"
#include "cli/read_ahead.hpp"
#include "io/sound_reader.hpp"
#include "synth/performance.hpp"

namespace rondo {

class Rendition {
public:
    enum class Use : std::uint8_t { offline, live };

    Rendition(const SoundOptions& options, Use use);

    /// Compiles anew for a device that runs at another rate. Only before the first `render`.
    void retune(int rate);
    /// Reads the input on another thread from now on, so that `render` touches no file.
    void read_input_ahead();

    [[nodiscard]] int rate() const { return rate_; }
    [[nodiscard]] int channels() const { return performance_->channels(); }
    [[nodiscard]] const Score& score() const { return score_; }
    /// The most that `render` may be asked for.
    [[nodiscard]] std::size_t block_frames() const { return input_block_.frames(); }
    /// Without the tail, whose length shows only in the playing.
    [[nodiscard]] double expected_seconds() const;
    /// How often the input was not read in time.
    [[nodiscard]] std::uint64_t underflows() const;

    /// A SoundSource. It also ends if it fails: see `report_ending`.
    std::size_t render(OutputChannels output, std::size_t frames);

    /// Options that the patch has no use for, and the like.
    void warn_of_mismatches();
    /// Once rendering is over: throws what stopped it, or warns if it was cut off.
    void report_ending();

private:
    void compile();

    SoundOptions options_;
    Use use_;
    Source source_;
    Score score_;
    std::optional<SoundReader> input_;
    int rate_;
    SoundBlock input_block_;
    std::optional<Performance> performance_;
    std::optional<ReadAhead> input_ahead_;
};

} // namespace rondo
