#include "synth/patch_instance.hpp"

#include "signal/noise.hpp"

#include "synth/channels.hpp"

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t longest_master_block = 2048;
constexpr std::uint64_t master_ordinal = ~std::uint64_t{0};
constexpr std::size_t longest_pitch_step = 8; // frames
constexpr double glide_seconds = 0.02;

} // namespace

PatchInstance::PatchInstance(CompiledPatch patch, const SynthOptions& options)
    : knob_targets(patch.knobs.size()), patch_(std::move(patch)),
      voices_{patch_.voices.get(), !patch_.is_instrument, noise_seed(options.seed, 0)},
      master_{patch_.master.get(), patch_.master != nullptr,
              noise_seed(options.seed, master_ordinal)},
      pool_(*patch_.voices,
            {options.rate, patch_.reads_gate,
             patch_.is_instrument ? options.voice_limit : std::nullopt, options.seed}),
      keys_(pool_, patch_.voicing, options.rate),
      glides_(patch_.knobs, std::max<Frame>(frames_in(glide_seconds, options.rate), 1)) {
    for (std::size_t knob = 0; knob < patch_.knobs.size(); ++knob) {
        knob_targets[knob] = patch_.knobs[knob].initial;
    }
    sum_of_voices_.resize(patch_.master ? 2 * longest_master_block : 0);
    for (Stage* stage : stages()) {
        if (stage->is_free_running) {
            stage->engine->reserve(1);
        }
        if (stage->engine != nullptr && options.is_live) {
            stage->engine->guard();
        }
        start(*stage);
    }
}

void PatchInstance::start(Stage& stage) {
    if (stage.is_free_running) {
        stage.birth = pool_.now();
        stage.engine->start(
            0, {.noise_seed = stage.noise_seed,
                .controllers = pool_.clock().added_to(latest_controllers_, stage.birth)});
    }
    stage.is_silenced = false;
}

void PatchInstance::restart_silenced() {
    for (Stage* stage : stages()) {
        if (stage->is_silenced) {
            start(*stage);
        }
    }
}

void PatchInstance::play(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::controller && event.controller < bpm_controller) {
        const double value = latest_controllers_[event.controller] =
            std::clamp(event.value, 0.0, 1.0);
        for (const Stage* stage : stages()) {
            if (stage->is_free_running && !stage->is_silenced) {
                stage->engine->set_controller(0, event.controller, value);
            }
        }
    } else if (event.kind == ScoreEvent::Kind::note_on) {
        restart_silenced();
    }
    if (patch_.is_instrument || event.kind != ScoreEvent::Kind::note_on) {
        keys_.play(event);
    }
}

void PatchInstance::set_tempo(const Tempo& tempo) {
    BeatClock clock = pool_.clock();
    clock.set(tempo, pool_.now());
    set_clock(clock);
}

void PatchInstance::set_clock(const BeatClock& clock) {
    pool_.set_clock(clock);
    for (const Stage* stage : stages()) {
        if (stage->is_free_running && !stage->is_silenced) {
            clock.send(*stage->engine, 0, stage->birth);
        }
    }
}

void PatchInstance::set_knob(std::size_t knob, double value) {
    knob_targets[knob] = value;
    glides_.jump(knob, value);
    send_knob(knob, value);
}

