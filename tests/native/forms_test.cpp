// The parts of a patch that have machine code of their own: that they are found, and are right.
#include "native/driver.hpp"
#include "native/processors.hpp"
#include "signal/patch.hpp"
#include "synth/compiled_patch.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace rondo::test {
namespace {

struct Example {
    std::string text; // of `u`, a signal, and `k`, a control
    std::size_t form; // its place in StageForm
};

const std::vector<Example>& examples() {
    constexpr std::size_t plain = 0;
    constexpr std::size_t cascade = 1;
    constexpr std::size_t bank = 2;
    constexpr std::size_t fir = 3;
    static const std::vector<Example> all{
        {"sum [mode (300*j) k u/(10*j) | j <- [1..37]]", bank},
        {"(sum (zipWith (*) [1..] m), u - sum m) where m = [bandPass (400*j) (1 + k) u | j <- "
         "[1..9]]",
         bank},
        {"sum [tanh (onePole (k*j/20) (noise j)) | j <- [1..10]]", bank},
        {"sum [y j | j <- [1..8]] where y j = let v = u + k*onePole 0.3 (delayBy (9 + j) v) in v",
         bank},
        {"foldr (\\j -> peak (200*j) 2 (6*k)) (u, noise 1) [1..5]", cascade},
        {"foldr (\\j -> iir [0.3, k] [0.1*j, -0.2]) (u, noise 1) [1..3]", cascade},
        {"sum [sin (j*j + k)*delayBy j u | j <- [0..76]] + noise 1", fir},
        {"sum [delayBy (2*j + 300) u | j <- [0..20]]*k", fir},
        {"iir [sin (j*j) | j <- [1..40]] [0.5*k] u", fir},
        {"k*foldr (\\j rest -> cos j*u + (0 : rest)) 0 [1..33]", fir},
        {"(convolve [1..20] u, k*convolve [sin j | j <- [1..30]] u + delayBy 15 u)", fir},
        {"y where y = x + (if x > (0:y) then k else 0.99)*((0:y) - x); x = log (1 + abs u)", plain},
        {"y where y = u + k*onePole (0.5 + 0.4*noise 1) (delayFrac (1 + 200*phasor 40) y)", plain},
        {"k*lookupCubic (40*phasor 99 - 5) [sin j | j <- [0..29]]", plain}};
    return all;
}

Source source_of(const Example& example) {
    return {"form", "u = noise 0\nk = 0.3 + 0.4*cc 1\nout = " + example.text};
}

/// The controller rests, and then ramps for 512 frames, and then rests again.
std::vector<double> played(const Source& source, const CompileOptions& options, std::size_t block) {
    constexpr std::size_t frames = 512;
    const CompiledPatch patch = compile_patch(source, options);
    patch.voices->reserve(1);
    patch.voices->start(0, {});
    const std::array targets{ControlTarget{{Control::Kind::controller, 1}, 0.01}};
    std::vector<double> samples(6 * frames);
    for (std::size_t first = 0; first < 3 * frames; first += frames) {
        if (first == frames) {
            patch.voices->ramp(targets, frames);
        }
        for (std::size_t done = 0; done < frames; done += block) {
            double* const left = &samples[first + done];
            REQUIRE(patch.voices->render({}, {left, left + 3 * frames},
                                         std::min(block, frames - done)));
        }
    }
    return samples;
}

/// As a share of the peak.
double largest_error(const std::vector<double>& heard, const std::vector<double>& meant) {
    double error = 0;
    double peak = 0;
    for (std::size_t n = 0; n < meant.size(); ++n) {
        error = std::max(error, std::fabs(heard[n] - meant[n]));
        peak = std::max(peak, std::fabs(meant[n]));
    }
    return error / peak;
}

} // namespace

TEST_CASE("banks, cascades and FIR filters are found, however they are spelled") {
    for (const Example& example : examples()) {
        const PatchNetworks patch = unfold_patch(source_of(example), 48000, 0);
        const native::Plans plans = plan_native_voices(patch.voice, {}, 4);
        std::vector<std::size_t> forms;
        for (const native::Stage& stage : plans.of(native::Variant::general).schedule.stages) {
            if (!stage.is_plain()) {
                forms.push_back(stage.form.index());
            }
        }
        CAPTURE(example.text);
        CHECK(forms == std::vector<std::size_t>(example.form == 0 ? 0 : 1, example.form));
    }
}

TEST_CASE("they sound as on the lazy engine, also while a control moves") {
    const Example& example = GENERATE(from_range(examples()));
    const Source source = source_of(example);
    const std::vector<double> meant = played(source, {.engine = Engine::lazy}, 512);
    for (const std::string& processor : processors()) {
        CAPTURE(example.text, processor);
        const CompileOptions fixed{.processor = processor, .is_fixed = true};
        const std::vector<double> rendered = played(source, fixed, 512);
        CHECK(largest_error(rendered, meant) < 1e-11);
        CHECK((played(source, fixed, 37) == rendered));
        CHECK(largest_error(played(source, {.processor = processor}, 101), meant) < 1e-4);
    }
}

TEST_CASE("a choice that does jump is rounded as written") {
    const Source source{"jump",
                        "y = 0.1 + (if noise 0 > (0:y) then 0.3 else -0.7)*((0:y) - noise 0)"};
    CHECK(played(source, {}, 512) == played(source, {.engine = Engine::lazy}, 512));
}

} // namespace rondo::test
