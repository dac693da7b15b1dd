#include "patcher/diagram/ports.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

/// A name of the library is only a word, and so is an unknown or imported function.
bool needs_port(const Meaning& meaning, const Mention& mention) {
    return meaning.denotes == Denotes::equation || meaning.denotes == Denotes::inlet ||
           (meaning.denotes != Denotes::library && !mention.context.is_called);
}

void mark_numbers(const Mentions& mentions, Block& block, Marks& marks) {
    for (const Mention& number : mentions.numbers) {
        marks[number.extent.begin] = {number.extent.end, block.literals.size()};
        block.literals.push_back(literal_of(number));
    }
}

/// Adds a port for each distinct name, with its pin at the first use.
void mark_names(const Level& level, const Mentions& mentions, std::size_t operand, Block& block,
                Marks& marks) {
    std::unordered_map<std::string_view, std::size_t> ports;
    for (const Mention& mention : mentions.names) {
        const Meaning meaning = level.meaning_of(mention.name);
        if (!needs_port(meaning, mention)) {
            continue;
        }
        const auto [entry, is_new] = ports.try_emplace(mention.name, block.ports.size());
        if (is_new) {
            const std::string name(mention.name);
            const bool is_undefined = meaning.denotes == Denotes::nothing;
            block.ports.push_back({.kind = PortKind::name,
                                   .label = name,
                                   .source = is_undefined ? "" : name,
                                   .timing = Timing::late,
                                   .awaits_signal = is_undefined,
                                   .operand = operand,
                                   .name = name,
                                   .is_undefined = is_undefined});
        }
        Port& port = block.ports[entry->second];
        port.uses.push_back(mention.extent);
        port.timing = std::min(port.timing, mention.context.timing);
        if (mention.context.is_called || meaning.is_function()) {
            port.kind = PortKind::fixed;
            port.takes = Takes::function;
        }
        // Unwired, it must not divide by zero, nor silence the other factors.
        if (mention.context.is_in_divisor ||
            (mention.context.is_factor && mentions.names.size() > 1)) {
            port.initial = "1";
        }
        marks[mention.extent.begin] = {mention.extent.end, {}, entry->second, is_new};
    }
}

/// A local equation that is just a number is an input that has no wire yet.
void mark_locals(const Parsed& parsed, const rondo::Block& locals, Block& block, Marks& marks) {
    bool is_first = true;
    for (const Equation& local : parsed.equations_of(locals)) {
        const std::size_t begin = local.clauses.front().begin;
        Mark& mark = marks.try_emplace(begin, Mark{parsed.after(begin).span.end}).first->second;
        mark.starts_row = !is_first || mark.starts_row;
        is_first = false;
        if (local.is_plain && local.arity() == 0 && !local.name.empty() && number_in(*local.body)) {
            mark.port = block.ports.size();
            mark.has_pin = true;
            block.ports.push_back({.kind = PortKind::binding,
                                   .label = local.name,
                                   .awaits_signal = true,
                                   .literal = marks.at(local.body->span.begin).literal,
                                   .name = local.name});
            block.literals[*block.ports.back().literal].label = local.name;
        }
    }
}

Takes takes_of(const ArgumentDoc& argument) {
    switch (argument.kind) {
    case ArgumentKind::constant:
    case ArgumentKind::text:
        return Takes::constant;
    case ArgumentKind::function:
        return Takes::function;
    case ArgumentKind::list:
        return Takes::list;
    default:
        return Takes::stream;
    }
}

} // namespace

void OperandWriter::write(const Expr& expr, const Context& context, const std::string& label,
                          const std::string& part) {
    const std::size_t first = block_.ports.size();
    Port port{.label = label,
              .source = part,
              .timing = context.timing,
              .row = face_.begin_row(),
              .operand = operands_++,
              .slot = context.slot};
    bool is_signal = true;
    if (const ArgumentDoc* argument = context.argument) {
        port.help = argument->meaning;
        port.takes = takes_of(*argument);
        port.initial = argument->initial;
        is_signal = argument->kind == ArgumentKind::signal;
    } else if (context.is_in_divisor) {
        port.initial = "1";
    } else if (block_.kind == BlockKind::prefix && port.operand == 0) {
        port.initial = "[]";
    }
    if (!label.empty()) {
        face_.put({.text = label, .port = first});
    }
    if (!part.empty()) {
        block_.ports.push_back(std::move(port));
        return;
    }
    const Parsed& parsed = *level_.parsed;
    const Mentions mentions = mentions_in(level_, expr, context);
    Marks marks;
    mark_numbers(mentions, block_, marks);
    mark_names(level_, mentions, port.operand, block_, marks);
    const bool has_names = block_.ports.size() > first;
    if (has_names && expr.kind == ExprKind::name) {
        Port& named = block_.ports.back();
        port.source = std::move(named.source);
        port.name = std::move(named.name);
        port.uses = std::move(named.uses);
        port.is_undefined = port.awaits_signal = named.is_undefined;
        port.takes = named.takes == Takes::function ? named.takes : port.takes;
        named = std::move(port);
        // The wire says where an argument comes from, which keeps a call narrow.
        if (block_.kind != BlockKind::call || named.is_undefined) {
            face_.flow(parsed, extent_of(expr.span), marks);
        }
    } else if (has_names) {
        face_.flow(parsed, parsed.extent_of(expr), marks);
    } else {
        const std::optional<double> value = number_in(expr);
        port.literal = value ? std::optional(block_.literals.size() - 1) : std::nullopt;
        port.awaits_signal =
            is_signal && (context.argument != nullptr || value == 0.0 ||
                          expr.kind == ExprKind::list || (value == 1.0 && context.is_factor));
        block_.ports.push_back(std::move(port));
        face_.flow(parsed, parsed.extent_of(expr), marks, first);
    }
}

