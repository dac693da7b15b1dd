#include "measure.hpp"

#include <algorithm>
#include <numbers>
#include <numeric>
#include <stdexcept>

namespace rondo::test {
namespace {

constexpr double turn = 2 * std::numbers::pi;

/// Fractional indices at which `values` goes up through zero.
std::vector<double> upward_crossings(const std::vector<double>& values) {
    std::vector<double> crossings;
    for (std::size_t i = 1; i < values.size(); ++i) {
        if (values[i - 1] < 0 && values[i] >= 0) {
            crossings.push_back(static_cast<double>(i) - values[i] / (values[i] - values[i - 1]));
        }
    }
    return crossings;
}

} // namespace

Sound Sound::between(double from_seconds, double to_seconds) const {
    const auto first = std::lround(from_seconds * rate);
    const auto last = std::lround(to_seconds * rate);
    if (last > std::ssize(samples)) {
        throw std::out_of_range("the sound is too short");
    }
    return {{samples.begin() + first, samples.begin() + last}, rate};
}

double peak(const Sound& sound) {
    return std::abs(std::ranges::max(sound.samples, {}, [](double x) { return std::abs(x); }));
}

double rms(const Sound& sound) {
    const std::vector<double>& x = sound.samples;
    return std::sqrt(std::inner_product(x.begin(), x.end(), x.begin(), 0.0) /
                     static_cast<double>(x.size()));
}

std::complex<double> partial(const Sound& sound, double hertz) {
    const auto size = static_cast<double>(sound.samples.size());
    const std::complex<double> tone_step = std::polar(1.0, -turn * hertz / sound.rate);
    const std::complex<double> window_step = std::polar(1.0, turn / size);
    std::complex<double> tone = 1;
    std::complex<double> window = 1;
    std::complex<double> sum = 0;
    for (const double sample : sound.samples) {
        const double cosine = window.real();
        sum += sample * (0.34 - 0.5 * cosine + 0.16 * cosine * cosine) * tone;
        tone *= tone_step;
        window *= window_step;
    }
    return 2.0 * sum / (0.42 * size);
}

double dc(const Sound& sound) {
    return std::abs(partial(sound, 0)) / 2;
}

std::complex<double> gain_at(const Sound& impulse_response, double hertz) {
    const std::complex<double> step = std::polar(1.0, -turn * hertz / impulse_response.rate);
    std::complex<double> tone = 1;
    std::complex<double> sum = 0;
    for (const double sample : impulse_response.samples) {
        sum += sample * tone;
        tone *= step;
    }
    return sum;
}

double largest_step(const Sound& sound) {
    double largest = 0;
    for (std::size_t i = 1; i < sound.samples.size(); ++i) {
        largest = std::max(largest, std::abs(sound.samples[i] - sound.samples[i - 1]));
    }
    return largest;
}

double decibels(double ratio) {
    return 20 * std::log10(ratio);
}

double cents_between(double hertz, double reference) {
    return 1200 * std::log2(hertz / reference);
}

double frequency_near(const Sound& sound, double hertz) {
    // Four periods are too few for a quarter tone to wrap the phase. The long step then refines.
    const double half = sound.seconds() / 2;
    for (const double wanted : {std::min(4 / hertz, half), half}) {
        const double step = std::floor(wanted * sound.rate) / sound.rate;
        const auto turned = partial(sound.between(step, step + half), hertz) /
                            partial(sound.between(0, half), hertz);
        hertz += std::arg(turned * std::polar(1.0, -turn * hertz * step)) / (turn * step);
    }
    return hertz;
}

double decay_seconds(const Sound& sound, double hertz) {
    const double half = sound.seconds() / 2;
    const double kept = std::abs(partial(sound.between(half, 2 * half), hertz) /
                                 partial(sound.between(0, half), hertz));
    return half * -3 / std::log10(kept);
}

Swing pitch_swing(const Sound& sound, double hertz, std::size_t periods) {
    const std::vector<double> crossings = upward_crossings(sound.samples);
    std::vector<double> cents;
    for (std::size_t i = periods; i < crossings.size(); ++i) {
        const double period =
            (crossings[i] - crossings[i - periods]) / static_cast<double>(periods);
        cents.push_back(cents_between(sound.rate / period, hertz));
    }
    const auto [lowest, highest] = std::ranges::minmax(cents);

    // A cycle is counted on the way from the lower half of the swing to the upper: jitter near
    // the middle cannot count twice.
    std::vector<double> rises;
    bool is_low = false;
    for (std::size_t i = 0; i < cents.size(); ++i) {
        if (is_low && cents[i] > highest / 2) {
            rises.push_back(crossings[i] / sound.rate);
            is_low = false;
        }
        is_low = is_low || cents[i] < lowest / 2;
    }
    const auto cycles = static_cast<double>(rises.size()) - 1;
    return {lowest, highest, cycles < 1 ? 0 : cycles / (rises.back() - rises.front())};
}

} // namespace rondo::test
