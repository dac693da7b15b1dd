// A system's gain and phase by frequency. It is solved at each frequency as it stands, since the
// polynomials of a large system cannot be evaluated in doubles.
#pragma once

#include "analysis/linear_system.hpp"

namespace rondo::analysis {

struct ResponsePoint {
    double hz = 0;
    std::complex<double> gain;

    [[nodiscard]] double decibels() const { return 20 * std::log10(std::abs(gain)); }
    [[nodiscard]] double degrees() const;
};

std::vector<ResponsePoint> response_at(const LinearSystem& system, double rate,
                                       std::span<const double> frequencies);

/// From `lowest_plotted_hz` to half the rate, evenly in pitch, and at each peak so that none is
/// missed.
std::vector<ResponsePoint> response_curve(const LinearSystem& system, double rate,
                                          std::span<const std::complex<double>> poles = {});

/// Round numbers of decibels between which the curve is best seen.
std::pair<double, double> decibel_range(std::span<const ResponsePoint> curve);

constexpr double lowest_plotted_hz = 10;

} // namespace rondo::analysis
