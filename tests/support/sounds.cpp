#include "support/sounds.hpp"

#include <cmath>
#include <cstring>
#include <limits>
#include <numbers>
#include <sstream>

namespace rondo::test {

Sound decode(const Folder& folder, const std::string& name) {
    const Outcome sox =
        folder.run("f='" + name + R"('; echo $(soxi -r "$f") $(soxi -c "$f"); sox "$f" -t f64 -)");
    if (sox.status != 0) {
        throw std::runtime_error(sox.err);
    }
    Sound sound;
    std::size_t channels = 0;
    const std::size_t start = sox.out.find('\n') + 1;
    std::istringstream(sox.out.substr(0, start)) >> sound.rate >> channels;
    sound.channels.resize(channels);
    for (std::size_t index = 0; index < (sox.out.size() - start) / sizeof(double); ++index) {
        double sample = 0;
        std::memcpy(&sample, &sox.out[start + index * sizeof(double)], sizeof(double));
        sound.channels[index % channels].push_back(sample);
    }
    return sound;
}

std::vector<double> sine(double amplitude, double freq, double rate, std::size_t frames) {
    std::vector<double> samples(frames);
    for (std::size_t n = 0; n < frames; ++n) {
        samples[n] =
            amplitude * std::sin(2 * std::numbers::pi * freq * static_cast<double>(n) / rate);
    }
    return samples;
}

double largest_gap(std::span<const double> a, std::span<const double> b) {
    constexpr double infinite = std::numeric_limits<double>::infinity();
    if (a.size() != b.size()) {
        return infinite;
    }
    double gap = 0;
    for (std::size_t n = 0; n < a.size(); ++n) {
        gap = std::isnan(a[n] - b[n]) ? infinite : std::max(gap, std::abs(a[n] - b[n]));
    }
    return gap;
}

} // namespace rondo::test
