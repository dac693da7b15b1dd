#include "midi/interpreter.hpp"

#include <algorithm>
#include <utility>

namespace rondo {
namespace {

using Event = ScoreEvent::Kind;

constexpr std::size_t last_channel = channels_a_port - 1;
constexpr unsigned full_scale = 127;
constexpr double centre = 0x2000; // of 14 bits

namespace cc {
constexpr std::size_t bank = 0;
constexpr std::size_t modulation = 1;
constexpr std::size_t breath = 2;
constexpr std::size_t data_coarse = 6;
constexpr std::size_t expression = 11;
constexpr std::size_t data_fine = 38;
constexpr std::size_t sustain = 64;
constexpr std::size_t sostenuto = 66;
constexpr std::size_t soft_pedal = 67;
constexpr std::size_t nrpn_fine = 98;
constexpr std::size_t nrpn_coarse = 99;
constexpr std::size_t rpn_fine = 100;
constexpr std::size_t rpn_coarse = 101;
constexpr std::size_t all_sound_off = 120;
constexpr std::size_t reset_controllers = 121;
constexpr std::size_t local_control = 122;
constexpr std::size_t poly_mode = 127;
} // namespace cc

namespace rpn {
constexpr unsigned bend_range = 0;
constexpr unsigned fine_tuning = 1;
constexpr unsigned coarse_tuning = 2;
constexpr unsigned tuning_program = 3;
constexpr unsigned mpe_zone = 6;
} // namespace rpn

namespace bank {
constexpr unsigned gm2_drums = 120;
constexpr unsigned gm2_melody = 121;
constexpr unsigned xg_drums = 126; // and 127, which are ordinary banks in GS
} // namespace bank

unsigned coarse(unsigned value) {
    return value >> 7U;
}

unsigned fine(unsigned value) {
    return value & 0x7FU;
}

unsigned joined(unsigned coarse_part, unsigned fine_part) {
    return coarse_part << 7U | fine_part;
}

double share(unsigned value) {
    return static_cast<double>(value) / full_scale;
}

} // namespace

MidiInterpreter::MidiInterpreter(const MidiOptions& options, Sink sink, NoteId first_note)
    : options_(options), sink_(std::move(sink)), next_note_(first_note), pitches_(options.tuning) {
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        channels_[channel].told_program = first_program(channel);
        channels_[channel].is_drum_part = first_program(channel) == first_kit;
    }
}

void MidiInterpreter::allow_overlap(std::size_t channel, std::size_t key) {
    channels_.at(channel).may_overlap.set(key);
}

void MidiInterpreter::interpret(const MidiMessage& message, double seconds) {
    now_ = seconds;
    const std::size_t channel = message.channel();
    Notes& down = channels_[channel].down;
    switch (message.kind()) {
    case MidiMessage::Kind::note_on:
        press(channel, message.first, share(message.second));
        break;
    case MidiMessage::Kind::note_off:
        if (down.contains(message.first)) {
            lift(channel, down.lower_bound(message.first));
        }
        break;
    case MidiMessage::Kind::key_pressure:
        if (down.contains(message.first)) {
            channels_[channel].moved.set(pressure_controller);
            emit(channel, {.kind = Event::note_pressure,
                           .note = std::prev(down.upper_bound(message.first))->second.id,
                           .value = share(message.second)});
        }
        break;
    case MidiMessage::Kind::controller:
        control(channel, message.first, message.second);
        break;
    case MidiMessage::Kind::channel_pressure:
        set_controller(channel, pressure_controller, message.first);
        break;
    case MidiMessage::Kind::bend:
        channels_[channel].wheel = joined(message.second, message.first) / centre - 1;
        update_bends();
        break;
    case MidiMessage::Kind::exclusive:
        obey(message);
        break;
    case MidiMessage::Kind::program:
        change_program(channel, message.first);
        break;
    }
}

