// What the scopes show: a steady view of a wave, and its level by frequency.
#pragma once

#include <memory>
#include <span>
#include <vector>

namespace rondo {

/// Where a view of `length` samples should start for a periodic wave to stand still: at a rise
/// through its mean, before its highest peak. The fraction is part of it.
double trigger_point(std::span<const float> samples, std::size_t length);

class Spectrum {
public:
    static constexpr float floor_db = -140;

    /// `size` is an even number of samples.
    explicit Spectrum(std::size_t size);
    Spectrum(const Spectrum&) = delete;
    Spectrum& operator=(const Spectrum&) = delete;
    ~Spectrum();

    [[nodiscard]] std::size_t size() const { return window_.size(); }

    void measure(std::span<const float> samples, double rate);

    /// The highest level in each of `count` bands of equal musical width. A sine at full scale
    /// is 0 dB.
    [[nodiscard]] std::vector<float> bands(double lowest_hz, double highest_hz,
                                           std::size_t count) const;

    struct Peak {
        double hz = 0;
        double db = floor_db;
    };
    /// The strongest partial, placed between bins.
    [[nodiscard]] Peak peak() const;

private:
    struct Transform;

    std::unique_ptr<Transform> transform_;
    std::vector<float> window_;
    std::vector<float> levels_; // dB, by bin
    double bin_hz_ = 1;
};

} // namespace rondo
