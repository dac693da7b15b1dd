#include "patcher/diagram/occurrences.hpp"
#include "patcher/document/edits.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cctype>

namespace rondo::patcher {
namespace {

std::vector<Splice> replacing(const std::vector<Extent>& uses, std::string_view simple) {
    std::vector<Splice> splices;
    splices.reserve(uses.size());
    for (const Extent use : uses) {
        splices.push_back(filling({use, atom_strength}, simple));
    }
    return splices;
}

/// Turns `a*b where a = 0` back into `a*b`, and then gives `a` the spelling `name`.
void unbind(Draft& draft, const PortRef& to, const std::string& name) {
    const std::string bound = draft.port(to).name;
    const Equation& equation = *draft.part(to.block).equation;
    for (const Equation& local : draft.parsed().equations_of(*equation.locals)) {
        if (local.name == bound) {
            draft.erase_clause(local.clauses[0], &equation);
        }
    }
    std::vector<Extent> uses;
    for (const Occurrence& use :
         occurrences_in(draft.scope(), *draft.part(to.block).equation).names) {
        if (use.name == bound) {
            uses.push_back(use.extent);
        }
    }
    draft.splice(replacing(uses, name));
}

void refuse_bad_wire(Draft& draft, const Block& source, const PortRef& to) {
    const Block& target = draft.block(to.block);
    const Port& port = draft.port(to);
    if (source.name.empty()) {
        throw EditError(fmt::format("`{}` has no name for a wire to read", source.title));
    }
    if (port.kind == PortKind::fixed || !port.has_pin()) {
        throw EditError(
            fmt::format("`{}` of `{}` takes no wire; edit the formula", port.label, target.title));
    }
    const bool is_function = draft.scope().resolve(source.name).is_function();
    if (is_function != (port.type == ArgumentType::function)) {
        throw EditError(
            is_function
                ? fmt::format("`{}` is a function; add a call of it from the palette", source.name)
                : fmt::format("`{}` takes a function, and not a stream", port.label));
    }
    const Part& part = draft.part(to.block);
    const bool is_own_name = port.kind == PortKind::binding && port.name == source.name;
    const bool is_outlet = part.equation == draft.scope().owner;
    const Occurrences uses = is_outlet ? occurrences_in(draft.scope(), *part.equation->core)
                                       : occurrences_in(draft.scope(), *part.equation);
    if (!is_own_name && uses.binds(source.name)) {
        throw EditError(fmt::format("`{}` has a `{}` of its own, so rename one of them first",
                                    target.title, source.name));
    }
}

/// What keeps the sound nearest to what it was, once the wire is gone.
std::string resting_value(const Draft& draft, const Block& source, const Port& port) {
    if (port.type == ArgumentType::function) {
        return "\\s -> s";
    }
    const bool is_number = source.kind == BlockKind::value && source.ports[0].literal;
    if (source.kind == BlockKind::knob || (is_number && port.initial != "1")) {
        return number_text(source.literals[0].value);
    }
    if (source.kind == BlockKind::source && port.help.empty() && source.id != "input" &&
        source.id != "x") {
        return source.id == "freq" ? "440" : "1";
    }
    // A default that reads a name would be one more wire.
    if (std::isalpha(static_cast<unsigned char>(port.initial.front())) != 0) {
        return port.initial == "freq" ? "440" : "0";
    }
    const Equation* equation = draft.scope().resolve(source.name).equation;
    const bool is_list = equation != nullptr && equation->core->kind == ExprKind::list;
    return is_list && port.kind == PortKind::name ? "[1]" : port.initial;
}

/// The block whose signal passes through this one, if there is just one.
std::string passes_through(const Block& block) {
    std::string source;
    for (const Port& port : block.ports) {
        const bool is_main = block.kind == BlockKind::call
                                 ? port.label == "s"
                                 : block.has_symbol() && !port.source.empty();
        if (is_main && !source.empty()) {
            return {};
        }
        source = is_main && port.kind == PortKind::argument ? port.source : source;
    }
    return source;
}

bool has(const Ids& ids, const std::string& id) {
    return std::ranges::find(ids, id) != ids.end();
}

/// Names the chosen blocks and those that feed them, which would else vanish with them.
Ids named_for_removal(Draft& draft, const Ids& blocks) {
    for (const std::string& id : blocks) {
        if (draft.part(id).equation == draft.scope().owner && draft.block(id).id == result_id) {
            continue;
        }
        draft.name_block(id);
        for (std::size_t port = 0; port < draft.block(id).ports.size(); ++port) {
            if (const std::string& source = draft.port({id, port}).source; !source.empty()) {
                draft.name_block(source);
            }
        }
    }
    Ids names;
    for (const std::string& id : blocks) {
        const Block& block = draft.block(id);
        const Equation* equation = draft.part(id).equation;
        if (equation == nullptr || equation != draft.scope().owner) {
            names.push_back(equation == nullptr || equation->whole.empty() ? block.id
                                                                           : equation->whole);
        }
    }
    for (const Equation& equation : draft.scope().equations) {
        if (has(names, equation.whole)) {
            names.push_back(equation.id);
        }
    }
    return names;
}

std::optional<PortRef> next_reader(const Diagram& diagram, const Ids& gone) {
    for (const Wire& wire : diagram.wires) {
        const Block& reader = diagram.blocks[wire.to];
        if (reader.ports[wire.port].kind != PortKind::fixed &&
            has(gone, diagram.blocks[wire.from].id) && !has(gone, reader.id)) {
            return PortRef{reader.id, wire.port};
        }
    }
    return std::nullopt;
}

} // namespace

void connect(Draft& draft, const std::string& from, const PortRef& to) {
    if (draft.port(to).source == draft.block(from).id) {
        return;
    }
    draft.name_block(from);
    if (const std::string& displaced = draft.port(to).source; !displaced.empty()) {
        draft.name_block(displaced);
    }
    const Block& source = draft.block(from);
    refuse_bad_wire(draft, source, to);
    const Port& port = draft.port(to);
    if (port.kind == PortKind::binding) {
        unbind(draft, to, source.name);
    } else if (port.kind == PortKind::spare) {
        draft.splice({{port.slot->extent, (port.label == "+" ? " + " : "*") + source.name}});
    } else {
        draft.splice(port.slot ? std::vector{filling(*port.slot, source.name)}
                               : replacing(port.uses, source.name));
    }
}

void disconnect(Draft& draft, const PortRef& ref, bool keeps_port) {
    if (draft.port(ref).source.empty()) {
        return;
    }
    if (draft.port(ref).kind == PortKind::fixed) {
        throw EditError(fmt::format("`{}` cannot do without `{}`; edit the formula",
                                    draft.block(ref.block).title, draft.port(ref).label));
    }
    draft.name_block(draft.port(ref).source);
    const Port& port = draft.port(ref);
    const Part& part = draft.part(ref.block);
    const BlockKind kind = draft.block(ref.block).kind;
    const std::string value = resting_value(draft, draft.block(port.source), port);
    const bool is_formula = kind == BlockKind::formula || kind == BlockKind::function;
    if (port.slot) {
        draft.splice({filling(*port.slot, value)});
    } else if (keeps_port && is_formula && !part.slot && part.equation->is_plain &&
               !value.starts_with('[')) {
        draft.add_equation(fmt::format("{} = {}", port.name, value), part.equation);
    } else {
        draft.splice(replacing(port.uses, value));
    }
}

void reconnect(Draft& draft, const PortRef& old_port, const PortRef& new_port) {
    const std::string source = draft.port(old_port).source;
    const Port wanted = draft.port(new_port);
    if (old_port == new_port || source.empty()) {
        return;
    }
    disconnect(draft, old_port, old_port.block != new_port.block);
    // That may have put the ports of the same block in another order.
    const std::vector<Port>& ports = draft.block(new_port.block).ports;
    const auto found = std::ranges::find_if(ports, [&](const Port& port) {
        return port.operand == wanted.operand && port.label == wanted.label;
    });
    connect(draft, source, {new_port.block, static_cast<std::size_t>(found - ports.begin())});
}

std::string put_delay(Draft& draft, const PortRef& port) {
    if (draft.port(port).source.empty() || draft.port(port).type == ArgumentType::function ||
        draft.port(port).kind == PortKind::fixed) {
        throw EditError("a delay goes in a wire that carries a stream");
    }
    const std::string source = draft.name_block(draft.port(port).source);
    std::string name = draft.fresh_name("z1");
    draft.add_equation(fmt::format("{} = 0 : {}", name, source));
    connect(draft, name, port);
    return name;
}

void remove_blocks(Draft& draft, const Ids& blocks) {
    const Ids gone = named_for_removal(draft, blocks);
    while (const std::optional<PortRef> reader = next_reader(draft.view().diagram, gone)) {
        std::string source = draft.port(*reader).source;
        for (std::size_t step = 0; step < gone.size() && has(gone, source); ++step) {
            source = passes_through(draft.block(source));
        }
        if (source.empty() || has(gone, source) || source == reader->block) {
            disconnect(draft, *reader);
        } else {
            connect(draft, source, *reader);
        }
    }
    const Equation* result = draft.scope().result();
    const std::optional<Point> outlet =
        result != nullptr ? draft.positions.find({}, result->id) : std::nullopt;
    for (const std::string& id : gone) {
        draft.erase_equation(id);
    }
    // Else the first equation would be heard, whatever it is.
    if (result != nullptr && has(gone, result->id) && !draft.scope().equations.empty() &&
        draft.scope().find("out") == nullptr) {
        draft.add_equation("out = 0");
        draft.place("out", outlet.value_or(Point{}));
    }
}

} // namespace rondo::patcher
