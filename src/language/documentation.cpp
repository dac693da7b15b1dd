#include "language/documentation.hpp"

#include "language/shipped.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace rondo {
namespace {

using namespace std::string_view_literals;

constexpr auto doc_start = "-- | "sv;
constexpr auto argument_start = "--   "sv;

// As sound flows through a patch.
constexpr std::array category_order{
    "Inputs"sv, "Playing"sv,    "Oscillators"sv, "Noise"sv,    "Envelopes"sv,  "Filters"sv,
    "Delays"sv, "Tables"sv,     "Strings"sv,     "Winds"sv,    "Percussion"sv, "Bodies"sv,
    "Echoes"sv, "Modulation"sv, "Distortion"sv,  "Dynamics"sv, "Mixing"sv,     "Tuning"sv};

constexpr std::array<std::pair<std::string_view, ArgumentKind>, 4> rangeless_kinds{
    {{"signal", ArgumentKind::signal},
     {"list", ArgumentKind::list},
     {"function", ArgumentKind::function},
     {"text", ArgumentKind::text}}};

std::string_view trimmed(std::string_view text) {
    text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
    return text.substr(0, text.find_last_not_of(" \t\r") + 1);
}

/// What comes before and after the first `separator`; all and nothing if there is none.
std::pair<std::string_view, std::string_view> split(std::string_view text,
                                                    std::string_view separator) {
    const std::size_t at = text.find(separator);
    return {trimmed(text.substr(0, at)),
            at == std::string_view::npos ? ""sv : trimmed(text.substr(at + separator.size()))};
}

/// `name (aside): text`
struct DocLine {
    std::string_view name;
    std::string_view aside;
    std::string_view text;
};

DocLine doc_line(const Span& line) {
    const auto [name, rest] = split(line.text().substr(doc_start.size()), " (");
    const auto [aside, text] = split(rest, "): ");
    if (name.empty() || name.find(' ') != std::string_view::npos || aside.empty() || text.empty()) {
        fail(line, "this line of a doc comment is not `name (...): text`",
             "write `-- | name (Category): summary`, then `--   hz (Hz, 20 to 800, default 50): "
             "meaning` for each argument");
    }
    return {name, aside, text};
}

ArgumentDoc argument_doc(const Span& line) {
    const auto [name, aside, meaning] = doc_line(line);
    const auto [sort, initial] = split(aside, ", default ");
    ArgumentDoc argument{std::string(name), std::string(meaning)};
    if (!initial.empty()) {
        argument.initial = initial;
    }
    for (const auto& [word, kind] : rangeless_kinds) {
        if (sort == word && (kind == ArgumentKind::signal || !initial.empty())) {
            argument.kind = kind;
            return argument;
        }
    }
    const auto [first, second] = split(sort, ", ");
    const auto [from, to] = split(second.empty() ? first : second, " to ");
    const std::optional<double> lowest = read_number<double>(from);
    const std::optional<double> highest = read_number<double>(to);
    const std::optional<double> value = read_number<double>(initial);
    if (!lowest || !highest || !value || !(*lowest <= *value && *value <= *highest)) {
        fail(line, fmt::format("`{}` needs a kind or a range, and a default that fits it", name),
             "write `(signal)`, `(list, default [1, 2])` or `(Hz, 20 to 800, default 50)`");
    }
    argument.kind = first == "constant" ? ArgumentKind::constant : ArgumentKind::number;
    argument.unit = second.empty() || first == "constant" ? ""sv : first;
    argument.lowest = *lowest;
    argument.highest = *highest;
    return argument;
}

FunctionDoc function_doc(std::span<const Span> lines) {
    const auto [name, category, summary] = doc_line(lines.front());
    FunctionDoc function{std::string(name), std::string(category), std::string(summary)};
    for (const Span& line : lines.subspan(1)) {
        if (line.text().starts_with(argument_start)) {
            function.arguments.push_back(argument_doc(line));
        } else if (const std::string_view more = trimmed(line.text().substr(2)); !more.empty()) {
            function.details += fmt::format("{}{}", function.details.empty() ? "" : " ", more);
        }
    }
    return function;
}

/// The lines of each doc comment.
std::vector<std::vector<Span>> doc_comments(const Source& source) {
    std::vector<std::vector<Span>> comments;
    bool is_inside = false;
    for (std::size_t begin = 0; begin < source.text.size();) {
        const std::size_t end = std::min(source.text.find('\n', begin), source.text.size());
        const std::string_view text =
            unindented(std::string_view(source.text).substr(begin, end - begin));
        const Span line{&source, static_cast<std::uint32_t>(end - text.size()),
                        static_cast<std::uint32_t>(end)};
        if (line.text().starts_with(doc_start)) {
            comments.push_back({line});
            is_inside = true;
        } else if (is_inside && line.text().starts_with("--")) {
            comments.back().push_back(line);
        } else {
            is_inside = false;
        }
        begin = end + 1;
    }
    return comments;
}

} // namespace

Documentation read_documentation(const Source& source) {
    Documentation documentation;
    for (const std::vector<Span>& comment : doc_comments(source)) {
        try {
            documentation.functions.push_back(function_doc(comment));
        } catch (const ProgramError& error) {
            documentation.faults.push_back(error.diagnostics().front());
        }
    }
    return documentation;
}

std::vector<FunctionDoc> library_documentation() {
    std::vector<FunctionDoc> all;
    for (const ShippedFile& file : shipped_library()) {
        if (file.name != "series") {
            std::ranges::move(
                read_documentation({std::string(file.name), std::string(file.text)}).functions,
                std::back_inserter(all));
        }
    }
    std::ranges::stable_sort(all, {}, [](const FunctionDoc& function) {
        return std::pair(std::ranges::find(category_order, function.category), function.category);
    });
    return all;
}

std::string default_call(const FunctionDoc& function) {
    std::string call = function.name;
    for (const ArgumentDoc& argument : function.arguments) {
        const std::string& text = argument.initial;
        const bool is_atom = text.find_first_of(" -+*/^:<>=\\") == std::string::npos ||
                             argument.kind == ArgumentKind::text ||
                             (text.starts_with('[') && text.find(']') + 1 == text.size());
        call += is_atom ? " " + text : fmt::format(" ({})", text);
    }
    return call;
}

} // namespace rondo
