#include "analysis/report.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <functional>
#include <numbers>

namespace rondo::analysis {
namespace {

struct Summand {
    bool is_negative = false;
    std::string text;
};

using Spelling = std::function<std::string(std::size_t power)>;

/// Adds the terms from `first` on that are not 0. `digits` of 0 asks for all that are known.
void gather(std::vector<Summand>& sum, std::span<const Term> terms, std::size_t first, bool flips,
            int digits, const char* times, const Spelling& variable) {
    constexpr std::size_t longest_fraction = 9;
    for (std::size_t power = first; power < terms.size(); ++power) {
        const Term& term = terms[power];
        const bool is_negative = term.exact.starts_with('-');
        const std::string exact = term.exact.substr(is_negative ? 1 : 0);
        const std::string size = digits == 0 || exact.size() <= longest_fraction
                                     ? exact
                                     : fmt::format("{:.{}g}", std::fabs(term.value), digits);
        const std::string name = variable(power);
        if (exact != "0") {
            sum.push_back({is_negative != flips,
                           name.empty()   ? size
                           : exact == "1" ? name
                                          : std::string(size).append(times).append(name)});
        }
    }
}

std::string joined(const std::vector<Summand>& sum, std::size_t most,
                   std::size_t width = SIZE_MAX) {
    std::string text;
    std::size_t line_start = 0;
    for (std::size_t n = 0; n < sum.size(); ++n) {
        if (sum.size() > most + 1 && n == most / 2) {
            text += fmt::format(" + ({} more)", sum.size() - most);
            n += sum.size() - most;
        }
        if (n > 0 && text.size() - line_start + sum[n].text.size() > width) {
            line_start = text.size();
            text += "\n   ";
        }
        text += n > 0 ? (sum[n].is_negative ? " - " : " + ") : sum[n].is_negative ? "-" : "";
        text += sum[n].text;
    }
    return text.empty() ? "0" : text;
}

std::string power_of_z(std::size_t power, bool has_superscripts) {
    constexpr std::array raised{"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
    std::string text = has_superscripts ? "z⁻" : "z^-";
    for (const char digit : std::to_string(power)) {
        text += has_superscripts ? raised.at(static_cast<std::size_t>(digit - '0'))
                                 : std::string{digit};
    }
    return power == 0 ? "" : text;
}

std::string difference_equation(const Transfer& transfer, const ReportStyle& style) {
    const auto sample_of = [](char name) {
        return [name](std::size_t ago) {
            return ago == 0 ? fmt::format("{}[n]", name) : fmt::format("{}[n-{}]", name, ago);
        };
    };
    std::vector<Summand> sum;
    gather(sum, transfer.b, 0, false, style.digits, " ", sample_of('x'));
    gather(sum, transfer.a, 1, true, style.digits, " ", sample_of('y'));
    return "y[n] = " + joined(sum, style.most_terms, 80) +
           (transfer.excitation == Excitation::start ? "\nwhere x is a unit impulse\n" : "\n");
}

/// One line for each, and one for a conjugate pair.
std::string roots_table(const char* name, std::span<const std::complex<double>> roots, double rate,
                        const ReportStyle& style) {
    std::string text =
        fmt::format("\n{}: {}\n", name, roots.empty() ? "none" : std::to_string(roots.size()));
    std::size_t shown = 0;
    std::size_t lines = 0;
    for (const std::complex<double> root : roots) {
        if (root.imag() >= 0 && lines++ < style.most_terms) {
            const std::string place =
                root.imag() > 0 ? fmt::format("{: .9g} ± {:.9g}i", root.real(), root.imag())
                                : fmt::format("{: .9g}", root.real());
            text += fmt::format(" {:34} radius {:<13.9g} at {:.2f} Hz\n", place, std::abs(root),
                                std::arg(root) * rate / (2 * std::numbers::pi));
            shown += root.imag() > 0 ? 2U : 1U;
        }
    }
    return text + (shown < roots.size()
                       ? fmt::format("  and {} more; --all shows them\n", roots.size() - shown)
                       : "");
}

/// So that no offset prints as -0.00.
double tidy(double cents) {
    return std::round(100 * cents) / 100 + 0.0;
}

std::string resonances_table(const Transfer& transfer, const ReportStyle& style) {
    if (transfer.resonances.empty()) {
        return "";
    }
    std::string text = fmt::format(
        "\nResonances: {}\n{:>12}{:>15}{}\n", transfer.resonances.size(), "Hz", "falls by 60 dB",
        transfer.note_hz ? "  cents from the note  from its nearest harmonic" : "");
    for (const Resonance& resonance :
         std::span(transfer.resonances)
             .first(std::min(transfer.resonances.size(), style.most_terms))) {
        text += fmt::format("{:12.3f}{:>15}", resonance.hz, decay_text(resonance));
        text += transfer.note_hz
                    ? fmt::format("{:+21.2f}{:+18.2f} of no. {}\n", tidy(resonance.cents),
                                  tidy(resonance.harmonic_cents), resonance.harmonic)
                    : "\n";
    }
    return text;
}

} // namespace

std::string polynomial_text(std::span<const Term> terms, const ReportStyle& style) {
    std::vector<Summand> sum;
    gather(sum, terms, 0, false, style.digits, " ",
           [&](std::size_t power) { return power_of_z(power, style.has_superscripts); });
    return joined(sum, style.most_terms, style.has_superscripts ? SIZE_MAX : 80);
}

std::string subject_text(const Transfer& transfer) {
    constexpr std::array subjects{"Transfer function from the input",
                                  "Transfer function from the noise that excites it",
                                  "Generating function of the output"};
    return fmt::format(
        "{}, at {:g} Hz{}", subjects.at(static_cast<std::size_t>(transfer.excitation)),
        transfer.rate,
        transfer.note_hz ? fmt::format(", for a note of {:.6g} Hz", *transfer.note_hz) : "");
}

std::string stability_text(const Transfer& transfer) {
    constexpr std::array verdicts{
        "Stable: every pole is inside the unit circle.",
        "Not stable: a pole lies on the unit circle, so it never dies away.",
        "Unstable: a pole lies outside the unit circle, so it grows without end.",
        "Its stability is not known, since a loop is too long."};
    return verdicts.at(static_cast<std::size_t>(transfer.stability));
}

std::string limit_text() {
    return fmt::format(
        "Its order is past the limit of {}, so H(z), its poles and its zeros are not computed.",
        highest_order);
}

std::string decay_text(const Resonance& resonance) {
    const double seconds = resonance.decay_seconds;
    return seconds < 0           ? "grows"
           : std::isinf(seconds) ? "never"
           : seconds < 0.1       ? fmt::format("{:.3g} ms", 1000 * seconds)
                                 : fmt::format("{:.4g} s", seconds);
}

std::string report_text(const Transfer& transfer, const ReportStyle& style) {
    std::string text = subject_text(transfer) + ".\n";
    for (const std::string& note : transfer.notes) {
        text += note + '\n';
    }
    if (transfer.is_too_large) {
        return text +
               fmt::format("\n{}\n--plot and --format json give its frequency response.\n{}\n",
                           limit_text(), stability_text(transfer));
    }
    const std::string top = polynomial_text(transfer.b, style);
    const std::string bottom = polynomial_text(transfer.a, style);
    const std::size_t width = std::max(top.size(), bottom.size());
    if (bottom == "1") {
        text += fmt::format("\nH(z) = {}\n", top);
    } else if (width <= 80) {
        text += fmt::format("\n{0:{3}}{1}\nH(z) = {0:-<{5}}\n{0:{4}}{2}\n", "", top, bottom,
                            7 + (width - top.size()) / 2, 7 + (width - bottom.size()) / 2, width);
    } else {
        text += fmt::format("\nH(z) = B(z)/A(z)\nB(z) = {}\nA(z) = {}\n", top, bottom);
    }
    return text + '\n' + difference_equation(transfer, style) + '\n' + stability_text(transfer) +
           '\n' + resonances_table(transfer, style) +
           roots_table("Poles", transfer.poles, transfer.rate, style) +
           roots_table("Zeros", transfer.zeros, transfer.rate, style);
}

std::string series_program(const Transfer& transfer) {
    const auto polynomial = [](std::span<const Term> terms) {
        std::vector<Summand> sum;
        gather(sum, terms, 0, false, 0, "*", [](std::size_t power) {
            return power == 0 ? "" : power == 1 ? "x" : fmt::format("x^{}", power);
        });
        return joined(sum, sum.size(), 50);
    };
    return fmt::format("-- H(z), with x for 1/z: its terms are the impulse response\n-- form: "
                       "horner\nh = b/a\nb = {}\na = {}\n",
                       polynomial(transfer.b), polynomial(transfer.a));
}

} // namespace rondo::analysis
