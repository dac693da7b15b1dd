// A transfer function in words, as JSON, as a picture, and as a series program.
#pragma once

#include "analysis/response.hpp"
#include "analysis/transfer.hpp"

namespace rondo::analysis {

struct ReportStyle {
    std::size_t most_terms = 12; // of a polynomial or a list
    int digits = 9;
    bool has_superscripts = false;
};

/// Such as `1 - 1/2 z^-100 - 1/2 z^-101`. The middle of a long one is left out.
std::string polynomial_text(std::span<const Term> terms, const ReportStyle& style);

/// What the function is of.
std::string subject_text(const Transfer& transfer);
std::string stability_text(const Transfer& transfer);
std::string limit_text();
/// Such as `3.00 s`, `never` or `grows`.
std::string decay_text(const Resonance& resonance);

/// Half the width of a pole-zero map that shows all but the far-off roots.
double map_reach(const Transfer& transfer);

std::string report_text(const Transfer& transfer, const ReportStyle& style);
std::string report_json(const Transfer& transfer, std::span<const ResponsePoint> curve);
/// The magnitude, the phase and the pole-zero map.
std::string report_svg(const Transfer& transfer, std::span<const ResponsePoint> curve,
                       std::string_view title);

/// With x for z^-1, so that its terms are the impulse response.
std::string series_program(const Transfer& transfer);

} // namespace rondo::analysis
