// The damage in a MIDI file that is played round, as warnings.
#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <vector>

namespace rondo {

class MidiFlaws {
public:
    /// A flaw that repeats, by its `message`, is told once, where it first is.
    template <typename... Values>
    void add(std::size_t offset, fmt::format_string<const Values&...> message,
             const Values&... values) {
        const fmt::string_view kind = message;
        const auto known = std::ranges::find(flaws_, kind, &Flaw::kind);
        if (known == flaws_.end()) {
            flaws_.push_back({kind, offset, fmt::format(message, values...)});
        } else {
            ++known->repeats;
        }
    }

    [[nodiscard]] std::vector<std::string> warnings(std::string_view file_name) const {
        std::vector<std::string> lines;
        lines.reserve(flaws_.size());
        for (const auto& [kind, offset, text, repeats] : flaws_) {
            lines.push_back(
                fmt::format("{}: at byte {}: {}{}", file_name, offset, text,
                            repeats > 0 ? fmt::format(" ({} more like it)", repeats) : ""));
        }
        return lines;
    }

private:
    struct Flaw {
        fmt::string_view kind;
        std::size_t offset = 0;
        std::string text;
        std::size_t repeats = 0;
    };

    std::vector<Flaw> flaws_;
};

} // namespace rondo
