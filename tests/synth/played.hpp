// Real patches that play MIDI files, for tests that read what reaches a voice.
#pragma once

#include "midi/midi_score.hpp"
#include "support/midi_bytes.hpp"
#include "synth/track.hpp"

#include <catch2/catch.hpp>

namespace rondo::test {

/// A frame is then a millisecond, as a tick of `midi_file` is. `freq` is held under 500 Hz.
constexpr double slow_rate = 1000;

inline Score score_in(const std::string& bytes) {
    return score_of(parse_midi_file("test.mid", bytes), {}).score;
}

struct Sides {
    std::vector<double> left;
    std::vector<double> right;
};

inline Sides listen(Track& track, std::size_t frames, std::size_t block = 100) {
    Sides heard{std::vector<double>(frames), std::vector<double>(frames)};
    for (std::size_t done = 0; done < frames; done += block) {
        track.render({}, {&heard.left[done], &heard.right[done]}, std::min(block, frames - done));
    }
    REQUIRE_FALSE(track.failed());
    return heard;
}

/// As `rondo render` has it.
inline Sides rendered(const std::string& text, const Score& score, std::size_t frames,
                      CompileOptions options, std::size_t block = 100) {
    options.is_fixed = true;
    options.score = &score;
    Track track({compile_patch({"test", text}, options), {.rate = options.rate}}, score,
                {.seconds = static_cast<double>(frames) / options.rate});
    return listen(track, frames, block);
}

/// As the app has it.
inline Track live_track(const std::string& text, const CompileOptions& options) {
    return {{compile_patch({"test", text}, options),
             {.rate = options.rate, .voice_limit = 8, .is_live = true}},
            {},
            {.live = true, .is_open_ended = true}};
}

} // namespace rondo::test
