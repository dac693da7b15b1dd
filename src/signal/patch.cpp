#include "signal/patch.hpp"

#include "language/signal_primitives.hpp"
#include "signal/sharing.hpp"

namespace rondo {
namespace {

struct SignalProgram {
    SignalProgram(Source source, double rate)
        : setting{rate}, program(std::move(source), signal_primitives(setting)) {}

    SignalSetting setting;
    Program program;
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

bool attach_probe(Network& network, NodeId probed) {
    Network wider = network;
    wider.root =
        network.program->graph().add(Op::probe, {network.root, probed}, network[probed].origin);
    unfold(wider);
    wider.channels = network.channels;
    if (sources_of(wider) != sources_of(network)) {
        return false;
    }
    network = std::move(wider);
    return true;
}

} // namespace

bool Patch::is_instrument() const {
    return find_note(voice) != nullptr;
}

Patch unfold_patch(Source source, double rate, int input_channels,
                   const std::optional<Probe>& probe) {
    const auto owner = std::make_shared<SignalProgram>(std::move(source), rate);
    const std::shared_ptr<Program> program(owner, &owner->program);
    owner->setting.audition = input_channels == 0 ? program->find("audition") : nullptr;

    Patch patch{{program, program->result(), rate, input_channels}, {}};
    unfold(patch.voice);
    share_equal_streams(patch.voice);
    if (program->find("master") != nullptr) {
        program->graph().start_afresh();
        const int channels = patch.voice.channels;
        Network& master = patch.master.emplace(
            Network{program, program->apply("master", Op::bus, channels == 2), rate, channels});
        unfold(master);
        check_master(master);
        share_equal_streams(master);
        if (!patch.voice.endless_at) {
            unfold(patch.voice); // nodes that both use may have been given other operands
        }
    }
    if (const std::optional<NodeId> node = probe ? program->stream_at(*probe) : std::nullopt) {
        if (!attach_probe(patch.voice, *node) && patch.master) {
            attach_probe(*patch.master, *node);
        }
    }
    if (patch.master) {
        patch.master->knobs = owner->setting.knobs;
        analyse(*patch.master);
    }
    patch.voice.knobs = owner->setting.knobs;
    analyse(patch.voice);
    return patch;
}

} // namespace rondo
