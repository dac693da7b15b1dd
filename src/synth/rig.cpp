#include "synth/rig.hpp"

#include "synth/channels.hpp"

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t longest_master_block = 2048;
constexpr std::uint64_t master_ordinal = ~std::uint64_t{0};
constexpr double glide_seconds = 0.02;

} // namespace

Rig::Rig(CompiledPatch patch, const SynthOptions& options)
    : knob_targets(patch.knobs.size()), patch_(std::move(patch)), seed_(options.seed),
      pool_(*patch_.voices,
            {options.rate, patch_.reads_gate,
             patch_.is_instrument ? options.voice_limit : std::nullopt, options.seed}),
      glides_(patch_.knobs, std::max<Frame>(frames_in(glide_seconds, options.rate), 1)) {
    for (std::size_t knob = 0; knob < patch_.knobs.size(); ++knob) {
        knob_targets[knob] = patch_.knobs[knob].initial;
    }
    if (!patch_.is_instrument) {
        patch_.voices->reserve(1);
    }
    if (patch_.master) {
        sum_of_voices_.resize(2 * longest_master_block);
        patch_.master->reserve(1);
    }
    for (Voices* stage : {patch_.voices.get(), patch_.master.get()}) {
        if (stage != nullptr && options.is_live) {
            stage->guard();
        }
    }
    start_free_parts(true, true);
}

void Rig::start_free_parts(bool voice, bool master) {
    if (voice && !patch_.is_instrument) {
        patch_.voices->start(
            0, {.noise_seed = noise_seed(seed_, 0), .controllers = latest_controllers_});
    }
    if (master && patch_.master) {
        patch_.master->start(0, {.noise_seed = noise_seed(seed_, master_ordinal),
                                 .controllers = latest_controllers_});
    }
    is_free_voice_silenced_ = is_master_silenced_ = false;
}

void Rig::play(const ScoreEvent& event) {
    if (event.kind == ScoreEvent::Kind::controller) {
        set_free_controller(event.controller, std::clamp(event.value, 0.0, 1.0));
    } else if (event.kind == ScoreEvent::Kind::note_on) {
        revive();
    }
    if (patch_.is_instrument || event.kind != ScoreEvent::Kind::note_on) {
        pool_.play(event);
    }
}

void Rig::set_free_controller(std::size_t number, double value) {
    if (number >= latest_controllers_.size()) {
        return;
    }
    latest_controllers_[number] = value;
    if (!patch_.is_instrument && !is_free_voice_silenced_) {
        patch_.voices->set_controller(0, number, value);
    }
    if (patch_.master && !is_master_silenced_) {
        patch_.master->set_controller(0, number, value);
    }
}

void Rig::set_knob(std::size_t knob, double value) {
    knob_targets[knob] = value;
    glides_.jump(knob, value);
    send_knob(knob, value);
}

void Rig::glide_knob(std::size_t knob, double value) {
    if (is_silenced()) { // on the way there it might blow up again
        glides_.jump(knob, value);
        send_knob(knob, value);
        revive();
    }
    glides_.aim(knob, value);
}

// NOLINTNEXTLINE(readability-make-member-function-const): it changes the voices that it owns
void Rig::send_knob(std::size_t knob, double value) {
    patch_.voices->set_knob(knob, value);
    if (patch_.master) {
        patch_.master->set_knob(knob, value);
    }
}

/// At each step every voice works out its coefficients again. So a few voices get a step each
/// sample, and many get fewer, which keeps that work to about a tenth of real time.
std::size_t Rig::frames_between_knob_steps() const {
    constexpr std::size_t nodes_a_frame = 256;
    constexpr std::size_t longest_step = 64;
    return std::clamp<std::size_t>((pool_.sounding() + 1) * patch_.nodes / nodes_a_frame, 1,
                                   longest_step);
}

bool Rig::render(InputChannels input, OutputChannels output, std::size_t frames, double* probe) {
    while (frames > 0) {
        std::size_t count = std::min<Frame>(frames, pool_.frames_to_next_check());
        count = patch_.master ? std::min(count, longest_master_block) : count;
        if (glides_.is_moving()) {
            count = std::min(count, frames_between_knob_steps());
            glides_.advance(count,
                            [this](std::size_t knob, double value) { send_knob(knob, value); });
        }
        patch_.voices->probe_into(probe);
        if (patch_.master) {
            patch_.master->probe_into(probe);
            double* const left = sum_of_voices_.data();
            double* const right = left + longest_master_block;
            if (!render_stage(*patch_.voices, input, {left, right}, count) ||
                !render_stage(*patch_.master, {left, right}, output, count)) {
                return false;
            }
        } else if (!render_stage(*patch_.voices, input, output, count)) {
            return false;
        }
        note_casualties();
        pool_.advance(count);
        input = skip_frames(input, count);
        output = skip_frames(output, count);
        probe = probe != nullptr ? probe + count : nullptr;
        frames -= count;
    }
    return true;
}

bool Rig::render_stage(Voices& stage, InputChannels input, OutputChannels output,
                       std::size_t frames) {
    if (stage.render(input, output, frames)) {
        return true;
    }
    failed_stage_ = &stage;
    return false;
}

void Rig::note_casualties() {
    while (const std::optional<BlowUp> blow_up = patch_.voices->take_blow_up()) {
        casualty_ = {*blow_up, patch_.is_instrument};
        if (patch_.is_instrument) {
            pool_.stop(blow_up->voice);
        } else {
            is_free_voice_silenced_ = true;
        }
    }
    if (const std::optional<BlowUp> blow_up =
            patch_.master ? patch_.master->take_blow_up() : std::nullopt) {
        casualty_ = {*blow_up, false};
        is_master_silenced_ = true;
    }
}

Fault Rig::explain_fault() {
    if (failed_stage_ == nullptr) {
        throw std::logic_error("there is no failed render to explain");
    }
    return failed_stage_->explain_fault();
}

void Rig::prepare_takeover(const Rig& old) {
    carries_voices_ = patch_.is_instrument == old.patch_.is_instrument &&
                      patch_.voices->plan_migration(*old.patch_.voices);
    carries_master_ =
        patch_.master && old.patch_.master && patch_.master->plan_migration(*old.patch_.master);
    for (std::size_t index = 0; index < patch_.knobs.size(); ++index) {
        const Knob& knob = patch_.knobs[index];
        const auto before = std::ranges::find(old.patch_.knobs, knob.name, &Knob::name);
        if (before != old.patch_.knobs.end() && before->initial == knob.initial) {
            const double value =
                old.knob_targets[static_cast<std::size_t>(before - old.patch_.knobs.begin())];
            set_knob(index, std::clamp(value, knob.lowest, knob.highest));
        }
    }
}

void Rig::take_over(const Rig& old) {
    latest_controllers_ = old.latest_controllers_;
    if (carries_voices_) {
        patch_.voices->migrate_from(*old.patch_.voices);
    }
    if (carries_master_) {
        patch_.master->migrate_from(*old.patch_.master);
    }
    pool_.take_over(old.pool_, carries_voices_);
    start_free_parts(!carries_voices_ || old.is_free_voice_silenced_,
                     !carries_master_ || old.is_master_silenced_);
}

} // namespace rondo
