#include "midi/midi_score.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <span>
#include <utility>

namespace rondo {
namespace {

/// A note with no end is heard for this long even if it is the file's last event.
constexpr double shortest_unended_seconds = 1;

constexpr std::size_t most_ports = channel_count / channels_a_port;
constexpr NoteId notes_of_one_port = NoteId{1} << 32U;

std::size_t key_index(const TimedMessage& timed) {
    return (timed.port * channels_a_port + timed.message.channel()) * key_count +
           timed.message.first;
}

/// Numbers the ports that have notes from 0, in their order, and gives their count. The others
/// hold only settings, which are meant for the first.
std::size_t renumber_ports(MidiFile& file) {
    std::map<std::uint8_t, std::size_t> numbers;
    for (const TimedMessage& timed : file.messages) {
        if (timed.message.kind() == MidiMessage::Kind::note_on) {
            numbers.emplace(timed.port, 0);
        }
    }
    for (std::size_t next = 0; auto& [port, number] : numbers) {
        number = next++ % most_ports;
    }
    for (TimedMessage& timed : file.messages) {
        timed.port =
            numbers.contains(timed.port) ? static_cast<std::uint8_t>(numbers[timed.port]) : 0;
    }
    if (numbers.size() > most_ports) {
        file.warnings.push_back(fmt::format(
            "{} uses {} ports; those after the first {} share their channels with earlier ones",
            file.name, numbers.size(), most_ports));
    }
    return std::clamp<std::size_t>(numbers.size(), 1, most_ports);
}

bool is_for_all_ports(const MidiMessage& message) {
    return message.is(Exclusive::master_volume) || message.is(Exclusive::master_fine_tuning) ||
           message.is(Exclusive::master_coarse_tuning) || message.is(Exclusive::key_tuning);
}

/// For each key of each channel, how many of its notes have no note-off.
std::vector<std::size_t> count_unended(const std::vector<TimedMessage>& messages) {
    std::vector<std::size_t> unended(channel_count * key_count);
    for (const TimedMessage& timed : messages) {
        std::size_t& count = unended[key_index(timed)];
        if (timed.message.kind() == MidiMessage::Kind::note_on) {
            ++count;
        } else if (timed.message.kind() == MidiMessage::Kind::note_off && count > 0) {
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
        const std::size_t key = key_index(timed);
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
void allow_safe_overlaps(const std::vector<TimedMessage>& messages,
                         std::span<MidiInterpreter> ports) {
    const std::vector<std::size_t> unended = count_unended(messages);
    for (std::size_t index = 0; index < ports.size() * channels_a_port * key_count; ++index) {
        if (const std::size_t channel = index / key_count; unended[index] == 0) {
            ports[channel / channels_a_port].allow_overlap(channel % channels_a_port,
                                                           index % key_count);
        }
    }
}

std::string why_silent(const MidiFile& file, const MidiOptions& options) {
    ChannelSet used;
    bool has_tuned_key = false;
    for (const auto& [seconds, message, port] : file.messages) {
        if (message.kind() == MidiMessage::Kind::note_on) {
            used.set(message.channel());
            has_tuned_key = has_tuned_key || options.tuning.frequency(message.first);
        }
    }
    std::string numbers;
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        numbers +=
            used[channel] ? fmt::format("{}{}", numbers.empty() ? "" : ",", channel + 1) : "";
    }
    if (used.none()) {
        return "has no notes";
    }
    return (options.channels ? (used & *options.channels).any() : !has_tuned_key)
               ? "has only keys that the tuning leaves silent"
               : fmt::format("has no notes on the chosen channels; try --channels {}", numbers);
}

} // namespace

MidiScore score_of(MidiFile file, const MidiOptions& options) {
    const std::size_t port_count = renumber_ports(file);
    MidiScore made{{{}, file.seconds, std::move(file.tempo_map)}, file.warnings};
    std::vector<MidiInterpreter> ports;
    for (std::size_t port = 0; port < port_count; ++port) {
        const auto keep = [&made, &ports, port](ScoreEvent event) {
            event.channel = static_cast<std::uint8_t>(event.channel + port * channels_a_port);
            if (event.kind != ScoreEvent::Kind::all_sound_off ||
                std::ranges::none_of(ports, &MidiInterpreter::may_ring)) {
                made.score.events.push_back(event);
            }
        };
        ports.emplace_back(options, keep, port * notes_of_one_port);
    }
    mend_backward_notes(file.messages);
    allow_safe_overlaps(file.messages, ports);
    for (const auto& [seconds, message, own_port] : file.messages) {
        for (std::size_t port = 0; port < port_count; ++port) {
            if (port == own_port || is_for_all_ports(message)) {
                ports[port].interpret(message, seconds);
            }
        }
    }

    double end = file.seconds;
    std::vector<double> onsets;
    for (const MidiInterpreter& port : ports) {
        std::ranges::copy(port.onsets_of_keys_down(), std::back_inserter(onsets));
    }
    if (!onsets.empty()) {
        const auto [first, last] = std::ranges::minmax(onsets);
        end = std::max(end, last + shortest_unended_seconds);
        made.warnings.push_back(
            fmt::format("{}: no note-off for {} note{}, from {:.3f} s on; released at {:.3f} s",
                        file.name, onsets.size(), onsets.size() == 1 ? "" : "s", first, end));
    }
    for (MidiInterpreter& port : ports) {
        port.end_notes(end);
        port.lift_pedals();
    }
    if (std::ranges::count(made.score.events, ScoreEvent::Kind::note_on, &ScoreEvent::kind) == 0) {
        made.warnings.push_back(fmt::format("{} {}", file.name, why_silent(file, options)));
    }
    return made;
}

} // namespace rondo
