// The real window, on a private display and a virtual sound card.
#pragma once

#include "cli/shell.hpp"

#include <catch2/catch.hpp>

#include <cmath>

namespace rondo::test {

class Desktop : public Shell {
public:
    /// `script` has the functions of tests/support/on-desktop, and must succeed. `card` is the
    /// first two arguments of virtual-card.
    Outcome use(const std::string& script, const std::string& card = "none -") const {
        write("script", script);
        Outcome outcome = (*this)("virtual-card " + card + " on-desktop '. ./script'");
        INFO(outcome.err);
        REQUIRE(outcome.status == 0);
        return outcome;
    }

    /// The pitch, between `lowest` and `highest` Hz, at which the loudest 50 ms best repeat.
    [[nodiscard]] double pitch_in(const std::string& name, double lowest, double highest) const {
        const Sound sound = decode(*this, name);
        const std::vector<double>& samples = sound.channels.front();
        const auto window = static_cast<std::size_t>(sound.rate / 20);
        const auto sum_over = [&](std::size_t start, auto term) {
            double sum = 0;
            for (std::size_t n = start; n < start + window; ++n) {
                sum += term(n) * term(n);
            }
            return sum;
        };
        std::pair<double, std::size_t> loudest{0, 0};
        for (std::size_t start = 0; start + 2 * window < samples.size(); start += window) {
            loudest = std::max(loudest,
                               {sum_over(start, [&](std::size_t n) { return samples[n]; }), start});
        }
        REQUIRE(loudest.first > 1e-3);
        std::pair<double, double> best{HUGE_VAL, 0};
        for (auto lag = static_cast<std::size_t>(sound.rate / highest);
             static_cast<double>(lag) < sound.rate / lowest; ++lag) {
            best = std::min(best,
                            {sum_over(loudest.second,
                                      [&](std::size_t n) { return samples[n] - samples[n + lag]; }),
                             sound.rate / static_cast<double>(lag)});
        }
        return best.second;
    }
};

} // namespace rondo::test
