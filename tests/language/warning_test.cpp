#include "language/meaning.hpp"
#include "language/shipped.hpp"

#include <catch2/catch.hpp>

namespace rondo::test {
namespace {

using Samples = std::vector<double>;

constexpr const char* counter = "\ni = 0 : i + 1";

std::vector<Diagnostic> warnings_of(const std::string& text) {
    return unfold_patch({"t", text}, 48000, 0).warnings;
}

Diagnostic only_warning(const std::string& text) {
    const std::vector<Diagnostic> warnings = warnings_of(text);
    REQUIRE(warnings.size() == 1);
    return warnings.front();
}

} // namespace

TEST_CASE("a stray digit is still the result, and a warning names it and `out`") {
    const std::string text = "a = 2\nout = a\n5";
    CHECK(samples_of(text, 1) == Samples{5});
    const Diagnostic warning = only_warning(text);
    CHECK(warning.message == "`5` stands on its own, so it is the result in place of `out`");
    CHECK(warning.place.line == 3);
    CHECK(warning.remarks.at(0).place.line == 2);
}

TEST_CASE("a moving index warns, and the hint's formula follows the index") {
    const std::string rest = std::string("\ntable = [5, 6, 7]").append(counter);
    CHECK(samples_of("out = table !! i" + rest, 3) == Samples{5, 5, 5});
    const std::string hint = only_warning("out = table !! i" + rest).hint;
    const std::string mended = "list = table; out = " + quoted(hint, 0) + rest;
    CHECK(samples_of(mended, 3) == Samples{5, 6, 7});
    CHECK(warnings_of(mended).empty());
}

TEST_CASE("a knob that chooses among signals warns, and the hint's formula chooses") {
    const std::string rest = "\ntable = [n, 2*n]\nn = 1 : n + 1\ni = param \"which\" 1 0 1";
    CHECK(samples_of("out = table !! i" + rest, 3) == Samples{2, 2, 2});
    const std::string hint = only_warning("out = table !! i" + rest).hint;
    CHECK(samples_of("list = table; out = " + quoted(hint, 0) + rest, 3) == Samples{2, 4, 6});
}

TEST_CASE("a pair of pairs warns, and the hint's sum keeps the sides apart") {
    const std::string rest = "\na = 1; b = 2; c = 4; d = 8";
    CHECK(samples_of("out = ((a, b), (c, d))" + rest, 1) == Samples{1.5});
    const std::string hint = only_warning("out = ((a, b), (c, d))" + rest).hint;
    CHECK(samples_of("out = " + quoted(hint, 0) + rest, 1) == Samples{5});
}

TEST_CASE("what is cut short or dropped has one warning") {
    const auto [text, cause] = GENERATE(table<std::string, std::string>({
        {"y = noise 0\n7", "in place of `y`"},
        {"out = noise 0\n-i", "in place of `out`"},
        {"out = i*[1 + i]", "only its first sample"},
        {"out = i*[1 + vel]", "one sample and then silence"},
        {"out = [saw 220, saw 330]", "only its first sample"},
        {"out = map sinusoid [220, 330]", "only its first sample"},
        {"out = reverse [i, 1]", "only its first sample"},
        {"out = zipWith (*) [1, 2] [i, i]", "only its first sample"},
        {"out = sum l\nl = zipWith (\\n a -> 0 : n + a) [2, 3] (0.5*l)", "also used as one signal"},
        {"out = take (i + 3) 1", "one number is needed"},
        {"out = drop (i + 3) i", "one number is needed"},
        {"out = repeat (sinusoid 3)", "one number is needed"},
        {"out = (pan 0.3 i, 0)", "mixed down to mono"},
        {"out = 2*[1, 2] ++ i", "never ends"},
        {"out = 1\nunused = frq", "not defined"},
    }));
    INFO(text);
    CHECK_THAT(only_warning(text + counter).message, Catch::Contains(cause));
}

TEST_CASE("what is plainly meant has none") {
    const std::string text =
        GENERATE(as<std::string>(), "out = i\n0.5*out", "y = i\nz = y\nz", "f a = 2*a\nf 3",
                 "out = i : 0", "out = noise 0 : i", "out = [head i, 1]", "out = [vel, freq] + i",
                 "out = 0.5*[1] + [1 + vel]", "out = sum [i, 2*i]", "out = [i, 2*i] !! 1",
                 "out = [1, 2] !! (freq > 400)", "out = [1, 2] !! head i", "out = i !! (9*vel)",
                 "out = take (sr/freq) (noise 0) ++ i", "out = take (head i) 1",
                 "out = cycle [1, 2]", "out = (mono (i, 1), left (1, i))", "out = (i, 1) + (1, i)",
                 "out = s + sum s where s = take 4 i", "out = sum (concat [[i], [i, 2*i]])");
    INFO(text);
    CHECK(warnings_of(text + counter).empty());
}

TEST_CASE("watching a list of signals does not warn that it is used as one") {
    const std::string text = "out = sum both\nboth = [noise 0, noise 1]";
    CHECK(unfold_patch({"t", text}, 48000, 0, Probe{{"both"}}).warnings.empty());
}

TEST_CASE("no shipped patch warns") {
    for (const ShippedFile& file : shipped_instruments()) {
        for (const int channels : {0, 2}) {
            for (const Diagnostic& warning :
                 unfold_patch({std::string(file.name), std::string(file.text)}, 48000, channels)
                     .warnings) {
                FAIL_CHECK(format(warning));
            }
        }
    }
    CHECK_FALSE(shipped_instruments().empty());
}

} // namespace rondo::test
