// The lazy engine says what a patch means, and the native one must give the same samples.
#include "native/processors.hpp"
#include "native/random_patch.hpp"
#include "support/process.hpp"
#include "synth/compiled_patch.hpp"
#include "synth/score.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <cstdlib>

namespace rondo::test {
namespace {

enum class Phase : std::uint8_t { silent, held, released };

void change_a_voice(Voices& voices, std::vector<Phase>& phases, bool may_bend, Dice& dice) {
    const auto voice =
        static_cast<std::size_t>(dice.between(0, static_cast<int>(phases.size()) - 1));
    const double freq = 40 * std::pow(200, dice.fraction());
    Phase& phase = phases[voice];
    if (phase == Phase::silent || dice.one_in(8)) {
        Controllers controllers = resting_controllers();
        for (const std::size_t number :
             {master_volume_controller, bpm_controller, tempo_controller}) {
            controllers.at(number) *= 0.5 + 0.5 * dice.fraction();
        }
        voices.start(voice, {freq, dice.fraction(), static_cast<std::uint64_t>(dice.between(0, 99)),
                             controllers});
        phase = Phase::held;
    } else if (dice.one_in(2) && may_bend) {
        voices.set_freq(voice, freq);
    } else if (phase == Phase::held) {
        voices.release(voice);
        phase = Phase::released;
    } else if (dice.one_in(2)) {
        voices.fade(voice, static_cast<std::size_t>(dice.between(1, 500)));
    } else {
        voices.stop(voice);
        phase = Phase::silent;
    }
}

/// All at once, since two spellings of a patch may have them in different orders.
void turn_knobs(const CompiledPatch& patch, double share) {
    for (std::size_t k = 0; k < patch.knobs.size(); ++k) {
        patch.voices->set_knob(k, patch.knobs[k].nearest(share * patch.knobs[k].highest));
    }
}

/// Pitches and a controller. Live, what is made from them is interpolated, and so is not exact.
std::vector<ControlTarget> some_ramps(const std::vector<Phase>& phases, bool may_bend, Dice& dice) {
    std::vector<ControlTarget> targets;
    for (std::size_t voice = 0; voice < phases.size(); ++voice) {
        if (phases[voice] != Phase::silent && may_bend && dice.one_in(2)) {
            targets.push_back(
                {{Control::Kind::freq, 0, voice}, 40 * std::pow(200, dice.fraction())});
        }
        if (phases[voice] != Phase::silent && dice.one_in(2)) {
            targets.push_back({{Control::Kind::controller, 1, voice}, dice.fraction()});
        }
    }
    return targets;
}

/// So short a way that interpolating loses nothing, but a wrong ramp still shows.
std::vector<ControlTarget> nudged_knobs(const CompiledPatch& patch, double share) {
    turn_knobs(patch, share);
    std::vector<ControlTarget> targets;
    for (std::size_t k = 0; k < patch.knobs.size(); ++k) {
        if (const Knob& knob = patch.knobs[k]; !knob.steps()) {
            targets.push_back(
                {{Control::Kind::knob, k}, knob.nearest(share * knob.highest + 1e-7)});
        }
    }
    return targets;
}

/// Plays staggered notes in blocks of odd sizes. Gives the samples and the notes' energies.
std::vector<double> perform(const Source& source, const CompileOptions& options, Dice dice) {
    const CompiledPatch patch = compile_patch(source, options);
    Voices& voices = *patch.voices;
    std::vector<Phase> phases(patch.is_instrument ? static_cast<std::size_t>(dice.between(1, 11))
                                                  : 1);
    voices.reserve(phases.size());
    const bool may_bend = options.score == nullptr;
    change_a_voice(voices, phases, may_bend, dice);
    std::vector<double> heard;
    for (int block = 0; block < 16; ++block) {
        for (int n = patch.is_instrument ? dice.between(0, 4) : 0; n > 0; --n) {
            change_a_voice(voices, phases, may_bend, dice);
        }
        if (dice.one_in(3) && (block == 0 || !options.is_fixed)) {
            turn_knobs(patch, dice.fraction());
        }
        if (patch.is_instrument && dice.one_in(8)) {
            phases.resize(phases.size() + 5);
            voices.reserve(phases.size());
        }
        const auto frames = static_cast<std::size_t>(dice.between(1, dice.one_in(2) ? 12 : 600));
        std::vector<double> input(2 * frames);
        std::ranges::generate(input, [&] { return 2 * dice.fraction() - 1; });
        std::vector<double> output(2 * frames);
        std::vector<ControlTarget> targets;
        if (options.is_fixed && dice.one_in(3)) {
            targets = some_ramps(phases, may_bend, dice);
            voices.ramp(targets, frames);
        } else if (!options.is_fixed && frames < 256 &&
                   dice.one_in(3)) { // a bank steps in longer ones
            targets = nudged_knobs(patch, dice.fraction());
            voices.ramp(targets, frames);
        }
        REQUIRE(voices.render({input.data(), input.data() + frames},
                              {output.data(), output.data() + frames}, frames));
        heard.insert(heard.end(), output.begin(), output.end());
        for (std::size_t voice = 0; voice < phases.size(); ++voice) {
            heard.push_back(phases[voice] == Phase::released ? voices.take_energy(voice) : 0);
        }
    }
    return heard;
}

void check_same(const std::vector<double>& heard, const std::vector<double>& meant) {
    const auto [got, wanted] = std::ranges::mismatch(heard, meant, [](double a, double b) {
        return std::fabs(a - b) <= 1e-9 * std::max(1.0, std::fabs(b));
    });
    if (got != heard.end()) {
        FAIL("value " << got - heard.begin() << " is " << *got << " and should be " << *wanted);
    }
}

void check_agreement(std::uint64_t seed, const std::string& processor) {
    Dice dice(seed);
    const TwoSpellings patch = random_patch(dice, !dice.one_in(3));
    const std::string& text = patch.with_lists;
    INFO("seed " << seed << ", processor `" << processor << "`:\n" << text);
    CompileOptions options{.input_channels = dice.between(1, 2),
                           .processor = processor,
                           .is_fixed = seed % 2 == 0,
                           .threads = 1 + seed % 5 / 2};
    // The score decides the lanes. Apart from what moves, it must not matter if other notes are
    // played.
    Score chord{std::vector<ScoreEvent>(std::size_t{1} << dice.between(0, 2) * 3), 1};
    for (const std::size_t number : {std::size_t{1}, master_volume_controller}) {
        chord.events.push_back({.kind = ScoreEvent::Kind::controller,
                                .controller = static_cast<std::uint8_t>(number),
                                .value = 0.5});
    }
    options.score = options.is_fixed && !dice.one_in(4) ? &chord : nullptr;
    const Folder folder;
    if (text.find("soundFile") != std::string::npos) {
        folder.run("sox -R -n -r 44100 -c 2 sound.wav synth 0.02 whitenoise pinknoise");
    }
    const std::string path = folder / "random.rondo";
    const std::vector<double> native = perform({path, text}, options, dice);
    options.engine = Engine::lazy;
    const std::vector<double> lazy = perform({path, text}, options, dice);
    check_same(native, lazy);
    if (patch.spelled_out != text) {
        INFO("spelled out without lists:\n" << patch.spelled_out);
        check_same(lazy, perform({path, patch.spelled_out}, options, dice));
    }
}

/// For a longer search: RONDO_PATCHES=10000 build/tests/native/native_tests
std::uint64_t patches_asked_for() {
    const char* const asked = std::getenv("RONDO_PATCHES");
    return asked != nullptr ? std::stoull(asked) : 150;
}

} // namespace

TEST_CASE("the engines agree on random patches") {
    const std::vector<std::string> names = processors();
    const std::uint64_t seed = GENERATE(range(std::uint64_t{0}, patches_asked_for()));
    check_agreement(seed, names[seed % names.size()]);
}

TEST_CASE("a list that feeds itself sounds as it does when spelled out") {
    const std::uint64_t seed = GENERATE(range(std::uint64_t{0}, 2 * patches_asked_for()));
    Dice dice(seed);
    std::vector<std::string> lengths(static_cast<std::size_t>(dice.between(1, 8)));
    std::ranges::generate(lengths, [&] { return std::to_string(dice.between(1, 12)); });
    const TwoSpellings bank = random_bank(dice, "out", lengths, "noise 0");
    INFO("seed " << seed << ":\n" << bank.with_lists << "spelled out:\n" << bank.spelled_out);
    const auto start_of = [](const std::string& text) {
        const CompiledPatch patch = compile_patch({"random", text}, {.engine = Engine::lazy});
        CHECK(patch.warnings.empty());
        patch.voices->reserve(1);
        patch.voices->start(0, {});
        std::vector<double> samples(100);
        REQUIRE(patch.voices->render({}, {samples.data()}, samples.size()));
        return samples;
    };
    check_same(start_of(bank.with_lists), start_of(bank.spelled_out));
}

} // namespace rondo::test
