#include "signal/patch.hpp"

#include "language/evaluation/signal_primitives.hpp"
#include "series/terms_primitive.hpp"
#include "signal/knobs/patch_knobs.hpp"
#include "signal/layers.hpp"
#include "signal/polyphase.hpp"
#include "signal/tables/table_primitives.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

struct SignalProgram {
    SignalProgram(Source source, double rate, std::shared_ptr<SoundFiles> files)
        : setting{rate}, sounds(std::move(files)), tabulator(&program, rate),
          program(std::move(source), primitives()) {}

    std::vector<Primitive> primitives() {
        std::vector<Primitive> all = signal_primitives(setting);
        std::ranges::move(series::terms_primitives(), std::back_inserter(all));
        std::ranges::move(table_primitives(tabulator, *sounds), std::back_inserter(all));
        return all;
    }

    void unfold_at_one_rate(Network& network) {
        unfold(network);
        polyphase.expand(network);
    }

    SignalSetting setting;
    std::shared_ptr<SoundFiles> sounds;
    Tabulator tabulator;
    Program program;
    Polyphase polyphase;
};

const Node* find_note(const Network& network) {
    for (const Op op : {Op::freq, Op::velocity, Op::gate}) {
        if (const Node* node = network.find(op)) {
            return node;
        }
    }
    return nullptr;
}

void check_master(const Network& master) {
    if (const Node* note = find_note(master)) {
        fail(note->origin.span,
             "`master` runs once for all the notes, so it cannot read one of them",
             "move what depends on `freq`, `vel` or `gate` into the result");
    }
    if (const Node* input = master.find(Op::input)) {
        fail(input->origin.span, "`master` reads only its argument, the sum of the notes",
             "use `input` in the result instead");
    }
}

/// What a network takes from outside decides when it runs, and for how long.
auto sources_of(const Network& network) {
    return std::tuple(find_note(network) != nullptr, network.find(Op::gate) != nullptr,
                      network.find(Op::bus) != nullptr, network.find(Op::input) != nullptr,
                      network.endless_at.has_value());
}

bool attach_probe(SignalProgram& owner, Network& network, NodeId probed) {
    Network wider = network;
    wider.root =
        network.program->graph().add(Op::probe, {network.root, probed}, network[probed].origin);
    owner.unfold_at_one_rate(wider);
    wider.channels = network.channels;
    if (sources_of(wider) != sources_of(network)) {
        return false;
    }
    network = std::move(wider);
    return true;
}

PatchNetworks unfold_whole(const std::shared_ptr<SignalProgram>& owner, int input_channels) {
    const std::shared_ptr<Program> program(owner, &owner->program);
    const double rate = owner->setting.rate;
    owner->setting.input_channels = input_channels;
    owner->setting.audition = input_channels == 0 ? program->find("audition") : nullptr;

    PatchNetworks patch{{program, program->result(), rate, input_channels}, {}};
    owner->unfold_at_one_rate(patch.voice);
    patch.warnings = find_ungated_layers(patch.voice);
    share_equal_streams(patch.voice);
    if (program->find("master") != nullptr) {
        program->graph().start_afresh();
        const int channels = patch.voice.channels;
        Network& master = patch.master.emplace(
            Network{program, program->apply("master", Op::bus, channels == 2), rate, channels});
        owner->unfold_at_one_rate(master);
        check_master(master);
        share_equal_streams(master);
        if (!patch.voice.endless_at) {
            unfold(patch.voice); // nodes that both use may have been given other operands
        }
    }
    // Before a probe reads anything as a stream.
    std::ranges::move(program->warnings(), std::back_inserter(patch.warnings));
    return patch;
}

