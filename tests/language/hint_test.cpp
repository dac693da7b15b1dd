// A hint is tested by doing what it says.
#include "language/meaning.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <numbers>

namespace rondo::test {
namespace {

std::string hint_for(const std::string& text) {
    try {
        samples_of(text, 8);
    } catch (const ProgramError& error) {
        return error.diagnostics().front().hint;
    }
    FAIL("no error in " << text);
    return {};
}

double value_of(const std::string& text) {
    INFO(text);
    return samples_of(text, 1).front();
}

std::string replaced(std::string text, const std::string& old, const std::string& fresh) {
    REQUIRE_THAT(text, Catch::Contains(old));
    return text.replace(text.find(old), old.size(), fresh);
}

} // namespace

TEST_CASE("a hint of the form: for this, write that") {
    const auto [written, meant] = GENERATE(table<std::string, double>({
        {"cos 3x", std::cos(1.5)},
        {"cos 3x^2", std::cos(0.75)},
        {"3x^2", 0.75},
        {"1 + 3x", 2.5},
        {"2^4x", 4},
        {"1/4x", 0.5},
        {"max 1 4x", 2},
        {"2sin x", 2 * std::sin(0.5)},
        {"if 1 then 3x^2 else 0", 0.75},
        {"n!", 24},
        {"x^n/n!", 0.0625 / 24},
        {"sqrt n!", std::sqrt(24)},
        {"2*list[n]", 18},
    }));
    const std::string text = "out = " + written + "\nx = 0.5; n = 4; list = [5..9]";
    const std::string hint = hint_for(text);
    CHECK(value_of(replaced(text, quoted(hint, 0), quoted(hint, 1))) == Approx(meant));
}

TEST_CASE("a hint that gives another name") {
    const auto [name, argument, meant] = GENERATE(table<std::string, std::string, double>({
        {"tau", "", 2 * std::numbers::pi},
        {"time", "", 0},
        {"ceil", "1.2", 2},
        {"sign", "(-3)", -1},
        {"len", "[7, 7]", 2},
        {"arcsin", "0.5", std::asin(0.5)},
        {"arccos", "0.5", std::acos(0.5)},
        {"arctan", "0.5", std::atan(0.5)},
        {"ln", "3", std::log(3)},
        {"lg", "100", 2},
        {"fs", "", 48000},
    }));
    CHECK(value_of(quoted(hint_for(name + " " + argument), 0) + " " + argument) == Approx(meant));
}

TEST_CASE("a hint that shows the form of a call") {
    const auto [written, meant] = GENERATE(table<std::string, double>({
        {"sin^2 x", std::pow(std::sin(0.5), 2)},
        {"f x g x", std::sin(0.5) * std::cos(0.5)},
        {"f -1", std::sin(-1)},
        {"f-1", std::sin(-1)},
    }));
    const std::string rest = "\nx = 0.5; f a = sin a; g a = cos a";
    const std::string hint = hint_for(written + rest);
    CHECK(value_of(quoted(hint, written == "f x g x" ? 1 : 0) + rest) == Approx(meant));
}

TEST_CASE("a hint that gives an equation to add") {
    const auto [call, meant] = GENERATE(table<std::string, double>({
        {"factorial 5", 120},
        {"fact 0", 1},
        {"binomial 7 3", 35},
        {"cot 1", 1 / std::tan(1)},
        {"sec 1", 1 / std::cos(1)},
        {"csc 1", 1 / std::sin(1)},
        {"coth 1", 1 / std::tanh(1)},
        {"sech 1", 1 / std::cosh(1)},
        {"csch 1", 1 / std::sinh(1)},
        {"asinh 2", std::asinh(2)},
        {"acosh 2", std::acosh(2)},
        {"atanh 0.5", std::atanh(0.5)},
        {"sinc 0 + sinc 2", 1 + std::sin(2) / 2},
        {"cbrt (-8)", -2},
        {"hypot 3 4", 5},
        {"exp2 3", 8},
        {"exp10 3", 1000},
        {"expm1 1", std::expm1(1)},
        {"log1p 1", std::log1p(1)},
        {"logBase 3 81", 4},
        {"sqr 3", 9},
        {"trunc (-2.5)", -2},
        {"fmod (-7) 3", -1},
        {"toDb 0.1", -20},
        {"mean [1, 2, 6]", 3},
        {"sum (init [1, 2, 4])", 3},
        {"sum (snd (unzip [(1, 2), (3, 4)]))", 6},
        {"sum (zipWith3 clamp [0, 0] [1, 5] [3, 3])", 4},
        {"foldl1 (-) [9, 3, 1]", 5},
        {"foldr1 (-) [9, 3, 1]", 7},
        {"last (scanl1 (-) [9, 3, 1])", 5},
    }));
    CHECK(value_of(call + "\n" + quoted(hint_for(call), 0)) == Approx(meant));
}

TEST_CASE("a loop that skips more than it delays runs once it is late enough") {
    const std::string rest = ")\ns = y\nn = 2";
    const std::string hint = hint_for("y = 1 + (0 : drop n s" + rest);
    // The delay's first three samples are zeros, and then y[k] = 1 + y[k - 1].
    CHECK(samples_of("y = 1 + (" + quoted(hint, 3) + rest, 5) ==
          std::vector<double>{1, 1, 1, 2, 3});
}

TEST_CASE("a list that is taken apart too soon runs with `take` before it") {
    const std::string text = "out = sum l\nl = bank [1, 2] l\nn = 2\n"
                             "bank (k:ks) (a:as) = delayBy k (1 + a) : bank ks as\nbank _ _ = []";
    const std::string mended = replaced(text, "2] l", "2] (" + quoted(hint_for(text), 2) + " l)");
    CHECK(samples_of(mended, 5) == std::vector<double>{0, 1, 3, 4, 6});
}

} // namespace rondo::test
