#include "studio/analysis/sonification.hpp"

#include "language/diagnostic.hpp"
#include "language/syntax/parser.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <array>
#include <sstream>

namespace rondo {
namespace {

struct PatchText {
    int terms;
    const char* text; // it reads the list `weights`
};

constexpr std::array<PatchText, 3> recipes{
    {{17, R"(-- A series as harmonics: term k is the strength of harmonic k.
partial k weight = weight*sinusoid (k*freq)
tone = sum (zipWith partial [1..] (tail weights))
total = max 1e-300 (sum (map abs (tail weights)))
level = adsr 0.01 0.3 0.7 0.3 gate
out = 0.2*vel*level*tone/total
)"},
     {32, R"(-- A series as a filter: its terms are the impulse response.
filtered = iir weights [] input
total = max 1e-300 (sum (map abs weights))
out = filtered/total
audition = 0.4*noise 0*(1 - phasor 1)
)"},
     {10, R"(-- A series as a waveshaper: a sine goes through its polynomial.
drive = param "drive" 0.9 0 1
wave = drive*adsr 0.01 0.6 0.6 0.3 gate*sinusoid freq
shaped = foldr (\weight rest -> wave*(weight + rest)) 0 (tail weights)
total = max 1e-300 (sum (map abs (tail weights)))
out = 0.2*vel*dcBlock (shaped/total)
)"}}};

/// Gives a bare expression a name in the text.
std::string name_of_result(Source& series) {
    Syntax syntax;
    parse(series, syntax);
    if (syntax.bare_expression == nullptr) {
        if (syntax.equations.definitions.empty()) {
            fail({&series, 0, 0}, "there is no series to listen to");
        }
        return syntax.equations.scope.contains("out")
                   ? "out"
                   : std::string(syntax.equations.definitions.front().name);
    }
    std::string name = "series";
    while (syntax.equations.scope.contains(name)) {
        name += '\'';
    }
    std::size_t start = syntax.bare_expression->span.begin;
    while (start > 0 && (series.text[start - 1] == '(' || series.text[start - 1] == ' ')) {
        --start;
    }
    series.text.insert(start, name + " = ");
    return name;
}

} // namespace

std::string patch_of_series(Source series, series::Form form, Sonification way) {
    const PatchText& recipe = recipes.at(static_cast<std::size_t>(way));
    series.is_series = true;
    const std::string result = name_of_result(series);
    // The bracket keeps the series' names from hiding `terms` itself.
    std::string text = fmt::format("{}\nweights = {} {} ({} where\n", recipe.text,
                                   form == series::Form::horner ? "terms" : "maclaurinTerms",
                                   recipe.terms, result);
    std::istringstream lines(series.text);
    for (std::string line; std::getline(lines, line);) {
        // A form would make the whole file a series, and the positions are of another diagram.
        if (line.find_first_not_of(" \t\r") != std::string::npos && !find_line(line, "-- form:") &&
            !find_line(line, "--@")) {
            text += "    " + line + '\n';
        }
    }
    return text + "  )\n";
}

} // namespace rondo
