#include "signal/tables/convolver.hpp"

#include <algorithm>
#include <functional>
#include <numbers>

namespace rondo {
namespace {

constexpr std::size_t bins = Convolver::hop;
constexpr std::size_t long_bins = 2 * bins;
constexpr std::size_t row_size = 2 * bins;
constexpr std::size_t long_row_size = 2 * long_bins;
constexpr std::size_t sums_ahead = 4;

/// Where the parts of a state start. The first double counts the hops.
struct StateLayout {
    static constexpr std::size_t overlap = 8;
    static constexpr std::size_t sums = overlap + bins;
    static constexpr std::size_t history =
        sums + sums_ahead * row_size; // a ring of the input's spectra
    static constexpr std::size_t due = history + Convolver::hop * row_size; // the far sums, by hop
    /// For each bin: an overlap, a ring of long rows of the input, and a ring of their sums.
    static constexpr std::size_t far = due + bins * row_size;
};

using Spectrum = std::array<std::complex<double>, bins>;

/// The imaginary parts stand `apart` after the real ones.
void write_row(const Spectrum& spectrum, double* row, double scale = 1, std::size_t apart = bins) {
    for (std::size_t bin = 0; bin < bins; ++bin) {
        row[bin] = scale * spectrum[bin].real();
        row[apart + bin] = scale * spectrum[bin].imag();
    }
}

Spectrum read_row(const double* row, std::size_t apart = bins) {
    Spectrum spectrum;
    for (std::size_t bin = 0; bin < bins; ++bin) {
        spectrum[bin] = {row[bin], row[apart + bin]};
    }
    return spectrum;
}

using Factors = std::array<const double*, 2>;

/// Adds the products of `Count` pairs of rows, so that the sum is loaded and stored once for all.
template <std::size_t Size, std::size_t Count>
[[gnu::always_inline]] inline void multiply_add(const Factors* pairs, double* __restrict sum) {
    for (std::size_t bin = 0; bin < Size; ++bin) {
        double real = sum[bin];
        double imaginary = sum[Size + bin];
#pragma GCC unroll 4
        for (std::size_t n = 0; n < Count; ++n) {
            const auto [a, b] = pairs[n];
            real += a[bin] * b[bin] - a[Size + bin] * b[Size + bin];
            imaginary += a[bin] * b[Size + bin] + a[Size + bin] * b[bin];
        }
        sum[bin] = real;
        sum[Size + bin] = imaginary;
    }
}

#if defined(__x86_64__)
/// The same bits, in wider vectors than every x86-64 has.
template <std::size_t Size, std::size_t Count>
[[gnu::target("avx")]] void multiply_add_with_avx(const Factors* pairs, double* __restrict sum) {
    multiply_add<Size, Count>(pairs, sum);
}
#endif

template <std::size_t Size, std::size_t Count>
[[gnu::noinline]] void add_some_products(const Factors* pairs, double* __restrict sum) {
#if defined(__x86_64__)
    if (__builtin_cpu_supports("avx")) {
        multiply_add_with_avx<Size, Count>(pairs, sum);
        return;
    }
#endif
    multiply_add<Size, Count>(pairs, sum);
}

/// `factors` gives the pair of rows for each age from `first` up to `end`.
template <std::size_t Size>
void add_products(std::size_t first, std::size_t end, const auto& factors, double* sum) {
    std::size_t age = first;
    for (; age + 4 <= end; age += 4) {
        const std::array four{factors(age), factors(age + 1), factors(age + 2), factors(age + 3)};
        add_some_products<Size, 4>(four.data(), sum);
    }
    for (; age < end; ++age) {
        const Factors one = factors(age);
        add_some_products<Size, 1>(&one, sum);
    }
}

/// A convolution of rows, a step at a time, with rings of the inputs and of the coming sums.
template <std::size_t Size> struct RowConvolution {
    const double* taps;
    std::size_t tap_count;
    const double* inputs;
    std::size_t input_count;
    double* sums;

    /// Fetching rows takes longer than multiplying them. So each step fetches a share of the older
    /// ones, and adds their products to the next few sums too.
    [[nodiscard]] double* step(std::size_t now) const {
        for (std::size_t at = now == 0 ? 0 : now + sums_ahead - 1; at < now + sums_ahead; ++at) {
            std::fill_n(sum(at), 2 * Size, 0.0);
        }
        add(0, sums_ahead - 1, now);
        const std::size_t share = tap_count / sums_ahead; // of the other rows, rounded up
        const std::size_t first = sums_ahead - 1 + now % sums_ahead * share;
        for (std::size_t age = first; age < first + share; age += 4) {
            for (std::size_t at = now; at < now + sums_ahead; ++at) {
                add(age, std::min(age + 4, first + share), at);
            }
        }
        return sum(now);
    }

    [[nodiscard]] double* sum(std::size_t at) const { return sums + at % sums_ahead * 2 * Size; }

    void add(std::size_t first_age, std::size_t end_age, std::size_t at) const {
        const auto factors = [&](std::size_t age) {
            return Factors{taps + age * 2 * Size, inputs + (at - age) % input_count * 2 * Size};
        };
        add_products<Size>(first_age, std::min({end_age, tap_count, at + 1}), factors, sum(at));
    }
};

Spectrum transformed(const kissfft<double>& fft, const Spectrum& given) {
    Spectrum result;
    fft.transform(given.data(), result.data());
    return result;
}

} // namespace

Convolver::Convolver(std::span<const double> taps) {
    for (std::size_t n = 0; n < hop; ++n) {
        twist_[n] = std::polar(1.0, std::numbers::pi * static_cast<double>(n) / (2 * hop));
        half_bin_[n] = std::polar(1.0, -std::numbers::pi * static_cast<double>(n) / hop);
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
            Spectrum column{};
            for (std::size_t n = 0; n < hop; ++n) {
                column[n] = partitions[(group + 1) * hop + n][bin];
            }
            write_long_row(column, &far_[(bin * far_count_ + group) * long_row_size],
                           1.0 / (bins * long_bins));
        }
    }
}

