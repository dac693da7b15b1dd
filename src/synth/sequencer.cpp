#include "synth/sequencer.hpp"

#include <algorithm>
#include <map>

namespace rondo {
namespace {

using Kind = ScoreEvent::Kind;

/// MIDI chase: for each bend, controller and program that the score moves, its last event before
/// event number `end`, or else its default value.
std::vector<ScoreEvent> chase(const Score& score, std::size_t end) {
    const Controllers resting = resting_controllers();
    std::map<std::tuple<Kind, int, int>, ScoreEvent> latest;
    for (std::size_t n = 0; n < score.events.size(); ++n) {
        ScoreEvent event = score.events[n];
        const std::tuple<Kind, int, int> key{event.kind, event.channel, event.controller};
        if ((event.kind != Kind::bend && event.kind != Kind::controller &&
             event.kind != Kind::voicing && event.kind != Kind::program) ||
            (n >= end && latest.contains(key))) {
            continue;
        }
        if (n >= end) {
            event.value = event.kind == Kind::bend      ? 0
                          : event.kind == Kind::voicing ? unset_value
                          : event.kind == Kind::program
                              ? static_cast<double>(first_program(event.channel))
                              : resting.at(event.controller);
        }
        latest[key] = event;
    }
    std::vector<ScoreEvent> settings;
    settings.reserve(latest.size());
    for (const auto& [key, event] : latest) {
        settings.push_back(event);
    }
    return settings;
}

} // namespace

void Sequencer::play(const std::shared_ptr<const Score>& score, double seconds) {
    const auto first = static_cast<std::size_t>(
        std::ranges::lower_bound(score->events, seconds, {}, &ScoreEvent::seconds) -
        score->events.begin());
    send({score, first, frames_in(seconds, rate_), chase(*score, first), chase(*score, 0)});
}

void Sequencer::stop() {
    // The keyboard shares the score's first channel, and must not be left bent.
    if (!cues_.empty() && cues_.back().score) {
        send({nullptr, 0, frames_in(seconds(), rate_), cues_.back().at_rest});
    }
}

void Sequencer::send(Cue cue) {
    for (; freed_ + 1 < taken_; ++freed_) {
        cues_.pop_front();
    }
    queue_.enqueue(&cues_.emplace_back(std::move(cue)));
}

void Sequencer::take_cues(SoundModule& module) {
    if (wanted_bpm_ != 0) {
        bpm_ = wanted_bpm_.exchange(0);
        module.set_tempo({bpm_});
        if (const Score* const score = score_; score != nullptr && !score->tempo_map.empty()) {
            find_beat(module);
        }
    }
    for (; queue_.try_dequeue(cue_); ++taken_) {
        if (score_.exchange(cue_->score.get()) != nullptr) {
            module.all_notes_off();
        }
        for (const ScoreEvent& event : cue_->chased) {
            module.play(event);
        }
        event_ = cue_->event;
        frame_ = cue_->frame;
        if (cue_->score) {
            find_beat(module);
        }
    }
}

/// After a jump in the score. With a tempo map, the change that is in force becomes due again.
void Sequencer::find_beat(SoundModule& module) {
    const std::vector<TempoChange>& map = score_.load()->tempo_map;
    const double seconds = static_cast<double>(frame_) / rate_;
    const auto later = std::ranges::upper_bound(map, seconds, {}, &TempoChange::seconds);
    tempo_change_ = later == map.begin() ? 0 : static_cast<std::size_t>(later - map.begin()) - 1;
    if (map.empty()) {
        module.set_tempo({bpm_, seconds * bpm_ / 60});
    }
}

void Sequencer::play_due(SoundModule& module) {
    const Score& score = *score_;
    const Frame now = frame_;
    const auto is_due = [&](const auto& list, std::size_t n) {
        return n < list.size() && frames_in(list[n].seconds, rate_) <= now;
    };
    for (; is_due(score.tempo_map, tempo_change_); ++tempo_change_) {
        const TempoChange& change = score.tempo_map[tempo_change_];
        module.set_tempo({change.bpm, change.beats_at(static_cast<double>(now) / rate_), true});
    }
    for (; is_due(score.events, event_); ++event_) {
        module.play(score.events[event_]);
    }
}

std::size_t Sequencer::advance(SoundModule& module, std::size_t frames) {
    take_cues(module);
    const Score* const score = score_;
    if (score == nullptr) {
        return frames;
    }
    play_due(module);
    double seconds = event_ < score->events.size() ? score->events[event_].seconds : score->seconds;
    if (tempo_change_ < score->tempo_map.size()) {
        seconds = std::min(seconds, score->tempo_map[tempo_change_].seconds);
    }
    const Frame now = frame_;
    if (const Frame next = frames_in(seconds, rate_); next > now) {
        frames = std::min<Frame>(frames, next - now);
        frame_.store(now + frames, std::memory_order_release);
        return frames;
    }
    frame_ = event_ = 0;
    if (!loops_ || now == 0) {
        score_ = nullptr;
        return frames;
    }
    // A bend or a fade at the end would otherwise spoil the next pass.
    for (const ScoreEvent& event : cue_->at_rest) {
        module.play(event);
    }
    // Notes that are not heard must not break the beat of a patch that needs none.
    if (module.plays_notes() || !score->tempo_map.empty()) {
        find_beat(module);
    }
    return 0;
}

} // namespace rondo
