// Plays a score through a synth, block by block, and decides when the sound is over.
#pragma once

#include "synth/synth.hpp"

namespace rondo {

constexpr double longest_tail_seconds = 30;
/// How long a patch with no notes and no input to end it is rendered for.
constexpr double free_running_seconds = 5;

struct PerformanceOptions {
    /// Exactly round(seconds * rate) frames. Without it, until the sound has died away.
    std::optional<double> seconds{};
    /// The caller has an input, and passes it to `render`.
    bool has_input = false;
    /// Never computes ahead of the block asked for, and a free-running patch goes on for ever.
    bool live = false;
    /// Notes and other patches may come by the synth's remote, so only `seconds` ends it.
    bool is_open_ended = false;
    /// The score starts again at its end. Only for an open-ended performance.
    bool loops = false;
};

/// A block of the input. Fewer frames than are being rendered mean that the input has ended:
/// silence follows, and later blocks are ignored.
struct InputBlock {
    InputChannels channels{};
    std::size_t frames = 0;
};

/// `render` allocates only where the synth does. The samples and their number do not depend on
/// the sizes of the blocks.
class Performance {
public:
    /// A patch that is no instrument ignores the score, until an instrument replaces it.
    Performance(Synth synth, Score score, const PerformanceOptions& options);

    [[nodiscard]] Synth& synth() { return synth_; }
    [[nodiscard]] int channels() const { return synth_.channels(); }

    /// Writes up to `frames` to the first `channels()` of `output`, and returns how many. Fewer
    /// than were asked for mean that the performance has ended, or failed.
    std::size_t render(InputBlock input, OutputChannels output, std::size_t frames);

    /// A sample was not finite.
    [[nodiscard]] bool failed() const { return state_ == State::failed; }
    /// Throws ProgramError with the time and the equation at fault. Not for the audio thread.
    void throw_if_failed();
    /// A line for the user if the sound was cut off before it had died away.
    [[nodiscard]] std::optional<std::string> warning() const;

    /// The length if it is fixed. Otherwise that of the score, to which a tail and any longer
    /// input add; 0 if there is neither.
    [[nodiscard]] Frame expected_frames() const { return fixed_end_.value_or(score_end_); }

private:
    enum class State : std::uint8_t { playing, ended, cut_off, failed };

    [[nodiscard]] Frame now() const { return synth_.frames_rendered(); }
    [[nodiscard]] bool in_tail() const;
    void play_due_events();
    void begin_tail();
    std::size_t render_body(InputBlock input, OutputChannels output, std::size_t frames);
    std::size_t render_tail(OutputChannels output, std::size_t frames);
    std::size_t render_trimmed_tail(OutputChannels output, std::size_t frames);
    [[nodiscard]] InputChannels silence() const { return {silence_.data(), silence_.data()}; }
    bool render_synth(InputChannels input, OutputChannels output, std::size_t frames);

    Synth synth_;
    Score score_;
    bool live_;
    bool input_open_;
    bool endless_ = false;
    bool loops_ = false;
    State state_ = State::playing;
    std::size_t next_event_ = 0;
    Frame next_event_frame_ = 0;
    Frame score_end_ = 0;
    Frame round_start_ = 0; // of the loop
    std::optional<Frame> fixed_end_;
    std::vector<double> silence_; // the input, once it has ended

    // The tail is what follows the score and the input. These are times in the performance.
    std::optional<Frame> tail_limit_;
    Frame driven_until_ = 0;  // the notes or the input may have put sound into the master
    Frame audible_until_ = 0; // after the last sample that was not silence
    Frame delivered_until_ = 0;
    Frame held_from_ = 0;
    /// Offline, silence waits here until a sound after it shows that it was the gap before an echo.
    std::array<std::unique_ptr<double[]>, 2> held_;
};

} // namespace rondo
