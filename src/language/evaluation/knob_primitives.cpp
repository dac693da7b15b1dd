#include "language/evaluation/knob_primitives.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/primitives.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr std::size_t most_name_parts = 64;
constexpr std::size_t most_choice_words = 1000;

Span place_of_argument(const Thunk* argument, const Origin& call) {
    return argument->origin.span.in_program() ? argument->origin.span : call.span;
}

/// A text, or a tuple of texts and constants, which are joined: `("gain", 3)` is `gain3`.
class KnobName {
public:
    KnobName(Evaluator& evaluator, Thunk* argument, const Origin& call, std::string_view example)
        : place(place_of_argument(argument, call)), evaluator_(evaluator), call_(call),
          example_(example) {
        const Expr* written = argument->expr;
        if (written != nullptr && written->kind == ExprKind::name &&
            Evaluator::lookup(*written, argument->frame) == nullptr) {
            fail(written->span, fmt::format("`{}` is not defined", written->name),
                 fmt::format("a knob's name goes in quotes: `\"{}\"`", written->name));
        }
        append(argument, false);
        if (text.empty() || text.find('=') != std::string::npos) {
            refuse();
        }
    }

    Span place;
    std::string text;
    std::vector<double> varying_parts;

private:
    void append(Thunk* part, bool is_in_tuple) {
        if (++parts_ > most_name_parts) {
            fail(place, fmt::format("a knob's name may have at most {} parts", most_name_parts));
        }
        const Value value = evaluator_.force_deciding(part);
        const Span& at = part->origin.span;
        if (const auto* piece = std::get_if<Text>(&value)) {
            text += piece->content;
            if (at.source != place.source || at.begin < place.begin || at.end > place.end) {
                varying_parts.push_back(at.begin);
            }
        } else if (const auto* const* tuple = std::get_if<Tuple*>(&value)) {
            for (Thunk* inner : (*tuple)->parts) {
                append(inner, true);
            }
        } else if (is_in_tuple && std::holds_alternative<Signal>(value)) {
            const double number =
                constant_argument(evaluator_, part, call_, "a number in a knob's name");
            text += fmt::format("{}", number + 0.0);
            varying_parts.push_back(std::isnan(number) ? 0 : number);
        } else {
            refuse();
        }
    }

    [[noreturn]] void refuse() const {
        fail(call_.span, "a knob's name is a text in quotes, without `=`",
             fmt::format("write `{}`; to number knobs, name them `(\"gain\", k)`", example_));
    }

    Evaluator& evaluator_;
    const Origin& call_;
    std::string_view example_;
    std::size_t parts_ = 0;
};

Knob param_of(Evaluator& evaluator, const std::string& name, Arguments arguments,
              const Origin& origin) {
    Knob knob{name, constant_argument(evaluator, arguments[1], origin, "a knob's default"),
              constant_argument(evaluator, arguments[2], origin, "a knob's lowest value"),
              constant_argument(evaluator, arguments[3], origin, "a knob's highest value")};
    const bool in_range = knob.lowest <= knob.initial && knob.initial <= knob.highest;
    if (!in_range || !std::isfinite(knob.highest - knob.lowest)) {
        fail(origin.span,
             fmt::format("the default of `{}`, {}, is not in a finite range from {} to {}",
                         knob.name, knob.initial, knob.lowest, knob.highest),
             "the order is `param \"name\" default lowest highest`");
    }
    return knob;
}

Knob toggle_of(Evaluator& evaluator, const std::string& name, Arguments arguments,
               const Origin& origin) {
    const double initial = constant_argument(evaluator, arguments[1], origin, "a knob's default");
    if (initial != 0 && initial != 1) {
        fail(place_of_argument(arguments[1], origin),
             fmt::format("the default of the toggle `{}` is 0 or 1, and not {}", name, initial));
    }
    return {name, initial + 0.0, 0, 1, KnobKind::toggle, {"off", "on"}};
}