void MidiInterpreter::end_notes(double seconds) {
    now_ = seconds;
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        end_all(channel);
    }
}

void MidiInterpreter::lift_pedals() {
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        if (channels_[channel].sustains) {
            control(channel, cc::sustain, 0);
        }
    }
}

void MidiInterpreter::reset(double seconds) {
    end_notes(seconds);
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        reset_controllers(channel);
    }
}

std::vector<double> MidiInterpreter::onsets_of_keys_down() const {
    std::vector<double> onsets;
    for (const Channel& channel : channels_) {
        for (const auto& [key, note] : channel.down) {
            onsets.push_back(note.onset);
        }
    }
    return onsets;
}

void MidiInterpreter::emit(std::size_t channel, ScoreEvent event) {
    // A channel may turn to drums, and back, with its notes and controllers still in force.
    const bool was_heard = event.kind != Event::note_on && may_ring_[channel];
    if (was_heard || is_heard(channel)) {
        event.seconds = now_;
        event.channel = static_cast<std::uint8_t>(channel);
        sink_(event);
    }
}

bool MidiInterpreter::plays_drums(std::size_t channel) const {
    return channels_[channel].is_drum_part && !channels_[channel].master;
}

bool MidiInterpreter::is_heard(std::size_t channel) const {
    return options_.channels ? options_.channels->test(channel)
                             : options_.is_for_band || !plays_drums(channel);
}

std::vector<std::size_t> MidiInterpreter::governed_by(std::size_t channel) const {
    std::vector<std::size_t> governed;
    for (std::size_t other = 0; other < channels_a_port; ++other) {
        if (other == channel || channels_[other].master == channel) {
            governed.push_back(other);
        }
    }
    return governed;
}

void MidiInterpreter::press(std::size_t channel, std::size_t key, double velocity) {
    Channel& state = channels_[channel];
    const bool is_drum = options_.is_for_band && plays_drums(channel);
    const std::optional<double> freq =
        is_drum ? note_frequency(static_cast<double>(key)) : pitches_.frequency(channel, key);
    if (!freq || !is_heard(channel)) {
        return;
    }
    end_restruck(channel, key, velocity);
    if (!state.may_overlap[key]) {
        end(channel, state.down, state.down.lower_bound(key), state.down.upper_bound(key));
    }
    const auto detuning = [](const Channel& of) {
        return (coarse(of.parameters[rpn::coarse_tuning]) - 64.0) +
               (of.parameters[rpn::fine_tuning] / centre - 1);
    };
    const double semitones =
        is_drum ? 0 : detuning(state) + (state.master ? detuning(channels_[*state.master]) : 0);
    state.down.emplace(key, Note{next_note_, now_, velocity});
    may_ring_.set(channel);
    emit(channel, {.kind = Event::note_on,
                   .note = next_note_++,
                   .freq = *freq * std::exp2(semitones / 12),
                   .velocity = velocity});
}

/// A key has one string. Under the pedal a new blow takes the place of the earlier ones, but a
/// softer blow cannot still a string, so the latest louder ones ring on.
void MidiInterpreter::end_restruck(std::size_t channel, std::size_t key, double velocity) {
    constexpr double softer = 0.9;
    constexpr std::size_t most_ringing = 2;
    Notes& pedalled = channels_[channel].pedalled;
    for (auto [note, last] = pedalled.equal_range(key); note != last;) {
        const auto earlier = note++;
        if (velocity >= softer * earlier->second.velocity) {
            end(channel, pedalled, earlier, note);
        }
    }
    while (pedalled.count(key) > most_ringing) { // the first is the loudest
        const auto second = std::next(pedalled.lower_bound(key));
        end(channel, pedalled, second, std::next(second));
    }
}

void MidiInterpreter::lift(std::size_t channel, Notes::iterator note) {
    Channel& state = channels_[channel];
    if (is_pedalled(channel, note->first)) {
        state.pedalled.insert(state.down.extract(note));
    } else {
        end(channel, state.down, note, std::next(note));
    }
}

