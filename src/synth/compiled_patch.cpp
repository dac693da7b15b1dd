#include "synth/compiled_patch.hpp"

#include "native/driver.hpp"
#include "signal/lazy/lazy_voices.hpp"
#include "signal/patch.hpp"
#include "synth/score.hpp"
#include "synth/voicing/patch_voicing.hpp"

#include <algorithm>
#include <bitset>
#include <set>

namespace rondo {
namespace {

/// The mean number of notes that sound, while any does, if each rings on for `tail` seconds.
double notes_at_once(const Score& score, double tail) {
    std::vector<std::pair<double, int>> steps{{score.seconds + tail, 0}};
    for (const ScoreEvent& event : score.events) {
        if (event.kind == ScoreEvent::Kind::note_on) {
            steps.emplace_back(event.seconds, 1);
        } else if (event.kind == ScoreEvent::Kind::note_off) {
            steps.emplace_back(event.seconds + tail, -1);
        }
    }
    std::ranges::sort(steps);
    double note_seconds = 0;
    double busy_seconds = 0;
    int sounding = 0;
    for (std::size_t n = 0; n + 1 < steps.size(); ++n) {
        sounding = std::max(sounding + steps[n].second, 0);
        note_seconds += sounding * (steps[n + 1].first - steps[n].first);
        busy_seconds += std::min(sounding, 1) * (steps[n + 1].first - steps[n].first);
    }
    return busy_seconds > 0 ? note_seconds / busy_seconds : 1;
}

double channels_with_notes(const Score& score) {
    std::bitset<channel_count> used;
    for (const ScoreEvent& event : score.events) {
        if (event.kind == ScoreEvent::Kind::note_on) {
            used.set(event.channel % channel_count);
        }
    }
    return static_cast<double>(used.count());
}

/// `voicing` is null for what plays no notes.
std::unique_ptr<Voices> voices_of(Network network, const VoicingOptions* voicing,
                                  const CompileOptions& options) {
    if (options.engine == Engine::lazy) {
        return make_lazy_voices(std::move(network));
    }
    NativeOptions native{options.processor, options.is_fixed, options.threads};
    native.is_preset = options.is_preset;
    if (voicing == nullptr) {
        return make_native_voices(std::move(network), native);
    }
    const VoicingChoice choice = voicing->forced.over(voicing->written);
    const bool is_poly = choice.voicing.value_or(Voicing::poly) == Voicing::poly;
    if (options.score != nullptr) {
        const double guessed_tail = network.find(Op::gate) != nullptr ? 1 : 0;
        native.notes = notes_at_once(*options.score, guessed_tail);
        if (!is_poly) {
            native.notes = std::min(*native.notes, channels_with_notes(*options.score));
        }
        native.may_bend =
            choice.moves_pitch() ||
            std::ranges::any_of(options.score->events, [](const ScoreEvent& event) {
                return (event.kind == ScoreEvent::Kind::bend && event.value != 0) ||
                       (event.kind == ScoreEvent::Kind::voicing &&
                        event.controller == portamento_controller && event.value >= 0.5);
            });
    } else if (is_poly) {
        native.notes.reset();
    }
    return make_native_voices(std::move(network), native);
}

std::set<std::size_t> controllers_read_by(const PatchNetworks& patch) {
    std::set<std::size_t> numbers;
    const auto add_those_of = [&](const Network& network) {
        for (const NodeId id : network.nodes) {
            if (network[id].op == Op::controller) {
                numbers.insert(static_cast<std::size_t>(network[id].value));
            }
        }
    };
    add_those_of(patch.voice);
    if (patch.master) {
        add_those_of(*patch.master);
    }
    return numbers;
}

ControllerSet resting_throughout(const CompileOptions& options) {
    if (options.score == nullptr) {
        return options.unsent;
    }
    const Controllers rest = resting_controllers();
    ControllerSet moved;
    for (const ScoreEvent& event : options.score->events) {
        if (event.kind == ScoreEvent::Kind::note_pressure) {
            moved.set(pressure_controller);
        } else if (event.kind == ScoreEvent::Kind::controller && event.controller < moved.size() &&
                   event.value != rest.at(event.controller)) {
            moved.set(event.controller);
        }
    }
    return ~moved | options.unsent;
}

/// Narrows the range of each control that will not move to its one value.
void pin_controls(Network& network, const CompileOptions& options) {
    network.resting = resting_throughout(options);
    if (options.is_preset) {
        for (const KnobValue& setting : read_settings(network.knobs, options.knobs.settings)) {
            network.knobs[setting.knob].initial = setting.value;
        }
        for (Knob& knob : network.knobs) {
            knob.lowest = knob.highest = knob.initial;
        }
    }
    if (options.is_preset || (network.resting.any() && network.find(Op::controller) != nullptr)) {
        infer_ranges(network);
    }
}

CompiledPatch compile(PatchNetworks patch, const CompileOptions& options) {
    pin_controls(patch.voice, options);
    if (patch.master) {
        pin_controls(*patch.master, options);
    }
    CompiledPatch compiled;
    compiled.voicing = voicing_of_patch(patch, options.voicing);
    compiled.warnings = std::move(patch.warnings);
    compiled.presets = std::move(patch.presets);
    compiled.knobs = patch.voice.knobs;
    compiled.is_instrument = patch.is_instrument();
    compiled.reads_gate = patch.voice.find(Op::gate) != nullptr;
    compiled.reads_input = patch.voice.find(Op::input) != nullptr;
    const std::set<std::size_t> read = controllers_read_by(patch);
    compiled.reads_tempo = read.contains(bpm_controller) || read.contains(tempo_controller);
    compiled.reads_volume = read.contains(master_volume_controller);
    compiled.controllers.assign(read.begin(), read.lower_bound(bpm_controller));
    compiled.has_probe = patch.voice.find(Op::probe) != nullptr ||
                         (patch.master && patch.master->find(Op::probe) != nullptr);
    compiled.voice_channels = patch.voice.channels;
    compiled.channels = patch.master ? patch.master->channels : patch.voice.channels;
    compiled.voices = voices_of(std::move(patch.voice),
                                compiled.is_instrument ? &compiled.voicing : nullptr, options);
    if (patch.master) {
        compiled.master = voices_of(std::move(*patch.master), nullptr, options);
    }
    return compiled;
}

} // namespace

bool CompiledPatch::follows(const Score& score) const {
    const auto is_controller = [](const ScoreEvent& event) {
        return event.kind == ScoreEvent::Kind::controller;
    };
    return is_instrument || (reads_tempo && !score.tempo_map.empty()) ||
           (reads_volume && std::ranges::any_of(score.events, is_controller));
}

std::optional<CompiledPatch> CompiledPatch::copy() const {
    CompiledPatch other{knobs,
                        is_instrument,
                        reads_gate,
                        reads_input,
                        reads_tempo,
                        reads_volume,
                        voicing,
                        has_probe,
                        voice_channels,
                        channels,
                        controllers,
                        voices->copy(),
                        master ? master->copy() : nullptr,
                        warnings,
                        presets};
    return other.voices ? std::optional(std::move(other)) : std::nullopt;
}

void CompiledPatch::wait_for_ramps() const {
    voices->wait_for_ramps();
    if (master) {
        master->wait_for_ramps();
    }
}

CompiledPatch compile_patch(const Source& source, const CompileOptions& options) {
    const std::optional<Probe> probe =
        options.engine == Engine::native ? options.probe : std::nullopt;
    return compile(unfold_patch(source, options.rate, options.input_channels, probe, options.knobs,
                                options.sounds),
                   options);
}

} // namespace rondo
