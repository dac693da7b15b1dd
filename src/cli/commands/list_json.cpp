#include "cli/commands/list_json.hpp"

#include <nlohmann/json.hpp>

namespace rondo {

std::string list_as_json(const std::vector<Listed>& programs) {
    using Json = nlohmann::ordered_json;
    constexpr std::array kinds{"param", "toggle", "choice"};
    Json all = Json::array();
    for (const Listed& program : programs) {
        Json knobs = Json::array();
        for (const Knob& knob : program.knobs) {
            knobs.push_back({{"name", knob.name},
                             {"kind", kinds.at(static_cast<std::size_t>(knob.kind))},
                             {"default", knob.initial},
                             {"lowest", knob.lowest},
                             {"highest", knob.highest},
                             {"unit", knob.unit},
                             {"about", knob.about},
                             {"words", knob.words}});
        }
        all.push_back({{"name", program.name},
                       {"kind", program.kind},
                       {"about", program.about},
                       {"presets", program.presets},
                       {"knobs", std::move(knobs)}});
    }
    // A file's name need not be UTF-8.
    return all.dump(2, ' ', false, Json::error_handler_t::replace);
}

} // namespace rondo