void MidiInterpreter::end(std::size_t channel, Notes& notes, Notes::iterator first,
                          Notes::iterator last) {
    for (auto note = first; note != last; note = notes.erase(note)) {
        emit(channel, {.kind = Event::note_off,
                       .note = note->second.id,
                       .leaves_channel = channels_[channel].master.has_value()});
    }
}

void MidiInterpreter::end_all(std::size_t channel) {
    for (Notes* notes : {&channels_[channel].pedalled, &channels_[channel].down}) {
        end(channel, *notes, notes->begin(), notes->end());
    }
}

bool MidiInterpreter::is_pedalled(std::size_t channel, std::size_t key) const {
    const Channel& state = channels_[channel];
    return state.sustains || (state.master && channels_[*state.master].sustains) ||
           (state.sostenuto && state.sostenuto->test(key));
}

void MidiInterpreter::move_pedal(std::size_t channel, std::size_t number, bool is_down) {
    if (number == cc::sustain) {
        channels_[channel].sustains = is_down;
    }
    for (const std::size_t governed : governed_by(channel)) {
        Channel& state = channels_[governed];
        if (number == cc::sostenuto && !is_down) {
            state.sostenuto.reset();
        } else if (number == cc::sostenuto && !state.sostenuto) {
            state.sostenuto.emplace();
            for (std::size_t key = 0; key < key_count; ++key) {
                state.sostenuto->set(key, state.down.contains(key));
            }
        }
        // Oldest first, so that a mono line never returns to a note that is about to end.
        std::map<NoteId, Notes::iterator> freed;
        for (auto note = state.pedalled.begin(); note != state.pedalled.end(); ++note) {
            if (!is_pedalled(governed, note->first)) {
                freed.emplace(note->second.id, note);
            }
        }
        for (const auto& [id, note] : freed) {
            end(governed, state.pedalled, note, std::next(note));
        }
    }
}

void MidiInterpreter::control(std::size_t channel, std::size_t number, unsigned value) {
    if (number >= cc::all_sound_off) {
        change_mode(channel, number);
        return;
    }
    set_controller(channel, number, value);
    unsigned& parameter = channels_[channel].parameter;
    if (number == cc::bank) {
        channels_[channel].bank = value;
    } else if (number == cc::breath && value > 0 &&
               !channels_[channel].moved[has_breath_controller]) {
        set_controller(channel, has_breath_controller, full_scale);
    } else if (number == cc::sustain || number == cc::sostenuto) {
        move_pedal(channel, number, value >= 64);
    } else if (number == portamento_controller || number == portamento_time_controller) {
        set_voicing(channel, number, share(value));
    } else if (number == cc::rpn_coarse) {
        parameter = joined(value, fine(parameter));
    } else if (number == cc::rpn_fine) {
        parameter = joined(coarse(parameter), value);
    } else if (number == cc::nrpn_coarse || number == cc::nrpn_fine) {
        parameter = no_parameter;
    } else if (number == cc::data_coarse || number == cc::data_fine) {
        enter_data(channel, number, value);
    }
}

void MidiInterpreter::set_controller(std::size_t channel, std::size_t number, unsigned value) {
    for (const std::size_t governed : governed_by(channel)) {
        channels_[governed].moved.set(number);
        emit(governed, {.kind = Event::controller,
                        .controller = static_cast<std::uint8_t>(number),
                        .value = share(value)});
    }
}

void MidiInterpreter::set_voicing(std::size_t channel, std::size_t number, double value) {
    for (const std::size_t governed : governed_by(channel)) {
        emit(governed, {.kind = Event::voicing,
                        .controller = static_cast<std::uint8_t>(number),
                        .value = value});
    }
}

