#include "analysis/transfer.hpp"

#include "analysis/elimination.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace rondo::analysis {
namespace {

using series::CancelFlag;
using series::RationalFunction;
using Roots = std::vector<std::complex<double>>;

constexpr double on_circle = 1e-13; // how near a root found in doubles can be told to lie

struct TooLarge : std::exception {};

/// With the source among the members, the transfer function. Otherwise 1 over their determinant.
/// Nothing if the order is past the limit.
std::optional<RationalFunction> solve(const LinearSystem& system,
                                      const std::vector<VertexId>& members, bool wants_determinant,
                                      CancelFlag cancel) {
    // Parts may be longer than the whole, where factors cancel.
    constexpr long longest_part = 2 * highest_order;
    const auto make = [](const std::vector<series::Monomial>& terms) {
        if (std::abs(terms.front().power) > longest_part || terms.back().power > longest_part) {
            throw TooLarge();
        }
        return RationalFunction(terms);
    };
    const auto inspect = [cancel](const RationalFunction& gain) {
        series::throw_if_raised(cancel);
        if (gain.order() > longest_part) {
            throw TooLarge();
        }
    };
    try {
        RationalFunction echoes = make({{0, 1}});
        std::optional<RationalFunction> path = Elimination<RationalFunction>(system, members, make)
                                                   .run(inspect, [&](const RationalFunction& loop) {
                                                       if (wants_determinant) {
                                                           inspect(echoes = echoes * loop);
                                                       }
                                                   });
        RationalFunction result =
            wants_determinant ? std::move(echoes) : std::move(path).value_or(RationalFunction());
        return result.order() <= highest_order ? std::optional(std::move(result)) : std::nullopt;
    } catch (const TooLarge&) {
        return std::nullopt;
    }
}

double largest_of(const Roots& poles) {
    return poles.empty()
               ? 0
               : std::abs(std::ranges::max(poles, {}, [](auto pole) { return std::abs(pole); }));
}

Stability stability_of(const RationalFunction& function, const Roots& poles) {
    const double largest = largest_of(poles);
    return largest > 1 + on_circle                         ? Stability::unstable
           : largest >= 1 || function.has_mirrored_poles() ? Stability::marginal
                                                           : Stability::stable;
}

/// Gives the worst of them.
Stability examine_loops(const LinearSystem& system, Transfer& transfer, CancelFlag cancel) {
    std::set<Stability> found{Stability::stable};
    for (const Component& loop : components_of(system.needs(), {Flow::root})) {
        if (!loop.is_loop) {
            continue;
        }
        const std::optional<RationalFunction> echoes = solve(system, loop.members, true, cancel);
        const Roots poles = echoes ? echoes->reciprocal_poles(cancel) : Roots{};
        const Stability stability = echoes ? stability_of(*echoes, poles) : Stability::unknown;
        found.insert(stability);
        if (stability == Stability::unstable) {
            const Origin& origin = system.flow.vertices[std::ranges::min(loop.members)].origin;
            transfer.unstable_loops.push_back(
                {origin.span,
                 fmt::format("the loop through {} is unstable: it doubles every {:.3g} ms",
                             origin.stream(),
                             1000 / (transfer.rate * std::log2(largest_of(poles)))),
                 "turn down the gain round it"});
        }
    }
    return found.contains(Stability::unstable) ? Stability::unstable : *found.rbegin();
}

std::vector<Term> terms_of(const std::vector<series::Coefficient>& coefficients) {
    constexpr std::size_t longest_fraction = 24;
    std::vector<Term> terms;
    for (const series::Coefficient& coefficient : coefficients) {
        const std::string fraction = coefficient.to_string();
        terms.push_back(
            {coefficient.to_double(), fraction.size() <= longest_fraction
                                          ? fraction
                                          : series::decimal_of(coefficient, longest_fraction)});
    }
    return terms.empty() ? std::vector<Term>{{0, "0"}} : terms;
}

Resonance resonance_of(std::complex<double> pole, const Request& request) {
    const double hz = std::arg(pole) * request.rate / (2 * std::numbers::pi);
    const double loss = -std::log(std::abs(pole));
    const double harmonic = std::max(1.0, std::round(hz / request.note_hz));
    return {hz, std::fabs(loss) < on_circle ? HUGE_VAL : std::log(1000) / (loss * request.rate),
            1200 * std::log2(hz / request.note_hz), static_cast<int>(harmonic),
            1200 * std::log2(hz / (harmonic * request.note_hz))};
}

Transfer derive(const LinearSystem& system, const Request& request, CancelFlag cancel) {
    Transfer transfer{system.excitation, request.rate,
                      system.flow.reads_note ? std::optional(request.note_hz) : std::nullopt,
                      system.notes};
    if (system.flow.is_stereo) {
        transfer.notes.push_back(fmt::format("It is stereo, and this is its {} side.",
                                             request.takes_right_side ? "right" : "left"));
    }
    const std::optional<RationalFunction> function =
        solve(system, unknowns_of(system), false, cancel);
    transfer.stability = examine_loops(system, transfer, cancel);
    transfer.is_too_large = !function;
    if (!function) {
        return transfer;
    }
    if (function->has_pole_at_zero()) {
        throw series::SeriesError("it looks too far ahead");
    }
    transfer.b = terms_of(function->numerator());
    transfer.a = terms_of(function->denominator());
    transfer.zeros = function->reciprocal_zeros(cancel);
    transfer.poles = function->reciprocal_poles(cancel);
    transfer.stability = stability_of(*function, transfer.poles);
    for (const std::complex<double> pole : transfer.poles) {
        if (pole.imag() > 0) {
            transfer.resonances.push_back(resonance_of(pole, request));
        }
    }
    return transfer;
}

} // namespace

Transfer transfer_of(const LinearSystem& system, const Request& request, CancelFlag cancel) {
    try {
        return derive(system, request, cancel);
    } catch (const series::SeriesError& error) {
        const Origin& origin = system.flow.vertices[Flow::root].origin;
        fail(origin.span,
             fmt::format("{} cannot be analysed: {}", origin.equation(), error.what()));
    }
}

} // namespace rondo::analysis
