#include "native/runtime/native_voices.hpp"

#include "native/runtime/fault_tracer.hpp"
#include "native/runtime/group_renderer.hpp"
#include "signal/denormals.hpp"
#include "signal/fade.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bitset>
#include <utility>

namespace rondo::native {
namespace {

constexpr std::size_t most_voice_bytes = std::size_t{2} << 30U; // of all voices together

class NativeVoices final : public Voices {
public:
    NativeVoices(Executable executable, Network network, const NativeOptions& options)
        : network_(std::move(network)), renderer_(std::move(executable), options) {
        for (const Unit& unit : plan_.circuit.units) {
            if (unit.kind == Kind::controller) {
                reads_controller_.set(static_cast<std::size_t>(unit.value));
            } else if (unit.kind == Kind::knob) {
                reads_knob_[static_cast<std::size_t>(unit.value)] = true;
            }
        }
    }

    [[nodiscard]] std::unique_ptr<Voices> copy() const override {
        return std::make_unique<NativeVoices>(renderer_.code(), network_, renderer_.options());
    }

    void reserve(std::size_t count) override {
        const std::size_t bytes_each = sizeof(double) * (plan_.line_doubles + plan_.circuit.size());
        if (count * bytes_each > most_voice_bytes) {
            fail(network_[network_.root].origin.span,
                 fmt::format("room for {} voices of {:.1f} MiB each is over the limit of {} GiB",
                             count, static_cast<double>(bytes_each) / (1U << 20U),
                             most_voice_bytes >> 30U),
                 "shorten the delay lines, move them to `master`, or use fewer --voices");
        }
        blow_ups_.reserve(count);
        for (; reserved_ < count; ++reserved_) {
            if (reserved_ == groups_.size() * lanes_) {
                renderer_.add_group(groups_);
            }
            renderer_.allocate(mark_dirty(reserved_));
        }
    }

    void start(std::size_t index, const NoteStart& note) override {
        Voice& voice = mark_dirty(index);
        voice.state = Voice::State::starting;
        voice.is_fading = false;
        voice.inputs = {.velocity = std::clamp(note.velocity, 0.0, 1.0),
                        .noise_seed = note.noise_seed,
                        .knobs = knobs_,
                        .controllers = note.controllers};
        set_freq(index, note.freq);
        set_fade(index, {});
        slot(FixedSlot::energy, index) = 0;
    }

    void set_freq(std::size_t index, double freq) override {
        const Range range = range_of_freq(network_.rate);
        mark_dirty(index).inputs.freq = std::clamp(freq, range.lowest, range.highest);
    }

    void set_controller(std::size_t index, std::size_t number, double value) override {
        Voice& voice = reads_controller_[number] ? mark_dirty(index)
                                                 : groups_[index / lanes_].voices[index % lanes_];
        voice.inputs.controllers.at(number) = value;
    }

    void release(std::size_t index) override {
        mark_dirty(index).inputs.gate = 0;
        slot(FixedSlot::energy, index) = 0;
    }

    void fade(std::size_t index, std::size_t frames) override {
        const double step = slot(FixedSlot::fade_step, index);
        Fade fade{slot(FixedSlot::fade_end, index) - static_cast<double>(clock_) * step,
                  slot(FixedSlot::fade_scale, index), step};
        fade.begin(frames);
        set_fade(index, fade);
        mark_dirty(index).is_fading = true;
    }

    void stop(std::size_t index) override {
        mark_dirty(index).state = Voice::State::silent;
        set_fade(index, {.scale = 0});
    }

    void set_knob(std::size_t knob, double value) override {
        knobs_[knob] = value;
        for (VoiceGroup& group : std::span(groups_).first(reads_knob_[knob] ? groups_in_use_ : 0)) {
            for (Voice& voice : group.voices) {
                if (voice.state != Voice::State::silent) {
                    group.is_dirty = voice.is_dirty = true;
                }
            }
        }
    }

    void ramp(std::span<const ControlTarget> targets, std::size_t frames) override {
        targets_ = targets;
        ramp_frames_ = frames;
    }

    void compile_ramps() override { renderer_.compile_ramps(); }
    void wait_for_ramps() override { renderer_.wait_for_ramps(); }
    bool cancel_ramps() override { return renderer_.cancel_ramps(); }
    [[nodiscard]] bool can_ramp() const override { return renderer_.can_ramp(); }

