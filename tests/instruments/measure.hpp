// Measurements of a recorded sound.
#pragma once

#include <complex>
#include <vector>

namespace rondo::test {

struct Sound {
    std::vector<double> samples;
    double rate = 0;

    [[nodiscard]] Sound between(double from_seconds, double to_seconds) const;
    [[nodiscard]] double seconds() const { return static_cast<double>(samples.size()) / rate; }
};

double peak(const Sound& sound);
double rms(const Sound& sound);

/// Amplitude and phase at `hertz`, through a Blackman window. Time counts from the first sample.
std::complex<double> partial(const Sound& sound, double hertz);

/// The size of the sound's mean, through the same window.
double dc(const Sound& sound);

/// The transform of an impulse response: the filter's complex gain at `hertz`.
std::complex<double> gain_at(const Sound& impulse_response, double hertz);

/// The largest difference between neighbouring samples.
double largest_step(const Sound& sound);

double decibels(double ratio);
double cents_between(double hertz, double reference);

/// The frequency of the partial within a quarter tone of `hertz`, from how fast its phase turns.
double frequency_near(const Sound& sound, double hertz);

/// The seconds in which the partial at `hertz` falls by 60 dB, from the sound's two halves.
double decay_seconds(const Sound& sound, double hertz);

struct Swing {
    double lowest_cents = 0;
    double highest_cents = 0;
    double rate = 0;
};

/// How the pitch moves around `hertz`, from the times between upward zero crossings, taken
/// `periods` at a time. The sound must cross upwards once a period.
Swing pitch_swing(const Sound& sound, double hertz, std::size_t periods = 1);

} // namespace rondo::test