void MidiInterpreter::set_master_volume(double value) {
    master_volume_ = value;
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        emit(channel,
             {.kind = Event::controller, .controller = master_volume_controller, .value = value});
    }
}

void MidiInterpreter::rest(std::size_t channel, std::size_t number) {
    if (channels_[channel].moved[number]) {
        const double value = resting_controllers().at(number);
        set_controller(channel, number, static_cast<unsigned>(std::lround(value * full_scale)));
        channels_[channel].moved.reset(number);
    }
}

void MidiInterpreter::change_program(std::size_t channel, std::size_t program) {
    Channel& state = channels_[channel];
    if (std::exchange(state.program, program) != program) {
        rest(channel, has_breath_controller); // or a breath left at 0 would silence the new one
    }
    if (state.bank == bank::gm2_drums || (is_xg_ && state.bank >= bank::xg_drums)) {
        state.is_drum_part = true;
    } else if (state.bank == bank::gm2_melody || (is_xg_ && first_program(channel) != first_kit)) {
        state.is_drum_part = state.is_drum_part && state.is_fixed_part;
    }
    tell_programs();
}

/// The members of an MPE zone play their master's program.
void MidiInterpreter::tell_programs() {
    for (std::size_t channel = 0; channel < channels_a_port && options_.is_for_band; ++channel) {
        Channel& state = channels_[channel];
        const std::size_t program = channels_[state.master.value_or(channel)].program +
                                    (plays_drums(channel) ? first_kit : 0);
        if (std::exchange(state.told_program, program) != program) {
            emit(channel, {.kind = Event::program, .value = static_cast<double>(program)});
        }
    }
    update_bends();
}

void MidiInterpreter::obey(const MidiMessage& exclusive) {
    if (exclusive.is_reset()) {
        reset_all(exclusive.is(Exclusive::xg_reset));
    } else if (exclusive.is(Exclusive::master_volume)) {
        set_master_volume(exclusive.value);
    } else if (exclusive.is(Exclusive::drum_part)) {
        Channel& state = channels_.at(exclusive.first);
        state.is_drum_part = state.is_fixed_part = exclusive.second != 0;
        tell_programs();
    } else {
        pitches_.take(exclusive);
    }
}

/// As if the port had just been switched on, but an MPE zone stays: a keyboard sets it up only
/// once.
void MidiInterpreter::reset_all(bool is_xg) {
    reset(now_);
    is_xg_ = is_xg;
    pitches_.reset();
    if (master_volume_ != 1) {
        set_master_volume(1);
    }
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        Channel& state = channels_[channel];
        for (const std::size_t number : {portamento_time_controller, mono_controller}) {
            if (state.moved[number]) {
                set_voicing(channel, number, unset_value);
            }
        }
        state.moved.reset(mono_controller);
        for (std::size_t number = 0; number < state.moved.size(); ++number) {
            rest(channel, number);
        }
        if (options_.is_for_band) {
            emit(
                channel,
                {.kind = Event::controller, .controller = reverb_controller, .value = unset_value});
        }
        state.parameters = state.master ? state.parameters : Channel().parameters;
        state.bank = 0;
        state.program = 0;
        state.is_drum_part = first_program(channel) == first_kit;
        state.is_fixed_part = false;
    }
    tell_programs();
}

void MidiInterpreter::change_mode(std::size_t channel, std::size_t number) {
    const bool could_ring = may_ring_.any();
    for (const std::size_t governed : governed_by(channel)) {
        Notes& down = channels_[governed].down;
        if (number == cc::all_sound_off) {
            end_all(governed);
            if (options_.is_for_band) {
                emit(governed, {.kind = Event::channel_sound_off});
            }
            may_ring_.reset(governed);
        } else if (number == cc::reset_controllers) {
            reset_controllers(governed);
        } else if (number != cc::local_control) { // all-notes-off, which the other modes imply
            while (!down.empty()) {
                lift(governed, down.begin());
            }
        }
    }
    if (number == mono_controller || number == cc::poly_mode) {
        channels_[channel].moved.set(mono_controller);
        set_voicing(channel, mono_controller, number == mono_controller ? 1 : 0);
    }
    // The event silences every channel, so it waits until each one that has played asks for it.
    if (could_ring && may_ring_.none() && !options_.is_for_band) {
        sink_({.seconds = now_, .kind = Event::all_sound_off});
    }
}

