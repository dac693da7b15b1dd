// An engine whose sound is a formula, so that a test knows every sample in advance.
#pragma once

#include "synth/track.hpp"

#include <algorithm>
#include <functional>
#include <stdexcept>
#include <utility>

namespace rondo::test {

/// At this rate a frame is a millisecond, and a fade is 20 frames.
constexpr double rate = 1000;

struct FakeVoice {
    bool sounding = false;
    NoteStart note{};
    double input = 0;
    std::size_t age = 0;
    std::optional<std::size_t> since_release{};
    std::size_t fade_frames = 0;
    std::size_t faded = 0;
    double energy = 0;
};

using Formula = std::function<double(const FakeVoice&)>;

inline double steady(const FakeVoice& voice) {
    return voice.note.velocity;
}

/// Falls by a factor of ten every 100 frames from its release.
inline double ringing(const FakeVoice& voice) {
    return voice.note.velocity *
           std::pow(10, -static_cast<double>(voice.since_release.value_or(0)) / 100);
}

inline double through(const FakeVoice& voice) {
    return voice.input;
}

/// Its input, and again at half the level `gap` frames later.
inline Formula echo(std::size_t gap) {
    return [line = std::vector<double>(gap)](const FakeVoice& voice) mutable {
        return voice.input + 0.5 * std::exchange(line[voice.age % line.size()], voice.input);
    };
}

/// Throws if it is used against the rules of `Voices`. Its right side is minus its left.
class FakeVoices final : public Voices {
public:
    FakeVoices(Formula formula, std::size_t memory, int channels)
        : formula_(std::move(formula)), memory_(memory), channels_(channels) {}

    void set_controller(std::size_t voice, std::size_t number, double value) override {
        voices.at(voice).note.controllers.at(number) = value;
    }
    void ramp(std::span<const ControlTarget> targets, std::size_t /*frames*/) override {
        for (const auto& [control, value] : targets) {
            if (control.kind == Control::Kind::freq) {
                set_freq(control.voice, value);
            }
        }
    }
    void guard() override {}
    std::optional<BlowUp> take_blow_up() override { return std::nullopt; }
    void reserve(std::size_t count) override { voices.resize(std::max(count, voices.size())); }
    void start(std::size_t voice, const NoteStart& note) override {
        expect(!voices.at(voice).sounding);
        voices[voice] = {.sounding = true, .note = note};
    }
    void set_freq(std::size_t voice, double freq) override { voices.at(voice).note.freq = freq; }
    void release(std::size_t voice) override {
        expect(voices.at(voice).sounding && !voices[voice].since_release);
        voices[voice].since_release = 0;
    }
    void fade(std::size_t voice, std::size_t frames) override {
        expect(voices.at(voice).since_release && voices[voice].fade_frames == 0);
        voices[voice].fade_frames = frames;
    }
    void stop(std::size_t voice) override { voices.at(voice) = {}; }
    void set_knob(std::size_t knob, double value) override { knobs.at(knob) = value; }

    bool render(InputChannels input, OutputChannels output, std::size_t frames) override {
        ++renders;
        for (std::size_t frame = 0; frame < frames; ++frame) {
            double sum = 0;
            for (FakeVoice& voice : voices) {
                voice.input = input[0] == nullptr ? 0 : input[0][frame];
                sum += voice.sounding ? step(voice) : 0;
            }
            if (!std::isfinite(sum)) {
                fault_frame_ = frame;
                return false;
            }
            output[0][frame] = sum;
            if (channels_ == 2) {
                output[1][frame] = -sum;
            }
        }
        return true;
    }
    Fault explain_fault() override { return {fault_frame_, {{}, "`boom` is not finite"}}; }
    double take_energy(std::size_t voice) override {
        return std::exchange(voices.at(voice).energy, 0);
    }
    [[nodiscard]] std::size_t memory_frames(std::size_t /*voice*/) const override {
        return memory_;
    }

    std::vector<FakeVoice> voices;
    std::array<double, 2> knobs{};
    int renders = 0;

private:
    static void expect(bool holds) {
        if (!holds) {
            throw std::logic_error("a voice was used out of turn");
        }
    }

    double step(FakeVoice& voice) {
        double sample = formula_(voice);
        ++voice.age;
        if (voice.fade_frames > 0) {
            const auto faded = static_cast<double>(std::min(voice.faded++, voice.fade_frames));
            sample *= 1 - faded / static_cast<double>(voice.fade_frames);
        }
        if (voice.since_release) {
            ++*voice.since_release;
            voice.energy += sample * sample;
        }
        return sample;
    }

    Formula formula_;
    std::size_t memory_;
    int channels_;
    std::size_t fault_frame_ = 0;
};

struct FakePatch {
    Formula voice = steady;
    bool is_instrument = true;
    bool reads_gate = false;
    bool reads_input = false;
    std::size_t voice_memory = 0;
    Formula master{};
    std::size_t master_memory = 0;
    int channels = 1;
};

inline Synth fake_synth(const FakePatch& fake, std::optional<std::size_t> voice_limit = {},
                        std::uint64_t seed = 0) {
    CompiledPatch patch;
    patch.knobs = {{"decay", 2, 0.1, 30}, {"brightness", 0.5, 0, 1}};
    patch.is_instrument = fake.is_instrument;
    patch.reads_gate = fake.reads_gate;
    patch.reads_input = fake.reads_input;
    patch.voice_channels = patch.channels = fake.channels;
    patch.voices = std::make_unique<FakeVoices>(fake.voice, fake.voice_memory, fake.channels);
    if (fake.master) {
        patch.master = std::make_unique<FakeVoices>(fake.master, fake.master_memory, fake.channels);
    }
    return {std::move(patch), {rate, voice_limit, seed}};
}

inline FakeVoices& engine_of(const Synth& synth) {
    return static_cast<FakeVoices&>(*synth.patch().voices);
}

} // namespace rondo::test
