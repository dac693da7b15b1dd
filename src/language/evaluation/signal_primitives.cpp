#include "language/evaluation/signal_primitives.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/oversampling.hpp"
#include "language/evaluation/primitives.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numbers>

namespace rondo {
namespace {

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

/// Those that `oversample` replaces in its block, where the rate is `factor` times the patch's.
std::vector<Primitive> rate_primitives(SignalSetting& setting, int factor) {
    return {{"sr", 0,
             [&setting, factor](Evaluator& e, Arguments, const Origin& o) {
                 return e.constant(setting.rate * factor, o);
             }},
            {"_hop", 0,
             [factor](Evaluator& e, Arguments, const Origin& o) {
                 return e.constant(static_cast<double>(convolution_hop) * factor, o);
             }},
            faster_primitive(factor, std::bind_front(rate_primitives, std::ref(setting)))};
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
         {"_hasBreath", 0, named_controller<has_breath_controller>},
         {"_tempo", 0, named_controller<tempo_controller>},
         {"_markedBeats", 0, named_controller<marked_beats_controller>},
         {"_sinceMark", 0, named_controller<since_mark_controller>},
         {"pi", 0,
          [](Evaluator& e, Arguments, const Origin& o) { return e.constant(std::numbers::pi, o); }},
         {"_inputChannels", 0,
          [&setting](Evaluator& e, Arguments, const Origin& o) {
              return e.constant(setting.input_channels, o);
          }},
         {"input", 0, [&setting](Evaluator& e, Arguments, const Origin& o) {
              return Signal{setting.audition != nullptr ? e.lazy_node_of(setting.audition, o)
                                                        : e.graph.leaf(Op::input, 0, o)};
          }}});
    std::ranges::move(knob_primitives(setting.knobs), std::back_inserter(primitives));
    std::ranges::move(rate_primitives(setting, 1), std::back_inserter(primitives));
    std::ranges::move(rate_changing_primitives(), std::back_inserter(primitives));
    return primitives;
}

} // namespace rondo
