// Blocks' places, kept in comments of the program:
//
//     --@ noise1 0 0, string 140 20, out 280 20, echo/y 0 40
//
// An entry is a block's id, after those of the equations round it, and its top left corner. Entries
// that cannot be read are passed over, and a line with no good one is an ordinary comment.
#pragma once

#include "patcher/diagram/diagram.hpp"

#include <map>

namespace rondo::patcher {

class Positions {
public:
    Positions() = default;
    explicit Positions(std::string_view text);

    /// `scope` is the names of the equations round the block.
    [[nodiscard]] std::optional<Point> find(const Path& scope, const std::string& id) const;
    [[nodiscard]] Ids ids_in(const Path& scope) const;
    void set(const Path& scope, const std::string& id, Point position);
    void erase(const Path& scope, const std::string& id);
    /// These also take in the blocks that are part of it, or inside it.
    void rename(const Path& scope, const std::string& id, const std::string& name);
    void erase_with_inside(const Path& scope, const std::string& id);

    /// `text`, which has no positions, with these at its end.
    [[nodiscard]] std::string appended_to(std::string text) const;

private:
    std::map<std::string, Point> places_;
};

/// Also without the blank line that sets them off.
std::string without_positions(std::string_view text);

/// Whether `id` is `whole`, or lies in it.
bool lies_in(std::string_view id, std::string_view whole);

} // namespace rondo::patcher