std::size_t Convolver::state_of_a_bin() const {
    return row_size + (far_count_ + sums_ahead) * long_row_size;
}

std::size_t Convolver::state_size() const {
    return far_count_ == 0 ? StateLayout::due : StateLayout::far + bins * state_of_a_bin();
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
    double* const history = state + StateLayout::history;
    write_row(spectrum_of(samples), history + now % hop * row_size);
    double* const sum =
        RowConvolution<bins>{near_.data(), near_count_, history, hop, state + StateLayout::sums}
            .step(now);
    if (far_count_ > 0) {
        if (now >= hop) {
            std::transform(sum, sum + row_size, state + StateLayout::due + now % hop * row_size,
                           sum, std::plus{});
        }
        refresh_bin(state, now);
    }

    const Spectrum twisted = transformed(inverse_, read_row(sum));
    double* const overlap = state + StateLayout::overlap;
    for (std::size_t n = 0; n < hop; ++n) {
        const Complex halves = twisted[n] * std::conj(twist_[n]);
        samples[n] = halves.real() + (now > 0 ? overlap[n] : 0);
        overlap[n] = halves.imag();
    }
}

/// The spectrum of a column with as many zeros after it: its even bins, and then its odd ones.
void Convolver::write_long_row(Spectrum column, double* row, double scale) const {
    write_row(transformed(forward_, column), row, scale, long_bins);
    for (std::size_t n = 0; n < hop; ++n) {
        column[n] *= half_bin_[n];
    }
    write_row(transformed(forward_, column), row + bins, scale, long_bins);
}

/// Works out, by overlap-add, what the far partitions add to one bin in the next 64 hops.
void Convolver::refresh_bin(double* state, std::size_t now) const {
    const std::size_t bin = now % hop;
    const std::size_t turn = now / hop;
    Spectrum column{};
    for (std::size_t age = 0; age < std::min(hop, now + 1); ++age) {
        const double* row = state + StateLayout::history + (now - age) % hop * row_size;
        column[hop - 1 - age] = {row[bin], row[bins + bin]};
    }
    double* const overlap = state + StateLayout::far + bin * state_of_a_bin();
    double* const inputs = overlap + row_size;
    write_long_row(column, inputs + turn % far_count_ * long_row_size, 1);
    const double* const sum =
        RowConvolution<long_bins>{&far_[bin * far_count_ * long_row_size], far_count_, inputs,
                                  far_count_, inputs + far_count_ * long_row_size}
            .step(turn);

    const Spectrum even = transformed(inverse_, read_row(sum, long_bins));
    const Spectrum odd = transformed(inverse_, read_row(sum + bins, long_bins));
    for (std::size_t n = 0; n < hop; ++n) {
        const Complex shifted = odd[n] * std::conj(half_bin_[n]);
        const Complex due =
            even[n] + shifted + (turn > 0 ? Complex{overlap[n], overlap[hop + n]} : 0);
        double* row = state + StateLayout::due + (now + 1 + n) % hop * row_size;
        row[bin] = due.real();
        row[bins + bin] = due.imag();
        column[n] = even[n] - shifted;
    }
    write_row(column, overlap);
}

} // namespace rondo
