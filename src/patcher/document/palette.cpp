#include "patcher/document/palette.hpp"

#include "patcher/diagram/library.hpp"
#include "patcher/document/edits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace rondo::patcher {
namespace {

std::vector<PaletteEntry> basic_entries(const Scope& scope) {
    const std::string basics = "Basics";
    std::vector<PaletteEntry> entries{
        {"sum", basics, "Adds its inputs (+). Drop more wires on it for more.", "0 + 0", "sum"},
        {"product", basics, "Multiplies its inputs (*): a gain, or an amplifier.", "0*1",
         "product"},
        {"unit delay", basics, "One sample late: the z^-1 box, and the least that a loop needs.",
         "0 : 0", "z1"},
        {"prefix", basics, "A finite stream, and then another (++).", "[1] ++ 0", "prefix"},
        {"number", basics, "A constant to drag.", "1", "number"},
        {"formula", basics, "Any expression, with an input for each name in it.", "a*b + c",
         "formula"}};
    if (scope.parsed->kind() == ProgramKind::signal) {
        entries.insert(
            entries.begin(),
            {{"note", basics,
              "The key that is played: its pitch in Hz, its velocity, and its gate.",
              "freq vel gate", "", EntryKind::names},
             {"knob", basics, "A param to turn, by hand or by MIDI.", "0.5", "knob",
              EntryKind::knob},
             {"toggle", basics, "A knob that is off or on: 0 or 1.", "0", "toggle",
              EntryKind::knob},
             {"choice", basics, "A knob that steps through words: 0, 1, 2.", R"(["a", "b", "c"])",
              "choice", EntryKind::knob},
             {"noise", basics, "White noise from -1 to 1, new for each note.", "noise 0", "noise"},
             {"burst", basics, "One period of noise, then silence: it plucks a string.",
              "take (sr/freq) (0.25*noise 0)", "burst"},
             {"period", basics, "The samples in one cycle of the note: the length of its string.",
              "sr/freq", "period"},
             {"delay line", basics, "delayBy: late by a whole number of samples.", "delayBy 100 0",
              "line"}});
    }
    if (scope.owner == nullptr) {
        entries.push_back(
            {"output", basics, "out: the result of the whole patch.", "", "", EntryKind::output});
    }
    return entries;
}

PaletteEntry entry_for(const FunctionDoc& function) {
    PaletteEntry entry{function.name, function.category, function.summary, default_call(function),
                       function.name};
    for (const ArgumentDoc& argument : function.arguments) {
        entry.details +=
            fmt::format("{}{}: {}{}{}", entry.details.empty() ? "" : "\n", argument.name,
                        argument.meaning, argument.unit.empty() ? "" : ", in ", argument.unit);
    }
    return entry;
}

/// What has a pitch follows the keys from the start.
FunctionDoc in_tune(FunctionDoc function) {
    const bool is_pitched =
        function.category == "Strings" || (function.category == "Oscillators" &&
                                           function.name != "lfo" && function.name != "metronome");
    const auto pitch = std::ranges::find(function.arguments, "hz", &ArgumentDoc::name);
    if (is_pitched && pitch != function.arguments.end()) {
        pitch->initial = "freq";
    }
    return function;
}

/// Calls of the program's own functions, and inside a block the streams outside it.
void add_own_entries(const Scope& scope, std::vector<PaletteEntry>& entries) {
    for (const Scope* holder = &scope; holder != nullptr; holder = holder->outer.get()) {
        if (holder->is_library && holder->owner == nullptr) {
            break;
        }
        for (const Equation& equation : holder->equations) {
            const Resolution meaning = scope.resolve(equation.name);
            const std::string& name = equation.name;
            if (meaning.equation != &equation || &equation == scope.owner ||
                holder->parsed->after(equation.definition->name_span.begin).kind !=
                    TokenKind::name) {
                continue;
            }
            FunctionDoc doc{name, "", holder->parsed->comment_on(equation)};
            doc.arguments.resize(equation.arity());
            if (equation.arity() > 0) {
                entries.push_back(entry_for(meaning.doc != nullptr ? *meaning.doc : doc));
                entries.back().category = "This patch";
                entries.back().details = meaning.doc != nullptr ? entries.back().details : "";
            } else if (holder != &scope) {
                entries.push_back(
                    {name, "This patch", "A block outside this one.", name, "", EntryKind::names});
            }
        }
    }
}

std::string lowered(std::string text) {
    for (char& letter : text) {
        letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    }
    return text;
}

/// From 0, which is best, to `no_match`.
constexpr int no_match = 5;
int rank_of(const PaletteEntry& entry, const std::string& query) {
    const auto joined = [](std::string text) {
        std::erase_if(text, [](char letter) { return letter == ' ' || letter == '-'; });
        return text;
    };
    const std::string name = joined(lowered(entry.name));
    if (const std::size_t at = name.find(joined(query)); at != std::string::npos) {
        return name == joined(query) ? 0 : at == 0 || query.empty() ? 1 : 2;
    }
    const std::string heading = lowered(entry.name + " " + entry.category);
    const std::string all = heading + " " + lowered(entry.summary);
    int rank = 3;
    for (std::string_view rest = query; !rest.empty();) {
        const std::string_view word = rest.substr(0, rest.find(' '));
        rest = trimmed(rest.substr(word.size()));
        if (all.find(word) == std::string::npos) {
            return no_match;
        }
        rank = heading.find(word) == std::string::npos ? 4 : rank;
    }
    return rank;
}

} // namespace

std::vector<PaletteEntry> palette_of(const Scope& scope) {
    std::vector<PaletteEntry> entries = basic_entries(scope);
    add_own_entries(scope, entries);
    for (const FunctionDoc& function : library_for(scope.parsed->kind()).top->parsed->docs) {
        const std::string& name = function.name;
        const NameKind kind = scope.resolve(name).kind;
        const bool is_basic = name == "sum" || name == "product" || name == "param" ||
                              name == "toggle" || name == "choice" || name == "noise" ||
                              name == "delay" || name == "delayBy";
        if (kind == NameKind::source) {
            entries.push_back(
                {name, function.category, function.summary, name, "", EntryKind::names});
        } else if (kind == NameKind::library && !is_basic) {
            entries.push_back(entry_for(scope.owner == nullptr ? in_tune(function) : function));
        }
    }
    return entries;
}

std::vector<PaletteEntry> search(const std::vector<PaletteEntry>& entries, std::string_view query) {
    const std::string wanted = lowered(std::string(trimmed(query)));
    std::vector<int> ranks;
    ranks.reserve(entries.size());
    for (const PaletteEntry& entry : entries) {
        ranks.push_back(rank_of(entry, wanted));
    }
    std::vector<PaletteEntry> found;
    for (int rank = 0; rank < no_match; ++rank) {
        for (std::size_t index = 0; index < entries.size(); ++index) {
            if (ranks[index] == rank) {
                found.push_back(entries[index]);
            }
        }
    }
    return found;
}

PaletteEntry formula_entry(std::string_view expression) {
    const std::string text(trimmed(expression));
    return {text, "Formula", "A formula block, with an input for each name in it.", text,
            "formula"};
}

} // namespace rondo::patcher
