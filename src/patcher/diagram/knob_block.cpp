#include "patcher/diagram/knob_block.hpp"

#include "patcher/diagram/label.hpp"
#include "patcher/diagram/occurrences.hpp"
#include "patcher/document/dragging.hpp"
#include "signal/knobs/knob_comments.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

/// Of a `param` or a `toggle`; none unless there are `count`, and nothing else.
std::vector<Literal> knob_numbers(const Scope& scope, const Expr& call, std::size_t count) {
    std::vector<Literal> literals;
    if (call.parts.size() == count + 2 &&
        std::all_of(call.parts.begin() + 2, call.parts.end(),
                    [](const Expr* part) { return number_in(*part).has_value(); })) {
        for (const Occurrence& number : occurrences_in(scope, call).numbers) {
            literals.push_back(literal_of({{}, number.value, {}, {.slot = number.context.slot}}));
        }
    }
    return literals;
}

Literal stepped_literal(const Slot& slot, double value, std::vector<std::string> words) {
    return {.slot = slot,
            .value = value,
            .highest = static_cast<double>(words.size() - 1),
            .is_whole = true,
            .words = std::move(words)};
}

/// A choice has no number in its call: a `-- knob:` line holds its value.
std::vector<Literal> choice_literals(const Scope& scope, const Expr& call) {
    const Expr& list = *call.parts.back();
    const auto is_text = [](const Expr* part) { return part->kind == ExprKind::text; };
    if (call.parts.size() != 3 || list.kind != ExprKind::list || list.parts.empty() ||
        !std::ranges::all_of(list.parts, is_text)) {
        return {};
    }
    Knob knob{std::string(call.parts[1]->name), 0, 0, static_cast<double>(list.parts.size() - 1),
              KnobKind::choice};
    for (const Expr* word : list.parts) {
        knob.words.emplace_back(word->name);
    }
    for (const KnobComment& comment : knob_comments(scope.parsed->source)) {
        try {
            if (comment.name == knob.name && comment.value) {
                knob.initial = read_setting({knob}, {knob.name, 0, comment.value}).front().value;
            }
        } catch (const ProgramError&) { // NOLINT(bugprone-empty-catch): the compiler warns of it
        }
    }
    return {stepped_literal({}, knob.initial, std::move(knob.words))};
}

std::vector<Literal> knob_literals(const Scope& scope, const Expr& call) {
    const std::string_view kind = call.parts[0]->name;
    if (kind == "choice") {
        return choice_literals(scope, call);
    }
    std::vector<Literal> numbers = knob_numbers(scope, call, kind == "param" ? 3 : 1);
    if (numbers.size() == 1) {
        numbers[0] = stepped_literal(numbers[0].slot, numbers[0].value, {"off", "on"});
    } else if (!numbers.empty()) {
        numbers[0].lowest = numbers[1].value;
        numbers[0].highest = numbers[2].value;
    }
    return numbers;
}

} // namespace

bool write_knob(const Scope& scope, const Expr& expr, Block& block) {
    if (expr.kind != ExprKind::application || expr.parts.size() < 3) {
        return false;
    }
    const std::string_view kind = expr.parts[0]->name;
    if ((kind != "param" && kind != "toggle" && kind != "choice") ||
        expr.parts[1]->kind != ExprKind::text || scope.resolve(kind).kind != NameKind::library) {
        return false;
    }
    block.literals = knob_literals(scope, expr);
    if (block.literals.empty()) {
        return false;
    }
    block.kind = BlockKind::knob;
    block.knob = expr.parts[1]->name;
    block.title = block.title.empty() ? block.knob : block.title;
    block.inside.clear();
    LabelWriter writer(block);
    writer.begin_row();
    const Literal& value = block.literals[0];
    writer.put({.text = text_at(value, value.value), .kind = WordKind::number, .literal = 0});
    return true;
}

} // namespace rondo::patcher
