#include "synth/compiled_patch.hpp"

#include "native/native_voices.hpp"
#include "signal/lazy_voices.hpp"
#include "signal/patch.hpp"

namespace rondo {
namespace {

std::unique_ptr<Voices> voices_of(Network network, bool is_polyphonic,
                                  const CompileOptions& options) {
    if (options.engine == Engine::lazy) {
        return make_lazy_voices(std::move(network));
    }
    return make_native_voices(
        std::move(network), {is_polyphonic, options.processor, options.is_fixed, options.threads});
}

CompiledPatch compile(Patch patch, const CompileOptions& options) {
    CompiledPatch compiled;
    compiled.warnings = patch.voice.program->unknown_names();
    compiled.knobs = patch.voice.knobs;
    compiled.is_instrument = patch.is_instrument();
    compiled.reads_gate = patch.voice.find(Op::gate) != nullptr;
    compiled.reads_input = patch.voice.find(Op::input) != nullptr;
    compiled.nodes = patch.voice.nodes.size();
    compiled.has_probe = patch.voice.find(Op::probe) != nullptr ||
                         (patch.master && patch.master->find(Op::probe) != nullptr);
    compiled.voice_channels = patch.voice.channels;
    compiled.channels = patch.master ? patch.master->channels : patch.voice.channels;
    compiled.voices = voices_of(std::move(patch.voice), compiled.is_instrument, options);
    if (patch.master) {
        compiled.master = voices_of(std::move(*patch.master), false, options);
    }
    return compiled;
}

} // namespace

CompiledPatch compile_patch(Source source, const CompileOptions& options) {
    const std::optional<Probe> probe =
        options.engine == Engine::native ? options.probe : std::nullopt;
    return compile(unfold_patch(std::move(source), options.rate, options.input_channels, probe),
                   options);
}

} // namespace rondo
