// What comments say of knobs: a line `-- knob: decay = 5`, which sets one whose default cannot be
// changed where it stands; a line `-- preset: Warm: decay=8`; and a description at a line's end.
#pragma once

#include "language/knob.hpp"

#include <map>

namespace rondo {

/// `name = value`
struct KnobComment {
    Span span; // a `-- knob:` line without its indent and its ending, or one setting of a preset
    std::string name;
    std::optional<std::string> value; // nothing if there is no `=`
};

struct PresetComment {
    Span span;
    std::string name; // empty if the line has none
    std::vector<KnobComment> settings;
};

std::vector<KnobComment> knob_comments(const Source& source);

/// Stops after `most`.
std::vector<PresetComment> preset_comments(const Source& source, std::size_t most);

/// Without a line ending.
std::string knob_comment(std::string_view name, std::string_view value);

/// The comments at the ends of lines. A line is read once, however many knobs it has.
class LineComments {
public:
    /// Without its dashes; empty if the line on which `span` ends has none.
    std::string_view after(const Span& span);

private:
    std::map<const char*, std::string_view> by_line_end_;
};

/// Sets the unit and the description from a comment such as `Hz: where the tones are loudest`.
void describe_knob(Knob& knob, std::string_view comment);

} // namespace rondo
