#include "studio/sound/live_compiler.hpp"

#include "language/syntax/lexer.hpp"

#include <algorithm>
#include <thread>

namespace rondo {
namespace {

/// If the probe or the dragged number's knob does not compile, the plain text is tried without it.
CompiledPatch compile_as_asked(CompileRequest request) {
    if (has_only_comments(request.source)) {
        return compile_patch({request.source.name, "0"}, request.options);
    }
    if (request.variant || request.options.probe) {
        try {
            return compile_patch(
                {request.source.name, request.variant.value_or(request.source.text)},
                request.options);
        } catch (const ProgramError&) {
            request.options.probe.reset();
        }
    }
    return compile_patch(request.source, request.options);
}

bool is_effect(const CompiledPatch& patch, const Source& source) {
    const auto is_audition = [](const Token& token) { return token.spelling == "audition"; };
    return !patch.is_instrument &&
           (patch.reads_input || std::ranges::any_of(tokenize(source), is_audition));
}

} // namespace

bool has_only_comments(const Source& source) {
    return tokenize(source).size() == 1;
}

void LiveCompiler::submit(CompileRequest request, SynthRemote remote) {
    request.options.sounds = sounds_;
    worker_.submit([this, request = std::move(request), remote = std::move(remote),
                    number = ++asked_](const std::atomic<bool>& is_cancelled) mutable {
        const bool is_edit = document_heard_ == request.document;
        CompileOutcome outcome;
        try {
            CompiledPatch patch = compile_as_asked(request);
            outcome = {{},
                       patch.warnings,
                       patch.is_instrument,
                       patch.has_probe,
                       patch.presets,
                       patch.voicing.written};
            const bool is_opened = request.start == Start::unless_effect;
            const bool waits = is_opened && is_effect(patch, request.source);
            if (is_opened && !waits && mute_.is_on && !is_cancelled) {
                // The old patch must finish its crossfade before the mute is lifted.
                remote.replace(compile_patch({"silence", "0"}, request.options), Keep::held_notes);
                std::this_thread::sleep_for(std::chrono::milliseconds(100));
            }
            if (!is_cancelled && request.start != Start::as_before) {
                mute_.is_on = waits;
            } else if (is_cancelled && !is_edit) { // an effect might start unmuted
                return;
            }
            mute_.ends_with_a_note = patch.is_instrument;
            remote.replace(std::move(patch), is_edit ? Keep::state : Keep::held_notes);
            document_heard_ = request.document;
        } catch (const ProgramError& error) {
            outcome.errors = error.diagnostics();
        } catch (const std::exception& error) {
            outcome.errors = {{{}, error.what()}};
        }
        outcome.sound_files = sounds_->take_paths(!outcome.errors.empty());
        if (!outcome.errors.empty() && !is_edit) {
            remote.send({.kind = ScoreEvent::Kind::all_sound_off});
            remote.replace(compile_patch({"silence", "0"}, request.options), Keep::held_notes);
        }
        inbox_.post([this, number, outcome = std::move(outcome)] {
            answered_ = number;
            if (!is_busy()) {
                on_done_(outcome);
            }
        });
    });
}

} // namespace rondo