/// The controllers that the standard lists. Volume, pan and the bend's range stay as they are.
void MidiInterpreter::reset_controllers(std::size_t channel) {
    Channel& state = channels_[channel];
    if (state.moved[portamento_controller]) {
        set_voicing(channel, portamento_controller, unset_value);
    }
    for (const std::size_t number :
         {cc::modulation, cc::expression, cc::sustain, std::size_t{portamento_controller},
          cc::sostenuto, cc::soft_pedal, pressure_controller, has_breath_controller}) {
        rest(channel, number);
    }
    move_pedal(channel, cc::sustain, false);
    move_pedal(channel, cc::sostenuto, false);
    state.parameter = no_parameter;
    state.wheel = 0;
    update_bends();
}

void MidiInterpreter::enter_data(std::size_t channel, std::size_t number, unsigned value) {
    Channel& state = channels_[channel];
    if (state.parameter == rpn::mpe_zone && number == cc::data_coarse &&
        (channel == 0 || channel == last_channel)) {
        set_zone(channel, value);
    } else if (state.parameter == rpn::tuning_program && number == cc::data_coarse) {
        pitches_.choose_program(channel, value);
    } else if (state.parameter < state.parameters.size()) {
        unsigned& stored = state.parameters[state.parameter];
        stored = number == cc::data_coarse ? joined(value, 0) : joined(coarse(stored), value);
        // The members of a zone share one range.
        for (Channel& other : channels_) {
            if (state.parameter == rpn::bend_range && state.master &&
                other.master == state.master) {
                other.parameters[rpn::bend_range] = stored;
            }
        }
    }
    update_bends();
}

/// The lower zone counts up from the first channel and the upper one down from the last. Where they
/// meet, the newer one wins. As MPE asks, the channels that it touches return to rest.
void MidiInterpreter::set_zone(std::size_t master, std::size_t members) {
    constexpr unsigned usual_range = 2;
    constexpr unsigned member_range = 48;
    std::vector<std::size_t> touched;
    for (std::size_t distance = 0; distance < channels_a_port; ++distance) {
        const std::size_t channel = master == 0 ? distance : last_channel - distance;
        Channel& state = channels_[channel];
        const bool is_inside = members > 0 && distance <= members;
        if (!is_inside && state.master != master) {
            continue;
        }
        end_all(channel);
        touched.push_back(channel);
        state.wheel = 0;
        state.master = is_inside && distance > 0 ? std::optional(master) : std::nullopt;
        state.parameters[rpn::bend_range] = joined(state.master ? member_range : usual_range, 0);
    }
    for (const std::size_t channel : touched) {
        reset_controllers(channel);
    }
    channels_[master].parameter = rpn::mpe_zone; // the next data entry may resize the zone
    tell_programs();
}

void MidiInterpreter::update_bends() {
    const auto own_bend = [](const Channel& of) {
        const unsigned range = of.parameters[rpn::bend_range];
        return of.wheel * (coarse(range) + fine(range) / 100.0);
    };
    for (std::size_t channel = 0; channel < channels_a_port; ++channel) {
        Channel& state = channels_[channel];
        const double bend =
            options_.is_for_band && plays_drums(channel)
                ? 0
                : own_bend(state) + (state.master ? own_bend(channels_[*state.master]) : 0);
        if (bend != state.bend) {
            state.bend = bend;
            emit(channel, {.kind = Event::bend, .value = bend});
        }
    }
}

} // namespace rondo
