#include "studio/sound/keyboard.hpp"

#include <algorithm>

namespace rondo {
namespace {

using MidiKind = MidiMessage::Kind;

constexpr int sustain_pedal = 64;

} // namespace

void Keyboard::send(MidiKind kind, int first, int second) {
    interpreter_.interpret({static_cast<std::uint8_t>(static_cast<unsigned>(kind) << 4U),
                            static_cast<std::uint8_t>(first), static_cast<std::uint8_t>(second)});
}

void Keyboard::press(Finger finger, int note, int note_velocity) {
    if (const auto held = notes_.find(finger);
        note < 0 || note > 127 || (held != notes_.end() && held->second == note)) {
        return;
    }
    lift(finger);
    notes_[finger] = note;
    send(MidiKind::note_on, note, std::clamp(note_velocity, 1, 127));
}

void Keyboard::lift(Finger finger) {
    if (const auto held = notes_.extract(finger); held && !is_down(held.mapped())) {
        send(MidiKind::note_off, held.mapped(), 0);
    }
}

void Keyboard::lift_all() {
    set_sustain(false);
    while (!notes_.empty()) {
        lift(notes_.begin()->first);
    }
}

void Keyboard::set_sustain(bool is_down) {
    if (sustains_ != is_down) {
        sustains_ = is_down;
        send(MidiKind::controller, sustain_pedal, is_down ? 127 : 0);
    }
}

void Keyboard::shift_octave(int octaves) {
    lowest_note_ = std::clamp(lowest_note_ + 12 * octaves, 12, 96);
}

void Keyboard::shift_velocity(int steps) {
    constexpr int step = 20;
    velocity_ = std::min(127, std::max(1, (velocity_ + step - 1) / step + steps) * step);
}

bool Keyboard::is_down(int note) const {
    return std::ranges::any_of(notes_, [note](const auto& held) { return held.second == note; });
}

void play_key(Keyboard& keyboard, char place, bool is_down) {
    const std::size_t step = note_keys.find(place);
    if (place == ' ') {
        keyboard.set_sustain(is_down);
    } else if (!is_down) {
        keyboard.lift(place);
    } else if (step != std::string_view::npos) {
        keyboard.press(place, keyboard.lowest_note() + static_cast<int>(step), keyboard.velocity());
    } else if (place == 'Z' || place == 'X') {
        keyboard.shift_octave(place == 'Z' ? -1 : 1);
    } else if (place == 'C' || place == 'V') {
        keyboard.shift_velocity(place == 'C' ? -1 : 1);
    }
}

} // namespace rondo
