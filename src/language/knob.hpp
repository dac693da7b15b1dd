#pragma once

#include "language/diagnostic.hpp"

#include <array>
#include <bitset>
#include <string>
#include <vector>

namespace rondo {

enum class KnobKind : std::uint8_t { param, toggle, choice };

/// What `param`, `toggle` or `choice` declares.
struct Knob {
    std::string name;
    double initial = 0;
    double lowest = 0;
    double highest = 0;
    KnobKind kind = KnobKind::param;
    std::vector<std::string> words{}; // for 0, 1, ...; a toggle has `off` and `on`
    std::string unit{};
    std::string about{};
    std::vector<std::string> aliases{};   // other names that set it, as `violin.force` does
    std::vector<std::string> shared_by{}; // its names in the imports, if several files declare it
    std::size_t rank = 0;                 // its place in the order of the text

    /// It takes only whole values, and jumps between them.
    [[nodiscard]] bool steps() const { return kind != KnobKind::param; }
    [[nodiscard]] bool answers_to(std::string_view other) const;
    /// The nearest value that it can take.
    [[nodiscard]] double nearest(double value) const;
    /// Its comment: the unit, unless `about` starts with that, and `about`.
    [[nodiscard]] std::string description() const;
    /// The value's word, or else its digits.
    [[nodiscard]] std::string text_of(double value) const;
};

struct KnobSetting {
    std::string name;
    double value = 0;
    std::optional<std::string> written{}; // a word or a number, which stands in for `value`
};

struct Preset {
    std::string name;
    std::string prefix; // of the import that it comes from, as in `violin.`; else empty
    std::vector<KnobSetting> settings;
};

/// What `--preset` and `--set` ask for.
struct KnobRequest {
    std::optional<std::string> preset{};
    std::vector<KnobSetting> settings{};
};

/// A setting is a word, where only a number could do.
class NumberExpected : public ProgramError {
public:
    using ProgramError::ProgramError;
};

/// Its place. Throws ProgramError, with no place, for an unknown name or a value out of range.
std::size_t find_knob(const std::vector<Knob>& knobs, std::string_view name, double value);

struct KnobValue {
    std::size_t knob = 0;
    double value = 0;
    bool is_by_alias = false;
};

/// The knob of that name, or else all that have it as an alias. Throws as `find_knob` does.
std::vector<KnobValue> read_setting(const std::vector<Knob>& knobs, const KnobSetting& setting);

/// Into the order in which to set them, so that a knob's own name has the last word.
void put_aliases_first(std::vector<KnobValue>& values);

/// Both of those, for all the settings.
std::vector<KnobValue> read_settings(const std::vector<Knob>& knobs,
                                     const std::vector<KnobSetting>& settings);

/// Which of `before` it was. An edit that adds or removes an import may have changed its name.
std::optional<std::size_t> knob_before_edit(const std::vector<Knob>& before, const Knob& after);

/// What a knob keeps of the value that it had before an edit. Nothing if the edit has set it anew.
std::optional<double> value_after_edit(const Knob& before, double value, const Knob& after);

/// `bpm` is held between these, so that a delay of so many beats has a longest length.
constexpr double lowest_bpm = 20;
constexpr double highest_bpm = 999;
constexpr double default_bpm = 120;

/// `cc n` reads MIDI's controllers 0 to 127. These count as more, and also go from 0 to 1.
constexpr std::size_t pressure_controller = 128;
constexpr std::size_t master_volume_controller = 129;
constexpr std::size_t has_breath_controller = 130; // 1 once controller 2 has been blown
/// The tempo reaches a voice in the same way. `beats` is worked out from the last three.
constexpr std::size_t bpm_controller = 131;
constexpr std::size_t tempo_controller = 132;        // the same, but not held in range
constexpr std::size_t marked_beats_controller = 133; // `beats` when the tempo was last set
constexpr std::size_t since_mark_controller = 134;   // seconds from then to the voice's start
using Controllers = std::array<double, since_mark_controller + 1>;
/// Of those that a player moves.
using ControllerSet = std::bitset<bpm_controller>;

/// As General MIDI has them: volume, balance, pan and expression are not 0.
Controllers resting_controllers();

} // namespace rondo
