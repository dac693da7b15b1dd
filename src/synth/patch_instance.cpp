#include "synth/patch_instance.hpp"

#include "signal/noise.hpp"

#include "synth/channels.hpp"

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t longest_master_block = 2048;
constexpr std::uint64_t master_ordinal = ~std::uint64_t{0};

} // namespace

std::vector<PatchInstance::Stage> PatchInstance::stages_of(const CompiledPatch& patch,
                                                           const SynthOptions& options) {
    std::vector<Stage> stages;
    const auto add = [&](Voices& engine, bool is_free_running, std::uint64_t ordinal) {
        stages.push_back({&engine,
                          ControlGlides(engine, options.rate, patch.knobs, patch.controllers),
                          is_free_running, noise_seed(options.seed, ordinal)});
    };
    add(*patch.voices, !patch.is_instrument, 0);
    if (patch.master) {
        add(*patch.master, true, master_ordinal);
    }
    return stages;
}

PatchInstance::PatchInstance(CompiledPatch patch, const SynthOptions& options)
    : knob_targets(patch.knobs.size()), patch_(std::move(patch)),
      stages_(stages_of(patch_, options)),
      pool_(*patch_.voices, stages_.front().glides,
            {options.rate, patch_.reads_gate,
             patch_.is_instrument ? options.voice_limit : std::nullopt, options.seed}),
      keys_(pool_, patch_.voicing, options.rate) {
    for (std::size_t knob = 0; knob < patch_.knobs.size(); ++knob) {
        knob_targets[knob] = patch_.knobs[knob].initial;
    }
    sum_of_voices_.resize(patch_.master ? 2 * longest_master_block : 0);
    for (Stage& stage : stages_) {
        if (stage.is_free_running) {
            stage.engine->reserve(1);
            stage.glides.reserve(1);
        }
        if (options.is_live) {
            stage.engine->guard();
            stage.engine->compile_ramps();
        }
        start(stage);
    }
    if (options.waits_for_ramps) {
        patch_.wait_for_ramps();
    }
}

void PatchInstance::start(Stage& stage) {
    if (stage.is_free_running) {
        stage.birth = pool_.now();
        stage.glides.start(
            0,
            {.noise_seed = stage.noise_seed,
             .controllers = pool_.clock().added_to(latest_controllers_, stage.birth)},
            {NoteStart().freq}, 1, stage.birth);
    }
    stage.is_silenced = false;
}

void PatchInstance::restart_silenced() {
    for (Stage& stage : stages_) {
        if (stage.is_silenced) {
            start(stage);
        }
    }
}

void PatchInstance::play(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::controller && event.controller < bpm_controller) {
        const double value = latest_controllers_[event.controller] =
            std::clamp(event.value, 0.0, 1.0);
        for (Stage& stage : stages_) {
            if (stage.is_free_running && !stage.is_silenced) {
                stage.glides.glide_controller(0, event.controller, value, pool_.now());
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
    for (const Stage& stage : stages_) {
        if (stage.is_free_running && !stage.is_silenced) {
            clock.send(*stage.engine, 0, stage.birth);
        }
    }
}

void PatchInstance::set_knob(std::size_t knob, double value) {
    knob_targets[knob] = value;
    for (Stage& stage : stages_) {
        stage.glides.set_knob(knob, value);
    }
}

void PatchInstance::glide_knob(std::size_t knob, double value) {
    for (Stage& stage : stages_) {
        // After a blow-up, a glide would pass through the values that caused it.
        is_silenced() ? stage.glides.set_knob(knob, value)
                      : stage.glides.glide_knob(knob, value, pool_.now());
    }
    restart_silenced();
}

bool PatchInstance::render(InputChannels input, OutputChannels output, std::size_t frames,
                           double* probe) {
    while (frames > 0) {
        keys_.return_to_held_keys();
        std::size_t count = std::min<Frame>(frames, pool_.frames_to_next_check());
        count = patch_.master ? std::min(count, longest_master_block) : count;
        for (Stage& stage : stages_) {
            count = std::min<Frame>(count, stage.glides.step(pool_.now()));
        }
        patch_.voices->probe_into(probe);
        if (patch_.master) {
            patch_.master->probe_into(probe);
            double* const left = sum_of_voices_.data();
            double* const right = left + longest_master_block;
            if (!render_stage(stages_.front(), input, {left, right}, count) ||
                !render_stage(stages_.back(), {left, right}, output, count)) {
                return false;
            }
        } else if (!render_stage(stages_.front(), input, output, count)) {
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
        stage.is_free_running ? stage.glides.stop(0) : pool_.stop(blow_up->voice);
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
    stages_.front().migrates = patch_.is_instrument == old.patch_.is_instrument &&
                               patch_.voices->plan_migration(*old.patch_.voices);
    if (patch_.master && old.patch_.master) {
        stages_.back().migrates = patch_.master->plan_migration(*old.patch_.master);
    }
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
    for (std::size_t n = 0; n < stages_.size(); ++n) {
        Stage& stage = stages_[n];
        stage.is_silenced = !stage.migrates || old.stages_[n].is_silenced;
        if (stage.migrates) {
            stage.engine->migrate_from(*old.stages_[n].engine);
            stage.birth = old.stages_[n].birth;
        }
        if (stage.is_free_running && !stage.is_silenced) {
            stage.glides.migrate_from(old.stages_[n].glides, 0, old.pool_.now());
        }
    }
    pool_.migrate_from(old.pool_, stages_.front().migrates);
    keys_.migrate_from(old.keys_);
    restart_silenced();
    if (!is_edit_ && !patch_.is_instrument) {
        BeatClock clock = pool_.clock();
        clock.rewind(pool_.now());
        set_clock(clock);
    }
}

} // namespace rondo