/// A word must be one that `--set` and the comments can spell.
void add_choice_word(Knob& knob, std::string_view word, const Span& place) {
    const std::string plain = plain_text(word);
    if (plain.empty() || plain.find_first_of(",=") != std::string::npos ||
        plain.find("--") != std::string::npos || std::isspace(plain.front() & 0xFF) != 0 ||
        std::isspace(plain.back() & 0xFF) != 0) {
        fail(place, fmt::format("\"{}\" cannot be a word of a choice", word),
             "a word is not empty, has no `,`, `=` or `--`, and has no space at either end");
    }
    if (std::ranges::find(knob.words, plain, plain_text) != knob.words.end()) {
        fail(place, fmt::format("the choice `{}` has the word \"{}\" twice", knob.name, word));
    }
    if (knob.words.size() == most_choice_words) {
        fail(place, fmt::format("a choice may have at most {} words", most_choice_words));
    }
    knob.words.emplace_back(word);
}

Knob choice_of(Evaluator& evaluator, const std::string& name, Arguments arguments,
               const Origin& origin) {
    const auto refuse = [&](const Thunk* fault) {
        fail(place_of_argument(fault, origin), "a choice takes a list of words in quotes",
             R"(write `choice "wave" ["sine", "saw"]`; the first word is the default)");
    };
    Knob knob{.name = name, .kind = KnobKind::choice};
    for (Value rest = evaluator.force_deciding(arguments[1]); !std::holds_alternative<Nil>(rest);) {
        if (const auto* const* sequence = std::get_if<Sequence*>(&rest)) {
            rest = evaluator.force_deciding((*sequence)->as_list);
        } else if (const auto* const* found = std::get_if<Cons*>(&rest)) {
            const Cons& cell = **found;
            const Value word = evaluator.force_deciding(cell.head);
            if (!std::holds_alternative<Text>(word)) {
                refuse(cell.head);
            }
            add_choice_word(knob, std::get<Text>(word).content,
                            place_of_argument(cell.head, origin));
            rest = evaluator.force_deciding(cell.tail);
        } else {
            refuse(arguments[1]);
        }
    }
    if (knob.words.empty()) {
        refuse(arguments[1]);
    }
    knob.highest = static_cast<double>(knob.words.size() - 1);
    return knob;
}

/// Gives the knob's place in the list.
std::size_t declare_knob(DeclaredKnobs& declared, const Knob& knob, KnobDeclaration fresh) {
    std::vector<KnobDeclaration>& namesakes = declared.declarations[knob.name];
    fresh.knob = declared.knobs.size();
    for (const KnobDeclaration& known : namesakes) {
        const bool is_alike = are_declared_alike(declared.knobs[known.knob], knob);
        if (known.name_place.source != fresh.name_place.source) {
            fresh.knob = is_alike && !declared.apart.contains(knob.name) ? known.knob : fresh.knob;
        } else if (is_alike) {
            return known.knob;
        } else {
            const bool is_one_call =
                known.call.source == fresh.call.source && known.call.begin == fresh.call.begin;
            throw ProgramError(Diagnostic{
                fresh.call,
                fmt::format("the knob `{}` is declared twice with different values", knob.name),
                is_one_call
                    ? fmt::format("give each use a knob of its own: `(\"{}\", k)`", knob.name)
                    : "declare it in one equation, and use that equation's name",
                {{known.call, "the other is here"}}});
        }
    }
    if (fresh.knob == declared.knobs.size()) {
        declared.knobs.push_back(knob);
    }
    return namesakes.emplace_back(std::move(fresh)).knob;
}

} // namespace

bool are_declared_alike(const Knob& one, const Knob& other) {
    return std::tie(one.kind, one.initial, one.lowest, one.highest, one.words) ==
           std::tie(other.kind, other.initial, other.lowest, other.highest, other.words);
}

std::vector<Primitive> knob_primitives(DeclaredKnobs& declared) {
    const auto primitive = [&declared](std::string_view example, std::size_t arity, auto* read) {
        return Primitive{
            example.substr(0, example.find(' ')), arity,
            [&declared, example, read](Evaluator& evaluator, Arguments arguments,
                                       const Origin& origin) {
                const KnobName name(evaluator, arguments[0], origin, example);
                const std::size_t index =
                    declare_knob(declared, read(evaluator, name.text, arguments, origin),
                                 {0, origin.span, name.place, name.varying_parts});
                return Signal{evaluator.graph.leaf(Op::knob, static_cast<double>(index), origin)};
            }};
    };
    return {primitive(R"(param "gain" 0.5 0 1)", 4, param_of),
            primitive(R"(toggle "loud" 0)", 2, toggle_of),
            primitive(R"(choice "wave" ["sine", "saw"])", 2, choice_of)};
}

} // namespace rondo
