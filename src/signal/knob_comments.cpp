#include "signal/knob_comments.hpp"

#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::string_view marker = "-- knob:";

std::string_view trimmed(std::string_view text) {
    text = unindented(text);
    return text.substr(0, text.find_last_not_of(" \t") + 1);
}

} // namespace

std::vector<KnobComment> knob_comments(const Source& source) {
    const std::string_view text = source.text;
    std::vector<KnobComment> comments;
    for (std::size_t end = 0; const auto line = find_line(text.substr(end), marker);) {
        const auto begin = static_cast<std::size_t>(line->data() - text.data());
        end = begin + line->size();
        const std::string_view setting = line->substr(line->find(':') + 1);
        if (const std::size_t sign = setting.rfind('='); sign != std::string_view::npos) {
            const std::string value = plain_text(setting.substr(sign + 1));
            comments.push_back(
                {{&source, static_cast<std::uint32_t>(begin), static_cast<std::uint32_t>(end)},
                 std::string(trimmed(setting.substr(0, sign))),
                 read_number<double>(
                     trimmed(std::string_view(value).substr(0, value.find("--"))))});
        }
    }
    return comments;
}

std::string knob_comment(std::string_view name, double value) {
    return fmt::format("{} {} = {}", marker, name, value + 0.0);
}

std::vector<Diagnostic> obey_knob_comments(const Source& source, std::vector<Knob>& knobs) {
    constexpr std::size_t most_warnings = 20;
    std::vector<Diagnostic> warnings;
    for (const auto& [span, name, value] : knob_comments(source)) {
        Diagnostic flaw{{}, fmt::format("the knob `{}` takes a number, such as 0.5", name)};
        try {
            if (value) {
                knobs[find_knob(knobs, name, *value)].initial = *value;
                continue;
            }
        } catch (const ProgramError& error) {
            flaw = error.diagnostics().front();
        }
        if (warnings.size() < most_warnings) {
            warnings.push_back({span, "this line sets nothing: " + flaw.message, flaw.hint});
        }
    }
    return warnings;
}

} // namespace rondo
