#include "patcher/document/knob_setting.hpp"

#include "patcher/document/draft.hpp"
#include "signal/knobs/knob_comments.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

struct Declarations {
    std::vector<Extent> defaults{}; // those of one knob that are plain numbers
    bool may_be_more = false;       // in an import, or with a computed name or default
};

/// Of `3`, `(3)` or `(-3)`.
std::optional<Extent> number_at(const Token* token) {
    if (token->kind == TokenKind::number) {
        return extent_of(token->span);
    }
    if (!token->is("(")) {
        return std::nullopt;
    }
    const Token* number = token + (token[1].is("-") ? 2 : 1);
    return number->kind == TokenKind::number && number[1].is(")")
               ? std::optional(Extent{token->span.begin, number[1].span.end})
               : std::nullopt;
}

Declarations declarations_of(const std::string& text, std::string_view name) {
    const Source source{"", text};
    const std::vector<Token> tokens = tokenize(source);
    Declarations found;
    for (const Token* token = tokens.data(); token->kind != TokenKind::end; ++token) {
        found.may_be_more |= token->spelling == "import";
        if (token->kind != TokenKind::name ||
            (token->spelling != "param" && token->spelling != "toggle")) {
            continue;
        }
        if (token[1].kind != TokenKind::text) {
            found.may_be_more = true;
        } else if (token[1].content == name) {
            const std::optional<Extent> number = number_at(token + 2);
            found.may_be_more |= !number;
            if (number) {
                found.defaults.push_back(*number);
            }
        }
    }
    return found;
}

/// After the last equation, and so before the blocks' positions.
std::string with_line(std::string text, const std::string& line) {
    const Source source{"", text};
    const std::vector<Token> tokens = tokenize(source);
    const std::size_t last = tokens.size() > 1 ? tokens[tokens.size() - 2].span.end : 0;
    return text.insert(line_at(text, last).end, std::string(line_ending(text)) + line);
}

} // namespace

std::string with_knob_set(const std::string& text, std::string_view name, double value,
                          KnobPlace place, std::string_view word) {
    const std::string written = knob_comment(name, word.empty() ? number_text(value + 0.0) : word);
    std::vector<Splice> splices;
    const Source source{"", text};
    for (const KnobComment& comment : knob_comments(source)) {
        if (comment.name == name && comment.value) {
            const std::string_view line = comment.span.text();
            const std::size_t remark = std::min(line.find(" --", line.find('=')), line.size());
            splices.push_back({{comment.span.begin, comment.span.begin + remark}, written});
        }
    }
    if (!splices.empty()) {
        return spliced(text, std::move(splices));
    }
    for (const Extent extent : declarations_of(text, name).defaults) {
        splices.push_back(filling({extent, atom_strength}, number_text(value)));
    }
    if (splices.empty() || place == KnobPlace::comment) {
        return with_line(text, written);
    }
    try {
        Draft draft(text, ProgramKind::signal, {}); // it keeps a `where` on that line aligned
        draft.splice(splices);
        return draft.text();
    } catch (const std::runtime_error&) {
        return spliced(text, std::move(splices));
    }
}

std::vector<Extent> settings_of_knob(const Source& source, std::string_view name) {
    std::vector<KnobComment> settings = knob_comments(source);
    for (PresetComment& preset : preset_comments(source, SIZE_MAX)) {
        std::ranges::move(preset.settings, std::back_inserter(settings));
    }
    std::vector<Extent> places;
    for (const KnobComment& setting : settings) {
        if (setting.name == name && setting.value) {
            const std::string_view text = setting.span.text();
            const std::size_t begin = setting.span.begin + text.rfind(name, text.find('='));
            places.push_back({begin, begin + name.size()});
        }
    }
    return places;
}

bool may_be_declared_elsewhere(const std::string& text, std::string_view name) {
    const Declarations found = declarations_of(text, name);
    return found.may_be_more && !found.defaults.empty();
}

} // namespace rondo::patcher
