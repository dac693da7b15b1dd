#include "analysis/report.hpp"
#include "analysis/response.hpp"
#include "instruments/player.hpp"
#include "series/program.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <random>

using namespace rondo;
using namespace rondo::analysis;

namespace {

/// Equations that feed each other through delays. Every gain is small, so it is stable.
class LinearPatches {
public:
    LinearPatches(unsigned seed, bool has_input) : random_(seed), has_input_(has_input) {}

    std::string make() {
        std::string text;
        for (int n = 0; n < equations; ++n) {
            text += fmt::format("s{} = {} + {} + {}\n", n, source(), late(n), term(n, 2));
        }
        return text;
    }

private:
    static constexpr int equations = 4;

    int below(int limit) { return static_cast<int>(random_() % static_cast<unsigned>(limit)); }

    std::string gain() {
        const int size = below(61) - 30;
        return below(3) == 0 ? fmt::format("sin ({}/100)", size)
                             : fmt::format("({})", size / 100.0);
    }

    std::string source() {
        const std::string own = below(2) == 0
                                    ? fmt::format("[1, {}]", gain())
                                    : fmt::format("drop {} (take 7 (fall 0.001))", below(4));
        return has_input_ ? gain() + "*input" : own;
    }

    std::string late(int equation) {
        const std::string stream = fmt::format("({}*s{})", gain(), below(equations));
        switch (below(4)) {
        case 0:
            return fmt::format("({} : {})", has_input_ ? "0" : gain(), stream);
        case 1:
            return fmt::format("delayBy {} {}", 1 + below(12), stream);
        case 2:
            return fmt::format("delayFrac {} {}", 1 + below(50) / 10.0, stream);
        default:
            return fmt::format("(take {} {} ++ {})", 1 + equation, has_input_ ? "0" : "elapsed",
                               stream);
        }
    }

    std::string term(int equation, int depth) {
        switch (depth == 0 ? 0 : below(5)) {
        case 0:
            return equation + 1 < equations ? fmt::format("{}*s{}", gain(), equation + 1)
                                            : late(equation);
        case 1:
            return fmt::format("onePole ({}) ({})", gain(), term(equation, depth - 1));
        case 2:
            return fmt::format("lowPass {} 0.6 ({})", 1000 + 100 * below(99),
                               term(equation, depth - 1));
        case 3:
            return fmt::format("({} - {})/2", term(equation, depth - 1), late(equation));
        default:
            return fmt::format("mono ({}, {})", term(equation, depth - 1), late(equation));
        }
    }

    std::mt19937 random_;
    bool has_input_;
};

} // namespace

TEST_CASE("for random linear patches, the series of H(z) is the rendered impulse response") {
    constexpr std::size_t length = 96;
    const unsigned seed = GENERATE(range(0U, 40U));
    const Request request{{"", LinearPatches(seed, seed % 2 == 0).make()}};
    INFO(request.source.text);
    const LinearSystem system = linear_system_of(request);
    series::SeriesProgram expansion({"", series_program(transfer_of(system, request))},
                                    series::Form::horner);

    std::vector<double> impulse(4000);
    impulse[0] = 1;
    const test::Sound rendered =
        test::Player(request.source.text, request.rate, 1, Engine::lazy).process(impulse);
    double worst = 0;
    for (std::size_t n = 0; n < length; ++n) {
        worst = std::max(worst, std::fabs(expansion.term(n).to_double() - rendered.samples[n]));
    }
    CHECK(worst < 1e-11);
    const std::complex<double> gain = response_at(system, request.rate, std::array{1234.0})[0].gain;
    CHECK(std::abs(gain - test::gain_at(rendered, 1234)) < 1e-9);
}
