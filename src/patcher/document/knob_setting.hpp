// Writes a knob's value into a program's text, which need not parse.
#pragma once

#include "language/source.hpp"
#include "patcher/document/text.hpp"

namespace rondo::patcher {

enum class KnobPlace : std::uint8_t {
    best,   // its `-- knob:` comment if it has one, else the number of its default, else a comment
    comment // for a knob that is declared elsewhere too, where its default must be the same
};

/// A comment gives the value as `word`, if there is one.
std::string with_knob_set(const std::string& text, std::string_view name, double value,
                          KnobPlace place, std::string_view word = {});

/// Where `-- knob:` lines and presets name it.
std::vector<Extent> settings_of_knob(const Source& source, std::string_view name);

/// False if a change of this knob's defaults in the text is sure to change all that it has.
bool may_be_declared_elsewhere(const std::string& text, std::string_view name);

} // namespace rondo::patcher
