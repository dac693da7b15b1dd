// A sound module with the sequencer that plays it. It decides when the sound is over: after a given
// length, or when the tail that follows the score and the input has died away.
#pragma once

#include "synth/sequencer.hpp"
#include "synth/synth.hpp"

namespace rondo {

constexpr double longest_tail_seconds = 30;
/// How long a patch with no notes and no input to end it is rendered for.
constexpr double free_running_seconds = 5;

struct TrackOptions {
    /// Exactly round(seconds * rate) frames. Without it, until the sound has died away.
    std::optional<double> seconds{};
    /// The caller has an input, and passes it to `render`.
    bool has_input = false;
    /// Never computes ahead of the block asked for, and a free-running patch goes on for ever.
    bool live = false;
    /// Notes and other patches may come by the synth's remote, so only `seconds` ends it.
    bool is_open_ended = false;
    /// The score starts again at its end. Only for an open-ended track.
    bool loops = false;
    /// Unless the score has a tempo map.
    double bpm = default_bpm;
};

/// A block of the input. Fewer frames than are being rendered mean that the input has ended:
/// silence follows, and later blocks are ignored.
struct InputBlock {
    InputChannels channels{};
    std::size_t frames = 0;
};

/// `render` allocates only where the module does. The samples and their number do not depend on
/// the sizes of the blocks.
class Track {
public:
    /// A patch that does not follow the score ignores it, until one that does replaces it.
    Track(std::unique_ptr<SoundModule> module, Score score, const TrackOptions& options);
    Track(Synth synth, Score score, const TrackOptions& options)
        : Track(std::make_unique<Synth>(std::move(synth)), std::move(score), options) {}

    /// Throws std::bad_cast if its module is none.
    [[nodiscard]] Synth& synth() { return dynamic_cast<Synth&>(*module_); }
    /// Only an open-ended track may be given another score, or be stopped or moved.
    [[nodiscard]] Sequencer& sequencer() { return sequencer_; }
    [[nodiscard]] int channels() const { return module_->channels(); }

    /// Writes up to `frames` to the first `channels()` of `output`, and returns how many. Fewer
    /// than were asked for mean that the track has ended, or failed. `probe` is as for
    /// `SoundModule::render`, and is not written in the tail.
    std::size_t render(InputBlock input, OutputChannels output, std::size_t frames,
                       double* probe = nullptr);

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

    [[nodiscard]] Frame now() const { return module_->frames_rendered(); }
    [[nodiscard]] bool in_tail() const;
    void begin_tail();
    std::size_t render_body(InputBlock input, OutputChannels output, std::size_t frames,
                            double* probe);
    std::size_t render_tail(OutputChannels output, std::size_t frames);
    std::size_t render_trimmed_tail(OutputChannels output, std::size_t frames);
    [[nodiscard]] InputChannels silence() const { return {silence_.data(), silence_.data()}; }
    bool render_module(InputChannels input, OutputChannels output, std::size_t frames,
                       double* probe = nullptr);

    std::unique_ptr<SoundModule> module_;
    Sequencer sequencer_;
    bool live_;
    bool is_open_ended_;
    bool input_open_;
    bool endless_ = false;
    State state_ = State::playing;
    Frame score_end_ = 0;
    std::optional<Frame> fixed_end_;
    std::vector<double> silence_; // the input, once it has ended

    // The tail is what follows the score and the input. These are times in the track.
    std::optional<Frame> tail_limit_;
    Frame driven_until_ = 0;  // the notes or the input may have put sound into the master
    Frame audible_until_ = 0; // after the last sample that was not silence
    Frame delivered_until_ = 0;
    Frame held_from_ = 0;
    std::array<std::unique_ptr<double[]>, 2> held_; // see `render_trimmed_tail`
};

} // namespace rondo
