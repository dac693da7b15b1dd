#include "synth/synth.hpp"

#include "synth/channels.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t longest_master_block = 2048;
constexpr std::uint64_t master_ordinal = ~std::uint64_t{0};

/// The SplitMix64 step: every bit of the result depends on every bit of `bits`.
std::uint64_t mix(std::uint64_t bits) {
    bits += 0x9E3779B97F4A7C15U;
    bits = (bits ^ (bits >> 30U)) * 0xBF58476D1CE4E5B9U;
    bits = (bits ^ (bits >> 27U)) * 0x94D049BB133111EBU;
    return bits ^ (bits >> 31U);
}

/// The seed is mixed first, or the second note of seed 0 would be the first note of seed 1.
std::uint64_t noise_seed(std::uint64_t seed, std::uint64_t ordinal) {
    return mix(mix(seed) + ordinal);
}

void run_freely(Voices& voices, std::uint64_t seed) {
    voices.reserve(1);
    voices.start(0, {.noise_seed = seed});
}

[[noreturn]] void refuse_unknown_knob(std::string_view name, const std::vector<Knob>& knobs) {
    std::vector<std::string> names;
    names.reserve(knobs.size());
    for (const Knob& knob : knobs) {
        names.push_back(knob.name);
    }
    std::string hint = fmt::format("its knobs are {}", fmt::join(names, ", "));
    if (names.empty()) {
        hint = "it has none; `param \"name\" default lo hi` makes one";
    } else if (const auto nearest = nearest_name(name, names)) {
        hint = fmt::format("did you mean `{}`?", *nearest);
    }
    throw ProgramError(Diagnostic{{}, fmt::format("the patch has no knob `{}`", name), hint});
}

} // namespace

Synth::Synth(CompiledPatch patch, const SynthOptions& options)
    : patch_(std::move(patch)), rate_(options.rate), seed_(options.seed),
      pool_(*patch_.voices, rate_, patch_.reads_gate,
            patch_.is_instrument ? options.voice_limit : std::nullopt) {
    if (!patch_.is_instrument) {
        run_freely(*patch_.voices, noise_seed(seed_, 0));
    }
    if (patch_.master) {
        sum_of_voices_.resize(2 * longest_master_block);
        run_freely(*patch_.master, noise_seed(seed_, master_ordinal));
    }
}

void Synth::note_on(NoteId note, double freq, double velocity) {
    if (patch_.is_instrument) {
        pool_.start(note, {freq, velocity, noise_seed(seed_, notes_played_++)});
    }
}

void Synth::note_off(NoteId note) {
    pool_.release(note);
}

void Synth::all_notes_off() {
    pool_.release_all();
}

void Synth::set_knob(std::string_view name, double value) {
    const auto knob = std::ranges::find(patch_.knobs, name, &Knob::name);
    if (knob == patch_.knobs.end()) {
        refuse_unknown_knob(name, patch_.knobs);
    }
    if (!(value >= knob->lowest && value <= knob->highest)) {
        throw ProgramError(Diagnostic{{},
                                      fmt::format("the knob `{}` goes from {} to {}, so it cannot "
                                                  "be {}",
                                                  name, knob->lowest, knob->highest, value)});
    }
    const auto index = static_cast<std::size_t>(knob - patch_.knobs.begin());
    patch_.voices->set_knob(index, value);
    if (patch_.master) {
        patch_.master->set_knob(index, value);
    }
}

bool Synth::render(InputChannels input, OutputChannels output, std::size_t frames) {
    while (frames > 0) {
        std::size_t count = std::min<Frame>(frames, pool_.frames_to_next_check());
        if (patch_.master) {
            count = std::min(count, longest_master_block);
            double* const left = sum_of_voices_.data();
            double* const right = left + longest_master_block;
            if (!render_stage(*patch_.voices, input, {left, right}, count) ||
                !render_stage(*patch_.master, {left, right}, output, count)) {
                return false;
            }
        } else if (!render_stage(*patch_.voices, input, output, count)) {
            return false;
        }
        pool_.advance(count);
        input = skip_frames(input, count);
        output = skip_frames(output, count);
        frames -= count;
    }
    return true;
}

bool Synth::render_stage(Voices& stage, InputChannels input, OutputChannels output,
                         std::size_t frames) {
    if (stage.render(input, output, frames)) {
        return true;
    }
    failed_stage_ = &stage;
    return false;
}

ProgramError Synth::fault() {
    if (failed_stage_ == nullptr) {
        throw std::logic_error("Synth::fault was called with no failed render to explain");
    }
    Fault fault = failed_stage_->explain_fault();
    const Frame frame = pool_.now() + fault.frame;
    fault.cause.message =
        fmt::format("at {:.3f} s (sample {}), {}", static_cast<double>(frame) / rate_, frame,
                    fault.cause.message);
    return ProgramError(std::move(fault.cause));
}

std::size_t Synth::sounding_notes() const {
    return pool_.sounding();
}

Frame Synth::memory_frames() const {
    return (patch_.is_instrument ? 0 : patch_.voices->memory_frames(0)) +
           (patch_.master ? patch_.master->memory_frames(0) : 0);
}

} // namespace rondo
