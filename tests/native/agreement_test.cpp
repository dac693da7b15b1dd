// The lazy engine says what a patch means, and the native one must give the same samples.
#include "native/processors.hpp"
#include "native/random_patch.hpp"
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
        voices.start(voice,
                     {freq, dice.fraction(), static_cast<std::uint64_t>(dice.between(0, 99))});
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

/// Plays staggered notes in blocks of odd sizes. Gives the samples and the notes' energies.
std::vector<double> perform(const std::string& text, const CompileOptions& options, Dice dice) {
    const CompiledPatch patch = compile_patch({"random", text}, options);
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
        if (!patch.knobs.empty() && dice.one_in(3) && (block == 0 || !options.is_fixed)) {
            voices.set_knob(0, dice.fraction());
        }
        if (patch.is_instrument && dice.one_in(8)) {
            phases.resize(phases.size() + 5);
            voices.reserve(phases.size());
        }
        const auto frames = static_cast<std::size_t>(dice.between(1, dice.one_in(2) ? 12 : 600));
        std::vector<double> input(2 * frames);
        std::ranges::generate(input, [&] { return 2 * dice.fraction() - 1; });
        std::vector<double> output(2 * frames);
        REQUIRE(voices.render({input.data(), input.data() + frames},
                              {output.data(), output.data() + frames}, frames));
        heard.insert(heard.end(), output.begin(), output.end());
        for (std::size_t voice = 0; voice < phases.size(); ++voice) {
            heard.push_back(phases[voice] == Phase::released ? voices.take_energy(voice) : 0);
        }
    }
    return heard;
}

void check_agreement(std::uint64_t seed, const std::string& processor) {
    Dice dice(seed);
    const std::string text = random_patch(dice, !dice.one_in(3));
    INFO("seed " << seed << ", processor `" << processor << "`:\n" << text);
    CompileOptions options{.input_channels = dice.between(1, 2),
                           .processor = processor,
                           .is_fixed = seed % 2 == 0,
                           .threads = 1 + seed % 5 / 2};
    // What is foreseen decides the lanes. Apart from bends, it must not matter if it is wrong.
    const Score chord{std::vector<ScoreEvent>(std::size_t{1} << dice.between(0, 2) * 3), 1};
    options.score = options.is_fixed && !dice.one_in(4) ? &chord : nullptr;
    const std::vector<double> native = perform(text, options, dice);
    options.engine = Engine::lazy;
    const std::vector<double> lazy = perform(text, options, dice);
    const auto [got, wanted] = std::ranges::mismatch(native, lazy, [](double a, double b) {
        return std::fabs(a - b) <= 1e-9 * std::max(1.0, std::fabs(b));
    });
    if (got != native.end()) {
        FAIL("value " << got - native.begin() << " is " << *got << " and should be " << *wanted);
    }
}

} // namespace

TEST_CASE("the engines agree on random patches") {
    // For a longer search: RONDO_PATCHES=10000 build/tests/native/native_tests
    const char* const asked = std::getenv("RONDO_PATCHES");
    const std::uint64_t count = asked != nullptr ? std::stoull(asked) : 150;
    const std::vector<std::string> names = processors();
    for (std::uint64_t seed = 0; seed < count; ++seed) {
        check_agreement(seed, names[seed % names.size()]);
    }
}

} // namespace rondo::test
