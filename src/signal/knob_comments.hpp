// A line `-- knob: decay = 5` sets a knob whose default cannot be changed where it stands, such as
// one from an import.
#pragma once

#include "language/diagnostic.hpp"
#include "language/knob.hpp"

#include <optional>

namespace rondo {

struct KnobComment {
    Span span; // the line, without its indent and its ending
    std::string name;
    std::optional<double> value; // nothing if it is no number
};

std::vector<KnobComment> knob_comments(const Source& source);

/// Without a line ending.
std::string knob_comment(std::string_view name, double value);

/// Sets the knobs' initial values, and gives a warning for each comment that cannot be obeyed.
std::vector<Diagnostic> obey_knob_comments(const Source& source, std::vector<Knob>& knobs);

} // namespace rondo
