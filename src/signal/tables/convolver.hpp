// Partitioned convolution whose cost is the same for every hop of 64 samples.
//
// The taps are cut into partitions of one hop. In each bin of their spectra, the output is again a
// convolution, from hop to hop. Its first 64 terms are summed directly. The rest go through a
// second FFT, which a bin needs only once in 64 hops, so each hop does that for one of the 64 bins.
#pragma once

#include "language/cache_aligned.hpp"
#include "language/graph.hpp"

#include <kissfft/kissfft.hh>

namespace rondo {

/// The spectra of some taps. Every voice shares them, and has a state of its own.
class Convolver {
public:
    static constexpr std::size_t hop = convolution_hop;

    explicit Convolver(std::span<const double> taps);

    /// In doubles. Convolvers whose states are of one size can take over each other's.
    [[nodiscard]] std::size_t state_size() const;
    /// Forgets the past in constant time. The state need not have been initialised.
    static void reset(double* state) { state[0] = 0; }
    /// Replaces the next hop of the input with the same hop of the output. It does not allocate.
    void process(double* state, std::span<double, hop> samples) const;

private:
    using Complex = std::complex<double>;
    using Spectrum = std::array<Complex, hop>;

    [[nodiscard]] Spectrum spectrum_of(std::span<const double> samples) const;
    [[nodiscard]] std::size_t state_of_a_bin() const;
    void write_long_row(Spectrum column, double* row, double scale) const;
    void refresh_bin(double* state, std::size_t now) const;

    kissfft<double> forward_{hop, false};
    kissfft<double> inverse_{hop, true};
    Spectrum twist_{};
    Spectrum half_bin_{}; // shifts a spectrum by half a bin
    std::size_t near_count_ = 0;
    std::size_t far_count_ = 0;
    // A row is a spectrum's real parts and then its imaginary ones, so that sums can be vectorised.
    Doubles near_; // a row for each of the first partitions
    Doubles far_;  // by bin: a long row for each 64 of the later partitions
};

} // namespace rondo