    bool render(InputChannels input, OutputChannels output, std::size_t frames) override {
        const FlushDenormals flush;
        const auto channels = static_cast<std::size_t>(network_.channels);
        double* const probe = std::exchange(probe_, nullptr);
        const std::size_t grid = plan_.grid();
        failure_.reset();
        for (std::size_t done = 0; done < frames;) {
            const std::size_t count = std::min(frames - done, grid - (clock_ & (grid - 1)));
            take_input(input, done, count);
            run_block(count);
            // Guarding each voice is slow, so that waits until the mix shows that one may be loud.
            if (!drain(output, probe, done, count) && is_guarded_) {
                renderer_.run_again_guarded();
                stop_blown_voices(count);
                drain(output, probe, done, count);
            }
            clock_ += count;
            done += count;
            if (failure_) {
                // Running on would lose the state that `explain_fault` reads.
                for (std::size_t channel = 0; channel < channels; ++channel) {
                    std::fill(output.at(channel) + done, output.at(channel) + frames, 0.0);
                }
                return false;
            }
        }
        return true;
    }

    Fault explain_fault() override {
        const FlushDenormals flush;
        const Failure failure = failure_.value_or(Failure{});
        std::optional<TracedFault> first;
        for (std::size_t index = 0; index < reserved_; ++index) {
            const VoiceGroup& group = groups_[index / lanes_];
            if (group.voices[index % lanes_].state == Voice::State::sounding) {
                const std::optional<TracedFault> found = tracer_.trace(
                    group, index % lanes_,
                    {input_, failure.clock, first ? first->frame : failure.block_length},
                    std::numeric_limits<double>::max());
                first = found ? found : first;
            }
        }
        // If no voice is at fault, it was their sum that overflowed.
        return {failure.frame,
                describe_blow_up(network_[first ? first->node : network_.root], failure.value)};
    }

    void probe_into(double* samples) override { probe_ = samples; }
    void guard() override { is_guarded_ = true; }

    std::optional<BlowUp> take_blow_up() override { return take_last(blow_ups_); }

    bool plan_migration(const Voices& other) override {
        const auto* old = dynamic_cast<const NativeVoices*>(&other);
        migration_ = old != nullptr ? match_state({old->plan_.circuit, old->network_.knobs},
                                                  {plan_.circuit, network_.knobs})
                                    : std::nullopt;
        return migration_.has_value();
    }

    void migrate_from(const Voices& other) override {
        const FlushDenormals flush;
        const auto& old = static_cast<const NativeVoices&>(other);
        clock_ = old.clock_;
        for (std::size_t index = 0; index < std::min(reserved_, old.reserved_); ++index) {
            const VoiceGroup& old_group = old.groups_[index / old.lanes_];
            const std::size_t old_lane = index % old.lanes_;
            const Voice& old_voice = old_group.voices[old_lane];
            Voice& voice = mark_dirty(index);
            voice.state = old_voice.state;
            voice.is_fading = old_voice.is_fading;
            voice.inputs = old_voice.inputs;
            voice.inputs.knobs = knobs_;
            for (std::size_t row = 0; row < FixedSlot::count; ++row) {
                slot(row, index) = old_group.slot(row, old_lane);
            }
            if (voice.state == Voice::State::sounding) {
                groups_[index / lanes_].migrate_from(index % lanes_, old_group, old_lane,
                                                     *migration_, renderer_.control_rate(), clock_);
            }
        }
    }

    double take_energy(std::size_t index) override {
        return std::exchange(slot(FixedSlot::energy, index), 0);
    }
    /// A preset's note ends sooner, by the lengths that its own pitch gives the lines. Other
    /// patches keep to the network's bound, as the lazy engine does.
    [[nodiscard]] std::size_t memory_frames(std::size_t index) const override {
        if (!renderer_.options().is_preset || !plan_.convolved_lines.empty()) {
            return network_.memory_frames;
        }
        const Voice& voice = groups_[index / lanes_].voices[index % lanes_];
        const double own = voice.line_frames + static_cast<double>(plan_.circuit.size());
        return voice.inputs.gate == 0 && own < static_cast<double>(network_.memory_frames)
                   ? static_cast<std::size_t>(own)
                   : network_.memory_frames;
    }

private:
    struct Failure {
        std::uint64_t clock = 0; // at the start of its block
        std::size_t block_length = 0;
        std::size_t frame = 0;
        double value = 0;
    };

    void run_block(std::size_t frames) {
        const BlockArgs block{.input = input_.data(), .clock = clock_, .frames = frames};
        const std::span<VoiceGroup> groups = std::span(groups_).first(groups_in_use_);
        renderer_.apply_jumps(groups, block);
        const bool ramps = !targets_.empty() && can_ramp();
        for (const ControlTarget& target : std::exchange(targets_, {})) {
            set(target.control, target.value);
        }
        renderer_.apply_ramps(groups, block, ramps ? ramp_frames_ : 0);
        renderer_.run(groups, block);
        while (groups_in_use_ > 0 && groups_[groups_in_use_ - 1].sounding_lanes == 0) {
            --groups_in_use_;
        }
    }

