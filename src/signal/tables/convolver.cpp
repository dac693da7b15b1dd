#include "signal/tables/convolver.hpp"

#include <algorithm>
#include <numbers>

namespace rondo {
namespace {

constexpr std::size_t bins = Convolver::hop;
constexpr std::size_t long_bins = 2 * bins;
constexpr std::size_t row_size = 2 * bins;
constexpr std::size_t long_row_size = 2 * long_bins;

/// Where the parts of a state start. The first double counts the hops.
struct StateLayout {
    static constexpr std::size_t overlap = 8;
    static constexpr std::size_t history = overlap + bins; // a ring of the input's spectra
    static constexpr std::size_t due = history + long_bins * row_size; // the far sums, by hop
    static constexpr std::size_t far_history = due + bins * row_size;  // a ring for each bin
};

template <std::size_t Size>
void write_row(const std::array<std::complex<double>, Size>& spectrum, double* row,
               double scale = 1) {
    for (std::size_t bin = 0; bin < Size; ++bin) {
        row[bin] = scale * spectrum[bin].real();
        row[Size + bin] = scale * spectrum[bin].imag();
    }
}

template <std::size_t Size> std::array<std::complex<double>, Size> read_row(const double* row) {
    std::array<std::complex<double>, Size> spectrum;
    for (std::size_t bin = 0; bin < Size; ++bin) {
        spectrum[bin] = {row[bin], row[Size + bin]};
    }
    return spectrum;
}

template <std::size_t Size>
void add_product(const double* __restrict a, const double* __restrict b, double* __restrict sum) {
    for (std::size_t bin = 0; bin < Size; ++bin) {
        sum[bin] += a[bin] * b[bin] - a[Size + bin] * b[Size + bin];
        sum[Size + bin] += a[bin] * b[Size + bin] + a[Size + bin] * b[bin];
    }
}

template <class Spectrum> Spectrum transformed(const kissfft<double>& fft, const Spectrum& given) {
    Spectrum result;
    fft.transform(given.data(), result.data());
    return result;
}

} // namespace

Convolver::Convolver(std::span<const double> taps) {
    for (std::size_t n = 0; n < hop; ++n) {
        twist_[n] = std::polar(1.0, std::numbers::pi * static_cast<double>(n) / (2 * hop));
    }
    std::vector<Spectrum> partitions;
    for (std::size_t first = 0; first < taps.size(); first += hop) {
        partitions.push_back(spectrum_of(taps.subspan(first, std::min(hop, taps.size() - first))));
    }
    near_count_ = std::min(partitions.size(), hop);
    far_count_ = (partitions.size() - near_count_ + hop - 1) / hop;
    partitions.resize(hop * (1 + far_count_));
    near_.resize(near_count_ * row_size);
    for (std::size_t n = 0; n < near_count_; ++n) {
        write_row(partitions[n], &near_[n * row_size], 1.0 / bins);
    }
    far_.resize(bins * far_count_ * long_row_size);
    for (std::size_t group = 0; group < far_count_; ++group) {
        for (std::size_t bin = 0; bin < bins; ++bin) {
            LongSpectrum column{};
            for (std::size_t n = 0; n < hop; ++n) {
                column[n] = partitions[(group + 1) * hop + n][bin];
            }
            write_row(transformed(long_forward_, column),
                      &far_[(bin * far_count_ + group) * long_row_size], 1.0 / (bins * long_bins));
        }
    }
}

std::size_t Convolver::state_size() const {
    return far_count_ == 0 ? StateLayout::due : StateLayout::far_history + far_.size();
}

/// The values of a polynomial where z^64 = i, as in a right-angle convolution. A product then has
/// its low half in the real parts and its high half in the imaginary ones, with no zero padding.
Convolver::Spectrum Convolver::spectrum_of(std::span<const double> samples) const {
    Spectrum twisted{};
    for (std::size_t n = 0; n < samples.size(); ++n) {
        twisted[n] = samples[n] * twist_[n];
    }
    return transformed(forward_, twisted);
}

void Convolver::process(double* state, std::span<double, hop> samples) const {
    const auto now = static_cast<std::size_t>(state[0]);
    state[0] += 1;
    const auto history = [&](std::size_t age) {
        return state + StateLayout::history + (now - age) % long_bins * row_size;
    };
    write_row(spectrum_of(samples), history(0));

    std::array<double, row_size> sum{};
    if (far_count_ > 0) {
        if (now >= hop) {
            std::copy_n(state + StateLayout::due + now % hop * row_size, row_size, sum.begin());
        }
        refresh_bin(state, now);
    }
    for (std::size_t age = 0; age < std::min(near_count_, now + 1); ++age) {
        add_product<bins>(&near_[age * row_size], history(age), sum.data());
    }

    const Spectrum twisted = transformed(inverse_, read_row<bins>(sum.data()));
    double* const overlap = state + StateLayout::overlap;
    for (std::size_t n = 0; n < hop; ++n) {
        const Complex halves = twisted[n] * std::conj(twist_[n]);
        samples[n] = halves.real() + (now > 0 ? overlap[n] : 0);
        overlap[n] = halves.imag();
    }
}

/// Works out, by overlap-save, what the far partitions add to one bin in the next 64 hops.
void Convolver::refresh_bin(double* state, std::size_t now) const {
    const std::size_t bin = now % hop;
    const std::size_t turn = now / hop;
    LongSpectrum column{};
    for (std::size_t age = 0; age < std::min(long_bins, now + 1); ++age) {
        const double* row = state + StateLayout::history + (now - age) % long_bins * row_size;
        column[long_bins - 1 - age] = {row[bin], row[bins + bin]};
    }
    const std::size_t first = bin * far_count_ * long_row_size;
    const auto history = [&](std::size_t age) {
        return state + StateLayout::far_history + first + (turn - age) % far_count_ * long_row_size;
    };
    write_row(transformed(long_forward_, column), history(0));

    std::array<double, long_row_size> sum{};
    for (std::size_t age = 0; age < std::min(far_count_, turn + 1); ++age) {
        add_product<long_bins>(&far_[first + age * long_row_size], history(age), sum.data());
    }
    column = transformed(long_inverse_, read_row<long_bins>(sum.data()));
    for (std::size_t n = 0; n < hop; ++n) {
        double* row = state + StateLayout::due + (now + 1 + n) % hop * row_size;
        row[bin] = column[hop + n].real();
        row[bins + bin] = column[hop + n].imag();
    }
}

} // namespace rondo
