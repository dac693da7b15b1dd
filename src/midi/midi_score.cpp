#include "midi/midi_score.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace rondo {
namespace {

/// A note with no end is heard for this long even if it is the file's last event.
constexpr double shortest_unended_seconds = 1;

std::size_t key_index(const MidiMessage& message) {
    return message.channel() * key_count + message.first;
}

/// For each key of each channel, how many of its notes have no note-off.
std::vector<std::size_t> count_unended(const std::vector<TimedMessage>& messages) {
    std::vector<std::size_t> unended(channel_count * key_count);
    for (const auto& [seconds, message] : messages) {
        std::size_t& count = unended[key_index(message)];
        if (message.kind() == MidiMessage::Kind::note_on) {
            ++count;
        } else if (message.kind() == MidiMessage::Kind::note_off && count > 0) {
            --count;
        }
    }
    return unended;
}

/// A program that puts note-offs first among the events of a tick writes a note of no length
/// backwards, and it would never end. A key whose notes all end is left alone.
void mend_backward_notes(std::vector<TimedMessage>& messages) {
    const std::vector<std::size_t> unended = count_unended(messages);
    std::vector<std::size_t> down(unended.size());
    std::vector<TimedMessage*> stray_off(unended.size());
    for (TimedMessage& timed : messages) {
        const std::size_t key = key_index(timed.message);
        if (timed.message.kind() == MidiMessage::Kind::note_off) {
            stray_off[key] = down[key] == 0 ? &timed : nullptr;
            down[key] -= down[key] == 0 ? 0U : 1U;
        } else if (timed.message.kind() == MidiMessage::Kind::note_on) {
            TimedMessage* const off = std::exchange(stray_off[key], nullptr);
            if (unended[key] > 0 && off != nullptr && off->seconds == timed.seconds) {
                std::swap(*off, timed);
            } else {
                ++down[key];
            }
        }
    }
}

/// Two tracks may share a key, and then each note should keep its own length. That is safe only
/// where no note-off is missing.
void allow_safe_overlaps(const std::vector<TimedMessage>& messages, MidiInterpreter& interpreter) {
    const std::vector<std::size_t> unended = count_unended(messages);
    for (std::size_t index = 0; index < unended.size(); ++index) {
        if (unended[index] == 0) {
            interpreter.allow_overlap(index / key_count, index % key_count);
        }
    }
}

std::string why_silent(const MidiFile& file, const MidiOptions& options) {
    ChannelSet used;
    for (const auto& [seconds, message] : file.messages) {
        if (message.kind() == MidiMessage::Kind::note_on) {
            used.set(message.channel());
        }
    }
    std::string numbers;
    for (std::size_t channel = 0; channel < channel_count; ++channel) {
        numbers +=
            used[channel] ? fmt::format("{}{}", numbers.empty() ? "" : ",", channel + 1) : "";
    }
    if (used.none()) {
        return "has no notes";
    }
    return (options.channels ? (used & *options.channels).any() : numbers != "10")
               ? "has only keys that the tuning leaves silent"
               : fmt::format("has no notes on the chosen channels; try --channels {}", numbers);
}

} // namespace

MidiScore score_of(MidiFile file, const MidiOptions& options) {
    MidiScore made{{{}, file.seconds, std::move(file.tempo_map)}, file.warnings};
    MidiInterpreter interpreter(
        options, [&](const ScoreEvent& event) { made.score.events.push_back(event); });
    mend_backward_notes(file.messages);
    allow_safe_overlaps(file.messages, interpreter);
    for (const auto& [seconds, message] : file.messages) {
        interpreter.interpret(message, seconds);
    }

    double end = file.seconds;
    if (const std::vector<double> onsets = interpreter.onsets_of_keys_down(); !onsets.empty()) {
        const auto [first, last] = std::ranges::minmax(onsets);
        end = std::max(end, last + shortest_unended_seconds);
        made.warnings.push_back(
            fmt::format("{}: no note-off for {} note{}, from {:.3f} s on; released at {:.3f} s",
                        file.name, onsets.size(), onsets.size() == 1 ? "" : "s", first, end));
    }
    interpreter.end_notes(end);
    if (std::ranges::count(made.score.events, ScoreEvent::Kind::note_on, &ScoreEvent::kind) == 0) {
        made.warnings.push_back(fmt::format("{} {}", file.name, why_silent(file, options)));
    }
    return made;
}

} // namespace rondo
