#include "synth/track.hpp"

#include "synth/channels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <limits>

namespace rondo {
namespace {

constexpr std::size_t longest_silent_block = 4096;
constexpr Frame never = std::numeric_limits<Frame>::max();

/// The number of frames up to and including the last that is not silence.
std::size_t audible_length(OutputChannels samples, int channels, std::size_t frames) {
    const auto is_silent = [&](std::size_t frame) {
        return std::abs(samples[0][frame]) < silence_level &&
               (channels == 1 || std::abs(samples[1][frame]) < silence_level);
    };
    while (frames > 0 && is_silent(frames - 1)) {
        --frames;
    }
    return frames;
}

} // namespace

Track::Track(std::unique_ptr<SoundModule> module, Score score, const TrackOptions& options)
    : module_(std::move(module)), sequencer_(module_->rate()), live_(options.live),
      is_open_ended_(options.is_open_ended),
      input_open_(options.has_input && (module_->reads_input() || options.is_open_ended)),
      silence_(longest_silent_block) {
    const double rate = module_->rate();
    if (!is_open_ended_ && !module_->follows(score)) {
        score = {};
    } else if (!is_open_ended_ && !module_->reads_tempo()) {
        score.tempo_map.clear(); // each change would split a block
    }
    const double last_event = score.events.empty() ? 0 : score.events.back().seconds;
    score_end_ = frames_in(std::max(score.seconds, last_event), rate);
    sequencer_.set_looping(options.loops);
    sequencer_.set_tempo(options.bpm);
    if (!score.events.empty() || !score.tempo_map.empty()) {
        sequencer_.play(std::make_shared<const Score>(std::move(score)), 0);
    }

    if (options.seconds) {
        fixed_end_ = frames_in(*options.seconds, rate);
    } else if (is_open_ended_) {
        endless_ = true;
    } else if (!module_->plays_notes() && !input_open_) {
        endless_ = live_;
        if (!live_) {
            fixed_end_ = score_end_ > 0 ? score_end_ : frames_in(free_running_seconds, rate);
        }
    }
    if (!live_ && !fixed_end_) {
        // Left uninitialised, so only as many pages as the longest silence needs are ever mapped.
        for (std::size_t side = 0; side < static_cast<std::size_t>(channels()); ++side) {
            held_[side] =
                std::make_unique_for_overwrite<double[]>(frames_in(longest_tail_seconds, rate));
        }
    }
}

std::size_t Track::render(InputBlock input, OutputChannels output, std::size_t frames,
                          double* probe) {
    std::size_t done = render_body(input, output, frames, probe);
    if (done == frames || failed() || !in_tail()) {
        return done;
    }
    if (!tail_limit_) {
        begin_tail();
    }
    if (!live_) {
        return done + render_trimmed_tail(skip_frames(output, done), frames - done);
    }
    while (done < frames && state_ == State::playing) {
        done += render_tail(skip_frames(output, done), frames - done);
    }
    return done;
}

void Track::throw_if_failed() {
    if (failed()) {
        throw module_->fault();
    }
}

std::optional<std::string> Track::warning() const {
    if (state_ != State::cut_off) {
        return std::nullopt;
    }
    return fmt::format("the sound had not died away after a tail of {} s, and was cut off; "
                       "--seconds sets the length",
                       longest_tail_seconds);
}

bool Track::in_tail() const {
    return !fixed_end_ && !endless_ && !input_open_ && now() >= score_end_;
}

/// Renders what comes before the tail.
std::size_t Track::render_body(InputBlock input, OutputChannels output, std::size_t frames,
                               double* probe) {
    std::size_t done = 0;
    while (done < frames && state_ == State::playing) {
        if (now() == fixed_end_) {
            state_ = State::ended;
            break;
        }
        input_open_ = input_open_ && done < input.frames;
        const Frame end = fixed_end_.value_or(now() < score_end_ ? score_end_ : never);
        // This comes first, since the last events are due on the frame where the tail begins.
        const std::size_t count = sequencer_.advance(
            *module_, std::min<Frame>({frames - done, end - now(),
                                       input_open_ ? input.frames - done : silence_.size()}));
        if (in_tail()) {
            break;
        }
        if (render_module(input_open_ ? skip_frames(input.channels, done) : silence(),
                          skip_frames(output, done), count,
                          probe != nullptr ? probe + done : nullptr)) {
            done += count;
        }
    }
    return done;
}

void Track::begin_tail() {
    tail_limit_ = now() + frames_in(longest_tail_seconds, module_->rate());
    driven_until_ = audible_until_ = delivered_until_ = held_from_ = now();
}

/// Renders at most to the next multiple of `silence_grid`, and there judges if the sound is over.
std::size_t Track::render_tail(OutputChannels output, std::size_t frames) {
    const Frame start = now();
    const Frame next_line = start + frames_to_grid(start);
    if (module_->sounding_notes() > 0) {
        driven_until_ = next_line;
    }
    const std::size_t count = std::min<Frame>(frames, std::min(next_line, *tail_limit_) - start);
    if (!render_module(silence(), output, count)) {
        return 0;
    }
    if (const std::size_t audible = audible_length(output, channels(), count); audible > 0) {
        audible_until_ = start + audible;
    }

    const std::optional<Frame> memory = module_->memory_frames();
    const Frame silence_needed =
        memory ? *memory + frames_in(shortest_silence_seconds, module_->rate()) : 0;
    if (now() == next_line && module_->sounding_notes() == 0 &&
        now() - std::max(driven_until_, audible_until_) >= silence_needed) {
        state_ = State::ended;
    } else if (now() == tail_limit_) {
        state_ = State::cut_off;
    }
    return count;
}

/// Trims the silence from the end of a file: it renders ahead, and holds silence back until a later
/// sound shows that it was only a gap.
std::size_t Track::render_trimmed_tail(OutputChannels output, std::size_t frames) {
    const OutputChannels held{held_[0].get(), held_[1].get()};
    const auto copy_undelivered = [&](std::size_t count, OutputChannels to) {
        for (std::size_t side = 0; side < static_cast<std::size_t>(channels()); ++side) {
            const double* const from = held[side] + (delivered_until_ - held_from_);
            std::copy(from, from + count, to[side]);
        }
    };
    std::size_t done = 0;
    while (done < frames) {
        if (delivered_until_ < audible_until_) {
            const auto count = std::min<Frame>(frames - done, audible_until_ - delivered_until_);
            copy_undelivered(count, skip_frames(output, done));
            delivered_until_ += count;
            done += count;
        } else if (state_ != State::playing) {
            break;
        } else if (held_from_ < delivered_until_) {
            copy_undelivered(now() - delivered_until_, held);
            held_from_ = delivered_until_;
        } else {
            render_tail(skip_frames(held, now() - held_from_), silence_grid);
        }
    }
    return done;
}

bool Track::render_module(InputChannels input, OutputChannels output, std::size_t frames,
                          double* probe) {
    // An open-ended track plays on, since the next edit may mend it.
    if (!module_->render(input, output, frames, probe) && !is_open_ended_) {
        state_ = State::failed;
    }
    return !failed();
}

} // namespace rondo
