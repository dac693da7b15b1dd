#include "signal/lazy/lazy_voices.hpp"

#include "signal/denormals.hpp"
#include "signal/fade.hpp"
#include "signal/lazy/voice_streams.hpp"
#include "signal/ramp.hpp"

#include <algorithm>

namespace rondo {
namespace {

class LazyVoices final : public Voices {
public:
    explicit LazyVoices(Network network) : network_(std::move(network)) {}

    void reserve(std::size_t count) override { voices_.resize(std::max(count, voices_.size())); }

    void start(std::size_t voice, const NoteStart& note) override {
        const VoiceInputs inputs{.velocity = std::clamp(note.velocity, 0.0, 1.0),
                                 .noise_seed = note.noise_seed,
                                 .knobs = knobs_,
                                 .controllers = note.controllers};
        stop(voice);
        voices_[voice] = {std::make_unique<VoiceStreams>(plan_, memory_, inputs)};
        set_freq(voice, note.freq);
    }

    void set_freq(std::size_t voice, double freq) override {
        jump({Control::Kind::freq, 0, voice}, freq);
    }

    void set_controller(std::size_t voice, std::size_t number, double value) override {
        jump({Control::Kind::controller, number, voice}, value);
    }

    void release(std::size_t voice) override { voices_[voice].streams->inputs.gate = 0; }
    void fade(std::size_t voice, std::size_t frames) override { voices_[voice].fade.begin(frames); }
    void stop(std::size_t voice) override {
        voices_[voice] = {};
        std::erase_if(ramps_, [voice](const auto& each) {
            return each.first.kind != Control::Kind::knob && each.first.voice == voice;
        });
    }

    void set_knob(std::size_t knob, double value) override {
        jump({Control::Kind::knob, knob}, value);
    }

    void ramp(std::span<const ControlTarget> targets, std::size_t frames) override {
        ramps_.clear();
        ramp_left_ = frames;
        for (const auto& [control, value] : targets) {
            if (control.kind == Control::Kind::knob || voices_[control.voice].streams) {
                Ramp line{input_for(control)};
                line.aim(in_range(control, value), 0, static_cast<double>(frames));
                ramps_.emplace_back(control, line);
            }
        }
        follow_ramps();
    }

    bool render(InputChannels input, OutputChannels output, std::size_t frames) override {
        const FlushDenormals flush;
        fault_.reset();
        for (std::size_t frame = 0; frame < frames; ++frame) {
            std::array<double, 2> heard{};
            if (network_.input_channels > 0 && input[0] != nullptr) {
                heard = {input[0][frame], input[network_.input_channels == 2 ? 1 : 0][frame]};
            }
            std::array<double, 2> sum{};
            for (Voice& voice : voices_) {
                if (voice.streams) {
                    voice.streams->inputs.input = heard;
                    add_next(voice, sum, frame);
                }
            }
            for (std::size_t channel = 0; channel < static_cast<std::size_t>(network_.channels);
                 ++channel) {
                output.at(channel)[frame] = sum.at(channel);
            }
            if (ramp_left_ > 0) {
                --ramp_left_;
                follow_ramps();
            }
        }
        return !fault_;
    }

    void guard() override { is_guarded_ = true; }

    std::optional<BlowUp> take_blow_up() override { return take_last(blow_ups_); }

    Fault explain_fault() override { return fault_.value_or(Fault{}); }
    double take_energy(std::size_t voice) override {
        return std::exchange(voices_[voice].energy, 0);
    }
    [[nodiscard]] std::size_t memory_frames(std::size_t /*voice*/) const override {
        return network_.memory_frames;
    }

private:
    struct Voice {
        std::unique_ptr<VoiceStreams> streams;
        Fade fade{};
        double energy = 0;
    };

    double& input_for(const Control& control) {
        if (control.kind == Control::Kind::knob) {
            return knobs_[control.number];
        }
        VoiceInputs& inputs = voices_[control.voice].streams->inputs;
        return control.kind == Control::Kind::freq ? inputs.freq
                                                   : inputs.controllers.at(control.number);
    }

    [[nodiscard]] double in_range(const Control& control, double value) const {
        const Range range =
            control.kind == Control::Kind::freq ? range_of_freq(network_.rate) : Range{};
        return std::clamp(value, range.lowest, range.highest);
    }

    void jump(const Control& control, double value) {
        std::erase_if(ramps_, [&](const auto& each) { return each.first == control; });
        input_for(control) = in_range(control, value);
    }

    void follow_ramps() {
        for (const auto& [control, line] : ramps_) {
            input_for(control) = line.before_end(static_cast<double>(ramp_left_));
        }
    }

    void add_next(Voice& voice, std::array<double, 2>& sum, std::size_t frame) {
        const std::array<Sample, 2> samples = voice.streams->next();
        const double gain = std::max(voice.fade.left, 0.0) * voice.fade.scale;
        voice.fade.left -= voice.fade.step;
        for (std::size_t channel = 0; channel < 2; ++channel) {
            const Sample& sample = samples.at(channel);
            const double value = sample.value * gain;
            if (is_guarded_ && !(std::fabs(value) <= loudest_voice)) {
                const auto index = static_cast<std::size_t>(&voice - voices_.data());
                blow_ups_.push_back({index, network_[sample.cause], value});
                stop(index);
                return;
            }
            sum.at(channel) += value;
            voice.energy += voice.streams->inputs.gate == 0 ? value * value : 0;
            if (!fault_ && !std::isfinite(sum.at(channel))) {
                fault_ = {frame, describe_blow_up(network_[sample.cause], sample.value)};
            }
        }
    }

    Network network_;
    LazyPlan plan_{network_};
    MemoryLimit memory_;
    std::vector<double> knobs_ = network_.initial_knobs();
    std::vector<Voice> voices_;
    std::vector<std::pair<Control, Ramp>> ramps_;
    std::size_t ramp_left_ = 0;
    std::optional<Fault> fault_;
    bool is_guarded_ = false;
    std::vector<BlowUp> blow_ups_;
};

} // namespace

std::unique_ptr<Voices> make_lazy_voices(Network network) {
    return std::make_unique<LazyVoices>(std::move(network));
}

void try_on_lazy_engine(const Network& network) {
    constexpr std::size_t fewest_frames = 16;
    constexpr double most_work = 1e7; // in samples of one node: under a second
    const auto nodes = static_cast<double>(network.nodes.size());
    const bool skips_far = std::ranges::any_of(network.nodes, [&](NodeId id) {
        return !network.endless_at && network[id].op == Op::drop &&
               network.length_of(network[id]).lowest * nodes > most_work;
    });
    if (skips_far) {
        return;
    }
    // A loop shows its fault only when its delays have run out.
    std::vector<double> unheard(
        fewest_frames +
        std::min(network.memory_frames, static_cast<std::size_t>(most_work / nodes)));
    LazyVoices voices(network);
    voices.reserve(1);
    voices.start(0, {.velocity = 1});
    voices.render({}, {unheard.data(), unheard.data()}, unheard.size());
}

} // namespace rondo