void OperandWriter::finish() {
    const auto wires =
        std::ranges::count_if(block_.ports, [](const Port& port) { return !port.source.empty(); });
    if (block_.kind == BlockKind::product && wires > 1) {
        for (Port& port : block_.ports) {
            port.initial = "1";
        }
    }
}

void write_callee(const Level& level, const Expr& function, Block& block) {
    const std::string name(function.name);
    const Meaning meaning = level.meaning_of(name);
    if (block.inside.empty() && meaning.equation != nullptr && meaning.equation->is_plain) {
        block.inside = name;
    }
    if (meaning.doc != nullptr) {
        block.category = meaning.doc->category;
        block.help += (block.help.empty() ? "" : "\n") + name + ": " + meaning.doc->summary;
    }
    if (block.title.empty()) {
        block.title = name;
    } else if (!block.title.starts_with(name)) {
        block.subtitle = name;
    }
    if (meaning.denotes != Denotes::library) {
        Face face(block);
        block.ports.push_back({.kind = PortKind::fixed,
                               .label = name,
                               .help = "the function that it applies",
                               .source = name,
                               .takes = Takes::function,
                               .row = face.begin_row(),
                               .name = name,
                               .uses = {extent_of(function.span)}});
        face.put({.text = name, .kind = WordKind::wired, .port = block.ports.size() - 1});
        block.subtitle.clear();
    }
}

void write_formula(const Level& level, const Expr& expr, Block& block) {
    const Mentions mentions = mentions_in(level, expr);
    Marks marks;
    mark_numbers(mentions, block, marks);
    mark_names(level, mentions, 0, block, marks);
    Face face(block);
    face.begin_row();
    face.flow(*level.parsed, level.parsed->extent_of(expr), marks);
}

void write_formula(const Level& level, const Equation& equation, Block& block) {
    const Parsed& parsed = *level.parsed;
    const Mentions mentions = mentions_in(level, equation);
    Marks marks;
    mark_numbers(mentions, block, marks);
    mark_names(level, mentions, 0, block, marks);
    if (equation.locals != nullptr) {
        mark_locals(parsed, *equation.locals, block, marks);
    }
    if (equation.arity() > 0) {
        block.kind = BlockKind::function;
        const std::vector<Pattern>& patterns = equation.definition->clauses[0].patterns;
        for (std::size_t index = 0; equation.is_plain && index < patterns.size(); ++index) {
            block.subtitle.append(index > 0 ? " " : "").append(patterns[index].span.text());
        }
    }
    Face face(block);
    for (const Extent extent : equation.is_plain ? std::vector{equation.right} : equation.clauses) {
        face.begin_row();
        face.flow(parsed, extent, marks);
    }
}

bool write_knob(const Level& level, const Expr& expr, Block& block) {
    if (expr.kind != ExprKind::application || expr.parts.size() != 5 ||
        expr.parts[0]->name != "param" || expr.parts[1]->kind != ExprKind::text ||
        level.meaning_of("param").denotes != Denotes::library ||
        !std::all_of(expr.parts.begin() + 2, expr.parts.end(),
                     [](const Expr* part) { return number_in(*part).has_value(); })) {
        return false;
    }
    block.kind = BlockKind::knob;
    block.knob = expr.parts[1]->name;
    block.title = block.title.empty() ? block.knob : block.title;
    block.inside.clear();
    for (const Mention& number : mentions_in(level, expr).numbers) {
        block.literals.push_back(literal_of({{}, number.value, {}, {.slot = number.context.slot}}));
    }
    block.literals[0].lowest = block.literals[1].value;
    block.literals[0].highest = block.literals[2].value;
    Face face(block);
    face.begin_row();
    face.put(
        {.text = number_text(block.literals[0].value), .kind = WordKind::number, .literal = 0});
    return true;
}

std::optional<std::size_t> likeliest_port(const Block& block, const Block& source) {
    const bool is_control =
        source.kind == BlockKind::knob || source.id == "freq" || source.id.starts_with("period");
    const Takes given = source.kind == BlockKind::function ? Takes::function : Takes::stream;
    std::optional<std::size_t> best;
    int best_merit = 0;
    for (std::size_t index = 0; index < block.ports.size(); ++index) {
        const Port& port = block.ports[index];
        const bool is_free = port.source.empty() || (port.source == "freq" && port.label == "hz");
        if (port.takes != given || port.kind == PortKind::fixed ||
            (!is_free && block.kind != BlockKind::value)) {
            continue;
        }
        int merit = port.awaits_signal ? 3 : port.kind == PortKind::spare ? 2 : 1;
        if (is_control && port.literal && !port.awaits_signal && block.kind == BlockKind::call) {
            merit = source.id == "freq" && port.label == "hz" ? 5 : 4;
        }
        merit += port.label == source.name ? 5 : 0;
        if (merit > best_merit) {
            best = index;
            best_merit = merit;
        }
    }
    return best;
}

} // namespace rondo::patcher
