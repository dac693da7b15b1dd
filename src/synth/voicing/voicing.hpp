// How keys become notes, and the comments that say so: `-- voicing: legato` and `-- glide: 0.06`.
// A line `-- choke: 42 44 46` names keys that cut each other short, as those of a hi-hat do.
#pragma once

#include "language/diagnostic.hpp"

#include <array>
#include <bitset>
#include <optional>

namespace rondo {

enum class Voicing : std::uint8_t {
    poly,  // each key has its own note
    mono,  // a new key ends the last note, and starts another
    legato // an overlapping key changes the pitch of the note that sounds
};

constexpr std::array<std::string_view, 3> voicing_names{"poly", "mono", "legato"};
constexpr std::string_view voicing_marker = "-- voicing:";
constexpr std::string_view glide_marker = "-- glide:";
constexpr std::string_view choke_marker = "-- choke:";
constexpr std::size_t most_choke_groups = 64;
constexpr double longest_glide = 60; // seconds

/// As far as one source, such as a patch or the command line, has a say.
struct VoicingChoice {
    std::optional<Voicing> voicing{};
    std::optional<double> glide{}; // seconds

    bool operator==(const VoicingChoice&) const = default;

    [[nodiscard]] VoicingChoice over(const VoicingChoice& weaker) const {
        return {voicing ? voicing : weaker.voicing, glide ? glide : weaker.glide};
    }
    [[nodiscard]] bool moves_pitch() const { return voicing == Voicing::legato || glide > 0; }
};

/// By MIDI note.
using ChokeGroup = std::bitset<128>;

struct VoicingOptions {
    VoicingChoice written{}; // by the patch. MIDI controllers override it
    VoicingChoice forced{};  // by the user. It overrides both
    bool can_bend = true;    // if not, nothing glides, and legato is played as mono
    std::vector<ChokeGroup> choke_groups{};
};

std::optional<Voicing> voicing_named(std::string_view name);

struct VoicingComments {
    VoicingChoice choice{};
    Span voicing_value{}; // in the line that counts, if there is one
    Span glide_value{};
    std::vector<ChokeGroup> choke_groups{};
    std::vector<Diagnostic> warnings{};
};

/// The last good voicing and glide count. A bad one is only a warning, since it may be prose.
VoicingComments read_voicing_comments(const Source& source);

} // namespace rondo
