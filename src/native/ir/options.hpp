// What the compiler may assume about how a network will be played.
#pragma once

#include <optional>
#include <string>

namespace rondo {

struct NativeOptions {
    std::string processor;   // empty for this one
    bool is_offline = false; // a render: no knob moves, and no edit replaces the patch
    std::size_t threads = 1;
    bool may_bend = true;            // else a note keeps the pitch that it starts with
    std::optional<double> notes = 1; // how many usually sound at once, if that is known
    bool is_preset = false; // its knobs are constants, and it takes over no other patch's state

    /// With so few notes at once, vectors of voices would be mostly empty.
    [[nodiscard]] bool is_monophonic() const { return notes && *notes < 2; }
    /// Whether first-order loops may run as prefix sums, whose last bits depend on the block size.
    [[nodiscard]] bool may_scan(std::size_t width) const { return !is_offline && width > 2; }
};

} // namespace rondo
