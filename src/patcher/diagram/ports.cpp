#include "patcher/diagram/ports.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

/// A name of the library is only a word, and so is an unknown or imported function.
bool needs_port(const Resolution& meaning, const Occurrence& use) {
    return meaning.kind == NameKind::equation || meaning.kind == NameKind::inlet ||
           (meaning.kind != NameKind::library && !use.context.is_called);
}

void mark_numbers(const Occurrences& uses, Block& block, Marks& marks) {
    for (const Occurrence& number : uses.numbers) {
        marks[number.extent.begin] = {number.extent.end, block.literals.size()};
        block.literals.push_back(literal_of(number));
    }
}

/// Adds a port for each distinct name, with its pin at the first use.
void mark_names(const Scope& scope, const Occurrences& uses, std::size_t operand, Block& block,
                Marks& marks) {
    std::unordered_map<std::string_view, std::size_t> ports;
    for (const Occurrence& use : uses.names) {
        const Resolution meaning = scope.resolve(use.name);
        if (!needs_port(meaning, use)) {
            continue;
        }
        const auto [entry, is_new] = ports.try_emplace(use.name, block.ports.size());
        if (is_new) {
            const std::string name(use.name);
            const bool is_undefined = meaning.kind == NameKind::nothing;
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
        port.uses.push_back(use.extent);
        port.timing = std::min(port.timing, use.context.timing);
        if (use.context.is_called || meaning.is_function()) {
            port.kind = PortKind::fixed;
            port.type = ArgumentType::function;
        }
        // Unwired, it must not divide by zero, nor silence the other factors.
        if (use.context.is_in_divisor || (use.context.is_factor && uses.names.size() > 1)) {
            port.initial = "1";
        }
        marks[use.extent.begin] = {use.extent.end, {}, entry->second, is_new};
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

ArgumentType takes_of(const ArgumentDoc& argument) {
    switch (argument.kind) {
    case ArgumentKind::constant:
    case ArgumentKind::text:
        return ArgumentType::constant;
    case ArgumentKind::function:
        return ArgumentType::function;
    case ArgumentKind::list:
        return ArgumentType::list;
    default:
        return ArgumentType::stream;
    }
}

} // namespace

void OperandWriter::write(const Expr& expr, const Context& context, const std::string& label,
                          const std::string& part) {
    const std::size_t first = block_.ports.size();
    Port port{.label = label,
              .source = part,
              .timing = context.timing,
              .row = writer_.begin_row(),
              .operand = operands_++,
              .slot = context.slot};
    bool is_signal = true;
    if (const ArgumentDoc* argument = context.argument) {
        port.help = argument->meaning;
        port.type = takes_of(*argument);
        port.initial = argument->initial;
        is_signal = argument->kind == ArgumentKind::signal;
    } else if (context.is_in_divisor) {
        port.initial = "1";
    } else if (block_.kind == BlockKind::prefix && port.operand == 0) {
        port.initial = "[]";
    }
    if (!label.empty()) {
        writer_.put({.text = label, .port = first});
    }
    if (!part.empty()) {
        block_.ports.push_back(std::move(port));
        return;
    }
    const Parsed& parsed = *scope_.parsed;
    const Occurrences uses = occurrences_in(scope_, expr, context);
    Marks marks;
    mark_numbers(uses, block_, marks);
    mark_names(scope_, uses, port.operand, block_, marks);
    const bool has_names = block_.ports.size() > first;
    if (has_names && expr.kind == ExprKind::name) {
        Port& named = block_.ports.back();
        port.source = std::move(named.source);
        port.name = std::move(named.name);
        port.uses = std::move(named.uses);
        port.is_undefined = port.awaits_signal = named.is_undefined;
        port.type = named.type == ArgumentType::function ? named.type : port.type;
        named = std::move(port);
        // The wire says where an argument comes from, which keeps a call narrow.
        if (block_.kind != BlockKind::call || named.is_undefined) {
            writer_.flow(parsed, extent_of(expr.span), marks);
        }
    } else if (has_names) {
        writer_.flow(parsed, parsed.extent_of(expr), marks);
    } else {
        const std::optional<double> value = number_in(expr);
        port.literal = value ? std::optional(block_.literals.size() - 1) : std::nullopt;
        port.awaits_signal =
            is_signal && (context.argument != nullptr || value == 0.0 ||
                          expr.kind == ExprKind::list || (value == 1.0 && context.is_factor));
        block_.ports.push_back(std::move(port));
        writer_.flow(parsed, parsed.extent_of(expr), marks, first);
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

void write_callee(const Scope& scope, const Expr& function, Block& block) {
    const std::string name(function.name);
    const Resolution meaning = scope.resolve(name);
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
    if (meaning.kind != NameKind::library) {
        LabelWriter writer(block);
        block.ports.push_back({.kind = PortKind::fixed,
                               .label = name,
                               .help = "the function that it applies",
                               .source = name,
                               .type = ArgumentType::function,
                               .row = writer.begin_row(),
                               .name = name,
                               .uses = {extent_of(function.span)}});
        writer.put({.text = name, .kind = WordKind::wired, .port = block.ports.size() - 1});
        block.subtitle.clear();
    }
}

void write_formula(const Scope& scope, const Expr& expr, Block& block) {
    const Occurrences uses = occurrences_in(scope, expr);
    Marks marks;
    mark_numbers(uses, block, marks);
    mark_names(scope, uses, 0, block, marks);
    LabelWriter writer(block);
    writer.begin_row();
    writer.flow(*scope.parsed, scope.parsed->extent_of(expr), marks);
}

void write_formula(const Scope& scope, const Equation& equation, Block& block) {
    const Parsed& parsed = *scope.parsed;
    const Occurrences uses = occurrences_in(scope, equation);
    Marks marks;
    mark_numbers(uses, block, marks);
    mark_names(scope, uses, 0, block, marks);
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
    LabelWriter writer(block);
    for (const Extent extent : equation.is_plain ? std::vector{equation.right} : equation.clauses) {
        writer.begin_row();
        writer.flow(parsed, extent, marks);
    }
}

std::optional<std::size_t> likeliest_port(const Block& block, const Block& source) {
    const bool is_control =
        source.kind == BlockKind::knob || source.id == "freq" || source.id.starts_with("period");
    const ArgumentType given =
        source.kind == BlockKind::function ? ArgumentType::function : ArgumentType::stream;
    std::optional<std::size_t> best;
    int best_merit = 0;
    for (std::size_t index = 0; index < block.ports.size(); ++index) {
        const Port& port = block.ports[index];
        const bool is_free = port.source.empty() || (port.source == "freq" && port.label == "hz");
        if (port.type != given || port.kind == PortKind::fixed ||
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
