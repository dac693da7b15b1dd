// A linear system's transfer function, and what follows from it.
#pragma once

#include "analysis/linear_system.hpp"

namespace rondo::analysis {

/// Past this order, there are only the response curve and the stability of each loop.
constexpr std::size_t highest_order = 4096;

enum class Stability : std::uint8_t { stable, marginal, unstable, unknown };

struct Term {
    double value = 0;
    std::string exact; // a fraction if that is short, and else 24 digits
};

struct Resonance {
    double hz = 0;
    double decay_seconds = 0; // by 60 dB; infinite on the unit circle, and negative if it grows
    double cents = 0;         // above the note
    int harmonic = 1;         // the nearest of the note's
    double harmonic_cents = 0;
};

/// Plain numbers and texts, which may go to another thread.
struct Transfer {
    Excitation excitation = Excitation::start;
    double rate = 0;
    std::optional<double> note_hz{}; // if the patch reads it
    std::vector<std::string> notes{};
    Stability stability = Stability::unknown;
    std::vector<Diagnostic> unstable_loops{};

    bool is_too_large = false; // then the rest is empty
    std::vector<Term> b{};     // by powers of z^-1
    std::vector<Term> a{};
    std::vector<std::complex<double>> zeros{}; // by frequency; none is at 0
    std::vector<std::complex<double>> poles{};
    std::vector<Resonance> resonances{};
};

/// Throws series::Cancelled once the flag is raised.
Transfer transfer_of(const LinearSystem& system, const Request& request,
                     series::CancelFlag cancel = nullptr);

} // namespace rondo::analysis
