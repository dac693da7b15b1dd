// Every text in it is one of our own, so none needs escaping.
#include "analysis/report.hpp"

#include <fmt/core.h>

namespace rondo::analysis {
namespace {

std::string number(double value) {
    return std::isfinite(value) ? fmt::format("{}", value + 0.0) : "null";
}

std::string list(const auto& items, auto text_of) {
    std::string text;
    for (const auto& item : items) {
        text += (text.empty() ? "" : ", ") + text_of(item);
    }
    return '[' + text + ']';
}

} // namespace

std::string report_json(const Transfer& transfer, std::span<const ResponsePoint> curve) {
    constexpr std::array drives{"input", "noise", "none"};
    const auto unless_too_large = [&](const auto& items, auto text_of) {
        return transfer.is_too_large ? "null" : list(items, text_of);
    };
    const auto term = [](const Term& item) { return number(item.value); };
    const auto point = [](std::complex<double> z) {
        return fmt::format("[{}, {}]", number(z.real()), number(z.imag()));
    };
    const auto resonance = [](const Resonance& item) {
        return fmt::format(
            R"({{"frequency": {}, "decay": {}, "cents": {}, "harmonic": {}, "harmonic_cents": {}}})",
            number(item.hz), number(item.decay_seconds), number(item.cents), item.harmonic,
            number(item.harmonic_cents));
    };
    std::vector<std::string> notes = transfer.notes;
    if (transfer.is_too_large) {
        notes.push_back(limit_text());
    }
    std::vector<std::pair<const char*, std::string>> fields{
        {"b", unless_too_large(transfer.b, term)},
        {"a", unless_too_large(transfer.a, term)},
        {"poles", unless_too_large(transfer.poles, point)},
        {"zeros", unless_too_large(transfer.zeros, point)},
        {"stable", transfer.stability == Stability::unknown  ? "null"
                   : transfer.stability == Stability::stable ? "true"
                                                             : "false"},
        {"resonances", unless_too_large(transfer.resonances, resonance)},
        {"rate", number(transfer.rate)},
        {"driven_by",
         fmt::format("\"{}\"", drives.at(static_cast<std::size_t>(transfer.excitation)))},
        {"notes", list(notes, [](const std::string& note) { return '"' + note + '"'; })}};
    if (transfer.is_too_large) {
        fields.emplace_back("response", list(curve, [](const ResponsePoint& at) {
                                return fmt::format("[{}, {}, {}]", number(at.hz),
                                                   number(at.gain.real()), number(at.gain.imag()));
                            }));
    }
    std::string text;
    for (const auto& [name, value] : fields) {
        text += fmt::format("{}\n  \"{}\": {}", text.empty() ? '{' : ',', name, value);
    }
    return text + "\n}\n";
}

} // namespace rondo::analysis