    /// False if a sample is NaN or above `loudest_voice`.
    bool drain(OutputChannels output, double* probe, std::size_t first, std::size_t frames) {
        bool is_quiet = true;
        failure_.reset();
        for (std::size_t channel = 0; channel < static_cast<std::size_t>(network_.channels);
             ++channel) {
            if (!renderer_.drain(channel, output.at(channel) + first, frames)) {
                is_quiet = false;
                note_failure(output.at(channel), first, frames);
            }
        }
        if (has_probe_) {
            renderer_.drain(probe_channel, probe != nullptr ? probe + first : nullptr, frames);
        }
        return is_quiet;
    }

    Voice& mark_dirty(std::size_t index) {
        groups_in_use_ = std::max(groups_in_use_, index / lanes_ + 1);
        VoiceGroup& group = groups_[index / lanes_];
        group.is_dirty = group.voices[index % lanes_].is_dirty = true;
        return group.voices[index % lanes_];
    }

    void set(const Control& control, double value) {
        if (control.kind == Control::Kind::knob) {
            set_knob(control.number, value);
        } else if (control.kind == Control::Kind::freq) {
            set_freq(control.voice, value);
        } else {
            set_controller(control.voice, control.number, value);
        }
    }

    double& slot(Slot row, std::size_t index) {
        return groups_[index / lanes_].slot(row, index % lanes_);
    }

    void set_fade(std::size_t index, const Fade& fade) {
        slot(FixedSlot::fade_end, index) = fade.left + static_cast<double>(clock_) * fade.step;
        slot(FixedSlot::fade_step, index) = fade.step;
        slot(FixedSlot::fade_scale, index) = fade.scale;
    }

    void take_input(const InputChannels& input, std::size_t first, std::size_t count) {
        for (std::size_t channel = 0; channel < static_cast<std::size_t>(network_.input_channels);
             ++channel) {
            double* const to = &input_[channel * channel_stride];
            input[0] != nullptr ? std::copy_n(input.at(channel) + first, count, to)
                                : std::fill_n(to, count, 0.0);
        }
    }

    /// Tracing is slow, so voices that blow up together are all given the first one's cause.
    void stop_blown_voices(std::size_t frames) {
        for (std::size_t first = 0; first < reserved_; first += lanes_) {
            const VoiceGroup& group = groups_[first / lanes_];
            for (std::size_t lane = 0; lane < lanes_ && group.sounding_lanes != 0; ++lane) {
                if (group.voices[lane].state != Voice::State::sounding ||
                    !std::isnan(group.slot(FixedSlot::energy, lane))) {
                    continue;
                }
                BlowUp blow_up =
                    blow_ups_.empty() ? trace_blow_up(group, lane, frames) : blow_ups_.front();
                blow_up.voice = first + lane;
                blow_ups_.push_back(blow_up);
                stop(first + lane);
            }
        }
    }

    BlowUp trace_blow_up(const VoiceGroup& group, std::size_t lane, std::size_t frames) {
        const TracedFault cause =
            tracer_.trace(group, lane, {input_, clock_, frames}, loudest_voice)
                .value_or(TracedFault{0, network_.root, loudest_voice});
        return {0, network_[cause.node], cause.value};
    }

    void note_failure(const double* output, std::size_t first, std::size_t frames) {
        const double* bad = std::find_if(output + first, output + first + frames,
                                         [](double sample) { return !std::isfinite(sample); });
        const auto frame = static_cast<std::size_t>(bad - output);
        if (frame < first + frames && (!failure_ || frame < failure_->frame)) {
            failure_ = {clock_, frames, frame, *bad};
        }
    }

    Network network_;
    std::vector<double> knobs_ = network_.initial_knobs();
    GroupRenderer renderer_;
    const Plan& plan_ = renderer_.plan();
    FaultTracer tracer_{plan_};
    std::bitset<std::tuple_size_v<Controllers>> reads_controller_;
    std::vector<bool> reads_knob_ = std::vector<bool>(knobs_.size());
    std::optional<Migration> migration_;
    std::size_t lanes_ = plan_.schedule.lanes;

    std::vector<VoiceGroup> groups_;
    std::size_t reserved_ = 0;
    std::size_t groups_in_use_ = 0; // those after them are silent
    std::span<const ControlTarget> targets_;
    std::size_t ramp_frames_ = 0;
    std::uint64_t clock_ = 0;
    std::optional<Failure> failure_;
    bool is_guarded_ = false;
    bool has_probe_ = network_[network_.root].op == Op::probe;
    double* probe_ = nullptr;
    std::vector<BlowUp> blow_ups_;
    Doubles input_ = Doubles(2 * channel_stride, 0.0);
};

} // namespace

std::unique_ptr<Voices> load_voices(Executable executable, Network network,
                                    const NativeOptions& options) {
    return std::make_unique<NativeVoices>(std::move(executable), std::move(network), options);
}

} // namespace rondo::native
