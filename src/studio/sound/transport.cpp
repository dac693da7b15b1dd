#include "studio/sound/transport.hpp"

#include <algorithm>
#include <map>

namespace rondo {
namespace {

using Kind = ScoreEvent::Kind;

/// For each bend and controller that the score moves, its last event before `end`, or its rest.
std::vector<ScoreEvent> settings_before(const Score& score, std::size_t end) {
    const Controllers resting = resting_controllers();
    std::map<std::tuple<Kind, int, int>, ScoreEvent> latest;
    for (std::size_t n = 0; n < score.events.size(); ++n) {
        ScoreEvent event = score.events[n];
        const std::tuple<Kind, int, int> key{event.kind, event.channel, event.controller};
        if ((event.kind != Kind::bend && event.kind != Kind::controller) ||
            (n >= end && latest.contains(key))) {
            continue;
        }
        if (n >= end) {
            event.value = event.kind == Kind::bend ? 0 : resting.at(event.controller);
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

void Transport::play(std::shared_ptr<const Score> score, double seconds) {
    const auto first = static_cast<std::size_t>(
        std::ranges::lower_bound(score->events, seconds, {}, &ScoreEvent::seconds) -
        score->events.begin());
    std::vector<ScoreEvent> settings = settings_before(*score, first);
    send({std::move(score), std::move(settings), frames_in(seconds, rate_)}, first);
}

void Transport::stop() {
    // The keyboard shares the score's first channel, and must not be left bent.
    const Score* score = cues_sent_.empty() ? nullptr : cues_sent_.back().score.get();
    if (score != nullptr) {
        send({nullptr, settings_before(*score, 0), frames_in(seconds(), rate_)}, 0);
    }
}

void Transport::send(SentCue sent, std::size_t event) {
    for (; forgotten_ + 1 < taken_; ++forgotten_) {
        cues_sent_.pop_front();
    }
    const SentCue& kept = cues_sent_.emplace_back(std::move(sent));
    cues_.enqueue({kept.score.get(), event, kept.frame, &kept.settings});
}

double Transport::seconds() const {
    return static_cast<double>(is_pending() ? cues_sent_.back().frame : position_.load()) / rate_;
}

void Transport::take_cues(Synth& synth) {
    for (Cue cue; cues_.try_dequeue(cue); ++taken_) {
        if (now_.score != nullptr) {
            synth.all_notes_off();
        }
        now_ = cue;
        for (const ScoreEvent& event : *cue.settings) {
            synth.play(event);
        }
        position_ = now_.frame;
        is_playing_ = now_.score != nullptr;
    }
}

std::size_t Transport::advance(Synth& synth, std::size_t frames) {
    take_cues(synth);
    if (now_.score == nullptr) {
        return frames;
    }
    const std::vector<ScoreEvent>& events = now_.score->events;
    for (; now_.event < events.size() && frames_in(events[now_.event].seconds, rate_) <= now_.frame;
         ++now_.event) {
        synth.play(events[now_.event]);
    }
    const Frame next = frames_in(
        now_.event < events.size() ? events[now_.event].seconds : now_.score->seconds, rate_);
    if (next > now_.frame) {
        frames = std::min<Frame>(frames, next - now_.frame);
        now_.frame += frames;
    } else {
        const bool starts_again = loops_ && now_.frame > 0;
        now_ = {starts_again ? now_.score : nullptr};
        is_playing_ = starts_again;
        frames = starts_again ? 0 : frames;
    }
    position_ = now_.frame;
    return frames;
}

} // namespace rondo
