#include "language/knob.hpp"

#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace rondo {
namespace {

[[noreturn]] void refuse_unknown_knob(std::string_view name, const std::vector<Knob>& knobs) {
    std::vector<std::string> names;
    std::vector<std::string> namesakes;
    for (const Knob& knob : knobs) {
        names.push_back(knob.name);
        if (knob.name.ends_with(fmt::format(".{}", name))) {
            namesakes.push_back(knob.name);
        }
    }
    std::string hint = fmt::format("its knobs are {}", fmt::join(names, ", "));
    if (names.empty()) {
        hint = "it has none; `param \"name\" default lo hi` makes one";
    } else if (!namesakes.empty()) {
        hint = fmt::format("say which: `{}`", fmt::join(namesakes, "` or `"));
    } else if (const auto nearest = nearest_name(name, names)) {
        hint = fmt::format("did you mean `{}`?", *nearest);
    }
    throw ProgramError(Diagnostic{{}, fmt::format("the patch has no knob `{}`", name), hint});
}

[[noreturn]] void refuse_word(const Knob& knob, std::string_view written) {
    throw ProgramError(
        Diagnostic{{},
                   fmt::format("the knob `{}` cannot be `{}`: it takes {}", knob.name, written,
                               knob.kind == KnobKind::toggle
                                   ? "off, on, 0 or 1"
                                   : fmt::format("one of {}", fmt::join(knob.words, ", ")))});
}

[[noreturn]] void refuse_as_number(std::string_view name, std::string_view written) {
    throw NumberExpected(Diagnostic{
        {},
        fmt::format("`{}` is not a number, and `{}` takes a number, such as 0.5", written, name),
        written.find(',') == std::string_view::npos ? "" : "write decimals with a point"});
}

double checked_value(const Knob& knob, double value) {
    if (knob.steps() && knob.nearest(value) != value) {
        refuse_word(knob, fmt::format("{}", value));
    }
    if (!(value >= knob.lowest && value <= knob.highest)) {
        throw ProgramError(
            Diagnostic{{},
                       fmt::format("the knob `{}` goes from {} to {}, so it cannot be {}",
                                   knob.name, knob.lowest, knob.highest, value)});
    }
    return value;
}

std::optional<double> number_of(std::string_view written) {
    return read_number<double>(plain_text(written));
}

double written_value(const Knob& knob, std::string_view written) {
    const auto word = std::ranges::find(knob.words, plain_text(written), plain_text);
    if (word != knob.words.end()) {
        return static_cast<double>(word - knob.words.begin());
    }
    // Among the words 2, 4 and 8, a 1 is more likely a slip than the second of them.
    const std::optional<double> number = number_of(written);
    const auto is_number = [](const std::string& one) { return number_of(one).has_value(); };
    if (knob.steps() && (!number || std::ranges::any_of(knob.words, is_number))) {
        refuse_word(knob, written);
    }
    if (!number) {
        refuse_as_number(knob.name, written);
    }
    return *number;
}

} // namespace

bool Knob::answers_to(std::string_view other) const {
    return name == other || std::ranges::find(aliases, other) != aliases.end();
}

double Knob::nearest(double value) const {
    return std::clamp(steps() ? std::round(value) : value, lowest, highest);
}

std::string Knob::description() const {
    if (unit.empty() || about.starts_with(unit + ' ')) {
        return about;
    }
    return about.empty() ? unit : fmt::format("{}: {}", unit, about);
}

std::string Knob::text_of(double value) const {
    return steps() ? words[static_cast<std::size_t>(nearest(value))]
                   : fmt::format("{}", value + 0.0);
}

std::size_t find_knob(const std::vector<Knob>& knobs, std::string_view name, double value) {
    const auto knob = std::ranges::find(knobs, name, &Knob::name);
    if (knob == knobs.end()) {
        refuse_unknown_knob(name, knobs);
    }
    checked_value(*knob, value);
    return static_cast<std::size_t>(knob - knobs.begin());
}

std::vector<KnobValue> read_setting(const std::vector<Knob>& knobs, const KnobSetting& setting) {
    const bool is_alias = std::ranges::find(knobs, setting.name, &Knob::name) == knobs.end();
    std::vector<KnobValue> values;
    for (std::size_t index = 0; index < knobs.size(); ++index) {
        const Knob& knob = knobs[index];
        if (is_alias ? knob.answers_to(setting.name) : knob.name == setting.name) {
            const double value =
                setting.written ? written_value(knob, *setting.written) : setting.value;
            values.push_back({index, checked_value(knob, value), is_alias});
        }
    }
    if (values.empty() && setting.written && !number_of(*setting.written) &&
        std::ranges::none_of(knobs, &Knob::steps)) {
        refuse_as_number(setting.name, *setting.written);
    }
    if (values.empty()) {
        refuse_unknown_knob(setting.name, knobs);
    }
    return values;
}

void put_aliases_first(std::vector<KnobValue>& values) {
    std::ranges::stable_partition(values, &KnobValue::is_by_alias);
}

std::vector<KnobValue> read_settings(const std::vector<Knob>& knobs,
                                     const std::vector<KnobSetting>& settings) {
    std::vector<KnobValue> values;
    for (const KnobSetting& setting : settings) {
        std::ranges::copy(read_setting(knobs, setting), std::back_inserter(values));
    }
    put_aliases_first(values);
    return values;
}

std::optional<std::size_t> knob_before_edit(const std::vector<Knob>& before, const Knob& after) {
    auto found = std::ranges::find(before, after.name, &Knob::name);
    if (found == before.end()) {
        found = std::ranges::find_if(before, [&](const Knob& knob) {
            return knob.answers_to(after.name) || after.answers_to(knob.name);
        });
    }
    return found == before.end() ? std::nullopt
                                 : std::optional(static_cast<std::size_t>(found - before.begin()));
}

std::optional<double> value_after_edit(const Knob& before, double value, const Knob& after) {
    if (before.kind == KnobKind::choice && after.kind == KnobKind::choice) {
        const auto word = std::ranges::find(after.words, before.text_of(value));
        const bool is_kept = word != after.words.end() &&
                             before.text_of(before.initial) == after.text_of(after.initial);
        return is_kept ? std::optional(static_cast<double>(word - after.words.begin()))
                       : std::nullopt;
    }
    return before.initial == after.initial ? std::optional(after.nearest(value)) : std::nullopt;
}

Controllers resting_controllers() {
    Controllers controllers{};
    controllers[7] = 100.0 / 127;
    controllers[8] = controllers[10] = 64.0 / 127;
    controllers[11] = controllers[master_volume_controller] = 1;
    controllers[bpm_controller] = controllers[tempo_controller] = default_bpm;
    return controllers;
}

} // namespace rondo
