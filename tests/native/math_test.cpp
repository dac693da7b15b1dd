// The inlined functions, against the C library.
#include "native/dice.hpp"
#include "native/processors.hpp"
#include "synth/compiled_patch.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace rondo::test {
namespace {

struct Function {
    const char* text;
    double (*expected)(double);
    double smallest; // magnitudes tried
    double largest;
    double tolerance = 1e-15; // relative
};

std::vector<double> applied(const std::string& text, const std::string& processor,
                            const std::vector<double>& input) {
    const CompiledPatch patch =
        compile_patch({"math", text}, {.input_channels = 1, .processor = processor});
    patch.voices->reserve(1);
    patch.voices->start(0, {});
    std::vector<double> output(input.size());
    patch.voices->render({input.data()}, {output.data()}, input.size());
    return output;
}

} // namespace

TEST_CASE("vector functions are right to a few units in the last place") {
    const std::vector<Function> functions{
        {"sin input", std::sin, 1e-20, 1e9},
        {"cos input", std::cos, 1e-20, 1e9},
        {"tan input", std::tan, 1e-20, 1e9},
        {"sin input + 0*cos input", std::sin, 1e-20, 1e9},
        {"cos input + 0*sin input", std::cos, 1e-20, 1e9},
        {"y = tanh (input + 0*(0:y))", std::tanh, 1e-20, 1e3},
        {"y = tanh (input + 0*(0:y))", std::tanh, 1, 6},
        {"log (max 1e-300 (abs input))", [](double v) { return std::log(std::fabs(v)); }, 1e-300,
         1e300},
        {"atan input", std::atan, 1e-8, 1e8},
        {"atan (clamp (-0.3) 0.3 input)", std::atan, 1e-8, 0.3},
        {"atan (clamp (-0.01) 0.01 input)", std::atan, 1e-8, 0.01},
        {"sin (clamp (-1e7) 1e7 input)", std::sin, 1e-8, 1e7},
        {"tanh input", std::tanh, 1e-20, 1e3},
        {"exp input", std::exp, 1e-8, 700},
        {"log (abs input)", [](double v) { return std::log(std::fabs(v)); }, 1e-300, 1e300},
        {"log (abs input)", [](double v) { return std::log(std::fabs(v)); }, 0.5, 2},
        {"2^input", std::exp2, 1e-3, 30, 1e-14},
        {"input^(-3)", [](double v) { return std::pow(v, -3); }, 1e-9, 1e9},
        {"(-2)^floor input", [](double v) { return std::pow(-2, std::floor(v)); }, 0.1, 100}};
    for (const std::string& processor : processors()) {
        for (const Function& function : functions) {
            Dice dice(1);
            std::vector<double> input(20000);
            std::ranges::generate(input, [&] {
                const double place = dice.fraction();
                const double size =
                    std::pow(function.smallest, 1 - place) * std::pow(function.largest, place);
                return dice.one_in(2) ? size : -size;
            });
            const std::vector<double> output = applied(function.text, processor, input);
            double worst = 0;
            for (std::size_t n = 0; n < input.size(); ++n) {
                const double error = std::fabs(output[n] / function.expected(input[n]) - 1);
                worst = error <= worst ? worst : error;
            }
            INFO(function.text << " on `" << processor << "`");
            CHECK(worst < function.tolerance);
        }
    }
}

TEST_CASE("vector functions keep the special values") {
    const double infinity = std::numeric_limits<double>::infinity();
    const std::vector<double> input{0,     1,      -1,       710,       -800,
                                    1e300, -1e300, infinity, -infinity, std::nan("")};
    const std::vector<std::pair<const char*, double (*)(double)>> functions{
        {"exp input", std::exp},
        {"log input", std::log},
        {"tanh input", std::tanh},
        {"atan input", std::atan}};
    for (const auto& [text, expected] : functions) {
        const std::vector<double> output = applied(text, "", input);
        for (std::size_t n = 0; n < input.size(); ++n) {
            INFO(text << " at " << input[n] << " is " << output[n]);
            const double wanted = expected(input[n]);
            CHECK((std::isnan(wanted)
                       ? std::isnan(output[n])
                       : output[n] == wanted || std::fabs(output[n] / wanted - 1) < 1e-15));
        }
    }
    const std::vector<double> cosines = applied("cos input", "", {0, 1e300, infinity});
    CHECK(cosines[0] == 1);
    CHECK(std::fabs(cosines[1]) <= 1);
    CHECK(std::isnan(cosines[2]));
}

} // namespace rondo::test
