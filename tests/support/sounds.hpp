// Sound files as SoX reads them, which shares no code with Rondo's own reading and writing.
#pragma once

#include "support/process.hpp"

#include <span>

namespace rondo::test {

struct Sound {
    int rate = 0;
    std::vector<std::vector<double>> channels; // within full scale, to 32 bits
};

/// Throws if SoX fails.
Sound decode(const Folder& folder, const std::string& name);

/// amplitude * sin(2 pi freq n / rate), from n = 0.
std::vector<double> sine(double amplitude, double freq, double rate, std::size_t frames);

/// 0.5 * sin(2 pi 440 n / sr), from n = 0, for ever.
constexpr const char* steady_tone = "0 : 0.5*y; y = sin h : 2*cos h*y - (0:y); h = 2*pi*440/sr";

/// The largest difference between samples; infinite if the lengths differ.
double largest_gap(std::span<const double> a, std::span<const double> b);

} // namespace rondo::test
