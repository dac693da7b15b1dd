#include "language/evaluation/signal_primitives.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/primitives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace rondo {
namespace {

Knob knob_of(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const Expr* written = arguments[0]->expr;
    if (written != nullptr && written->kind == ExprKind::name &&
        Evaluator::lookup(*written, arguments[0]->frame) == nullptr) {
        fail(written->span, fmt::format("`{}` is not defined", written->name),
             fmt::format("a knob's name goes in quotes: `\"{}\"`", written->name));
    }
    const Value name = evaluator.force(arguments[0]);
    const auto* text = std::get_if<Text>(&name);
    if (text == nullptr || text->content.empty() ||
        text->content.find('=') != std::string_view::npos) {
        fail(origin.span, "a knob's name is a text in quotes, without `=`",
             "write `param \"gain\" 0.5 0 1`");
    }
    Knob knob{std::string(text->content),
              constant_argument(evaluator, arguments[1], origin, "a knob's default"),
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

Value param(SignalSetting& setting, Evaluator& evaluator, Arguments arguments,
            const Origin& origin) {
    const Knob knob = knob_of(evaluator, arguments, origin);
    const auto index = static_cast<std::size_t>(
        std::ranges::find(setting.knobs, knob.name, &Knob::name) - setting.knobs.begin());
    if (index == setting.knobs.size()) {
        setting.knobs.push_back(knob);
        setting.knob_places.push_back(origin.span);
    }
    const Knob& known = setting.knobs[index];
    if (known.initial != knob.initial || known.lowest != knob.lowest ||
        known.highest != knob.highest) {
        throw ProgramError(Diagnostic{
            origin.span,
            fmt::format("the knob `{}` is declared twice with different values", knob.name),
            "declare it in one equation, and use that equation's name",
            {{setting.knob_places[index], "the other is here"}}});
    }
    return Signal{evaluator.graph.leaf(Op::knob, static_cast<double>(index), origin)};
}

Value noise(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const double key = constant_argument(evaluator, arguments[0], origin, "the key of `noise`");
    return Signal{evaluator.graph.leaf(Op::noise, key + 0.0, origin)}; // -0 is the key 0
}

Value controller(Evaluator& evaluator, Arguments arguments, const Origin& origin) {
    const double number = constant_argument(evaluator, arguments[0], origin, "the number of `cc`");
    if (!(number >= 0 && number < pressure_controller && std::floor(number) == number)) {
        fail(origin.span, fmt::format("MIDI has no controller {}", number),
             "they go from 0 to 127, and `cc 1` is the modulation wheel");
    }
    return Signal{evaluator.graph.leaf(Op::controller, number + 0.0, origin)};
}

template <std::size_t number>
Value named_controller(Evaluator& evaluator, Arguments /*none*/, const Origin& origin) {
    return Signal{evaluator.graph.leaf(Op::controller, number, origin)};
}

} // namespace

std::vector<Primitive> signal_primitives(SignalSetting& setting) {
    std::vector<Primitive> primitives = core_primitives();
    primitives.insert(
        primitives.end(),
        {node_primitive("freq", Op::freq, 0),
         node_primitive("vel", Op::velocity, 0),
         node_primitive("gate", Op::gate, 0),
         node_primitive("delayBy", Op::delay, 2),
         {"noise", 1, noise},
         {"cc", 1, controller},
         {"pressure", 0, named_controller<pressure_controller>},
         {"bpm", 0, named_controller<bpm_controller>},
         {"_masterVolume", 0, named_controller<master_volume_controller>},
         {"_tempo", 0, named_controller<tempo_controller>},
         {"_markedBeats", 0, named_controller<marked_beats_controller>},
         {"_sinceMark", 0, named_controller<since_mark_controller>},
         {"pi", 0,
          [](Evaluator& e, Arguments, const Origin& o) { return e.constant(std::numbers::pi, o); }},
         {"sr", 0,
          [&setting](Evaluator& e, Arguments, const Origin& o) {
              return e.constant(setting.rate, o);
          }},
         {"param", 4,
          [&setting](Evaluator& e, Arguments a, const Origin& o) {
              return param(setting, e, a, o);
          }},
         {"input", 0, [&setting](Evaluator& e, Arguments, const Origin& o) {
              return Signal{setting.audition != nullptr ? e.lazy_node_of(setting.audition, o)
                                                        : e.graph.leaf(Op::input, 0, o)};
          }}});
    return primitives;
}

} // namespace rondo