/// The mistake behind a warning may have closed the loop, as in `l = zipWith f [2, 3] (0.5*l)`.
void infer_ranges_with_remarks(Network& network, const std::vector<Diagnostic>& warnings) {
    try {
        infer_ranges(network);
    } catch (const ProgramError& error) {
        Diagnostic loop = error.diagnostics().front();
        const auto cause = std::ranges::find_if(warnings, [&](const Diagnostic& warning) {
            const auto is_beside = [&](const Place& place) {
                return place.file == warning.place.file && place.line == warning.place.line;
            };
            return is_beside(loop.place) ||
                   std::ranges::any_of(loop.remarks, is_beside, &Remark::place);
        });
        if (cause != warnings.end()) {
            loop.remarks.push_back({cause->place, cause->message});
            loop.hint = fmt::format("{}. Otherwise, {}", cause->hint, loop.hint);
        }
        throw ProgramError(std::move(loop));
    }
}

/// Knobs that files declare alike are made one as they turn up. If some prove to be two after all,
/// the program is unfolded again.
template <class Unfold>
PatchNetworks unfold_with_knobs(const Source& source, double rate, const KnobRequest& request,
                                std::shared_ptr<SoundFiles> sounds, Unfold unfold_program) {
    sounds = sounds ? sounds : std::make_shared<SoundFiles>();
    for (std::set<std::string> apart;;) {
        const auto owner = std::make_shared<SignalProgram>(source, rate, sounds);
        owner->setting.knobs.apart = apart;
        PatchNetworks patch = unfold_program(owner);
        PatchKnobs knobs(owner->program, owner->setting.knobs, request);
        if (std::set<std::string> more = knobs.to_keep_apart(); !more.empty()) {
            apart.merge(more);
            continue;
        }
        knobs.settle();
        std::ranges::move(knobs.warnings, std::back_inserter(patch.warnings));
        patch.presets = std::move(knobs.presets);
        if (patch.master) {
            patch.master->knobs = knobs.knobs;
            infer_ranges_with_remarks(*patch.master, patch.warnings);
        }
        patch.voice.knobs = std::move(knobs.knobs);
        infer_ranges_with_remarks(patch.voice, patch.warnings);
        return patch;
    }
}

NodeId find_part(Program& program, const Probe& probe) {
    if (const std::optional<NodeId> node = program.stream_at(probe)) {
        return *node;
    }
    if (probe.names.size() == 1 && program.find(probe.names.front()) != nullptr) {
        return program.apply(probe.names.front(), Op::input, false);
    }
    const std::string name = fmt::format("{}", fmt::join(probe.names, "."));
    const std::optional<std::string> nearest = nearest_name(name, program.own_names());
    throw ProgramError(
        Diagnostic{{},
                   name.empty() ? "that is not a stream which the patch computes"
                                : fmt::format("the patch has no stream called `{}`", name),
                   nearest ? fmt::format("did you mean `{}`?", *nearest)
                           : "an equation `y` under the `where` of `f` is called `f.y`"});
}

} // namespace

bool PatchNetworks::is_instrument() const {
    return find_note(voice) != nullptr;
}

PatchNetworks unfold_patch(const Source& source, double rate, int input_channels,
                           const std::optional<Probe>& probe, const KnobRequest& knobs,
                           const std::shared_ptr<SoundFiles>& sounds) {
    return unfold_with_knobs(source, rate, knobs, sounds, [&](const auto& owner) {
        PatchNetworks patch = unfold_whole(owner, input_channels);
        if (const std::optional<NodeId> node =
                probe ? owner->program.stream_at(*probe) : std::nullopt) {
            if (!attach_probe(*owner, patch.voice, *node) && patch.master) {
                attach_probe(*owner, *patch.master, *node);
            }
        }
        return patch;
    });
}

PatchNetworks unfold_part(const Source& source, double rate, const Probe& probe,
                          const KnobRequest& knobs) {
    return unfold_with_knobs(source, rate, knobs, nullptr, [&](const auto& owner) {
        PatchNetworks patch = unfold_whole(owner, 1);
        Network part{patch.voice.program, find_part(owner->program, probe), rate, 1};
        owner->unfold_at_one_rate(part);
        if (part.find(Op::bus) != nullptr) {
            part.input_channels = patch.voice.channels;
            patch.master = std::move(part);
        } else {
            patch = {std::move(part), {}, std::move(patch.warnings)};
        }
        return patch;
    });
}

} // namespace rondo