void PatchInstance::glide_knob(std::size_t knob, double value) {
    if (is_silenced()) { // a glide would pass through the values that blew it up
        glides_.jump(knob, value);
        send_knob(knob, value);
        restart_silenced();
    }
    glides_.aim(knob, value);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the voices that it owns
void PatchInstance::send_knob(std::size_t knob, double value) {
    patch_.voices->set_knob(knob, value);
    if (patch_.master) {
        patch_.master->set_knob(knob, value);
    }
}

/// At each step every voice works out its coefficients again. So a few voices get a step each
/// sample, and many get fewer, which keeps that work to about a tenth of real time.
std::size_t PatchInstance::frames_between_steps() const {
    constexpr std::size_t nodes_a_frame = 256;
    constexpr std::size_t longest_step = 64;
    return std::clamp<std::size_t>((pool_.sounding() + 1) * patch_.nodes / nodes_a_frame, 1,
                                   longest_step);
}

bool PatchInstance::render(InputChannels input, OutputChannels output, std::size_t frames,
                           double* probe) {
    while (frames > 0) {
        keys_.return_to_held_keys();
        if (pool_.is_glide_due()) {
            pool_.step_glides(std::min(frames_between_steps(), longest_pitch_step));
        }
        std::size_t count = std::min<Frame>(frames, pool_.frames_to_next_check());
        count = patch_.master ? std::min(count, longest_master_block) : count;
        if (glides_.is_moving()) {
            count = std::min(count, frames_between_steps());
            glides_.advance(count,
                            [this](std::size_t knob, double value) { send_knob(knob, value); });
        }
        patch_.voices->probe_into(probe);
        if (patch_.master) {
            patch_.master->probe_into(probe);
            double* const left = sum_of_voices_.data();
            double* const right = left + longest_master_block;
            if (!render_stage(voices_, input, {left, right}, count) ||
                !render_stage(master_, {left, right}, output, count)) {
                return false;
            }
        } else if (!render_stage(voices_, input, output, count)) {
            return false;
        }
        pool_.advance(count);
        input = skip_frames(input, count);
        output = skip_frames(output, count);
        probe = probe != nullptr ? probe + count : nullptr;
        frames -= count;
    }
    return true;
}

bool PatchInstance::render_stage(Stage& stage, InputChannels input, OutputChannels output,
                                 std::size_t frames) {
    if (!stage.engine->render(input, output, frames)) {
        failed_stage_ = stage.engine;
        return false;
    }
    while (const std::optional<BlowUp> blow_up = stage.engine->take_blow_up()) {
        silenced_voice_ = {*blow_up, !stage.is_free_running};
        stage.is_silenced = stage.is_free_running;
        if (!stage.is_free_running) {
            pool_.stop(blow_up->voice);
        }
    }
    return true;
}

Fault PatchInstance::explain_fault() {
    if (failed_stage_ == nullptr) {
        throw std::logic_error("there is no failed render to explain");
    }
    return failed_stage_->explain_fault();
}

void PatchInstance::plan_migration(const PatchInstance& old) {
    is_edit_ = true;
    voices_.migrates = patch_.is_instrument == old.patch_.is_instrument &&
                       patch_.voices->plan_migration(*old.patch_.voices);
    master_.migrates =
        patch_.master && old.patch_.master && patch_.master->plan_migration(*old.patch_.master);
    for (std::size_t index = 0; index < patch_.knobs.size(); ++index) {
        const Knob& knob = patch_.knobs[index];
        const std::optional<std::size_t> before = knob_before_edit(old.patch_.knobs, knob);
        if (const std::optional<double> value =
                before
                    ? value_after_edit(old.patch_.knobs[*before], old.knob_targets[*before], knob)
                    : std::nullopt) {
            set_knob(index, *value);
        }
    }
}

void PatchInstance::migrate_from(const PatchInstance& old) {
    latest_controllers_ = old.latest_controllers_;
    for (const auto& [stage, before] :
         {std::pair(&voices_, &old.voices_), std::pair(&master_, &old.master_)}) {
        if (stage->migrates) {
            stage->engine->migrate_from(*before->engine);
            stage->birth = before->birth;
        }
        stage->is_silenced = !stage->migrates || before->is_silenced;
    }
    pool_.migrate_from(old.pool_, voices_.migrates);
    keys_.migrate_from(old.keys_);
    restart_silenced();
    if (!is_edit_ && !patch_.is_instrument) {
        BeatClock clock = pool_.clock();
        clock.rewind(pool_.now());
        set_clock(clock);
    }
}

} // namespace rondo
