// What the safety stage needs to know about a run of samples, found in one vectorised pass.
#pragma once

#include <span>

namespace rondo {

struct Levels {
    double sum = 0;    // not finite if a sample is not
    double moment = 0; // the sum with weights n, n - 1, ..., 1, each averaged over a run of 16
    double peak = 0;
};

Levels levels_of(std::span<const double> samples);

} // namespace rondo
