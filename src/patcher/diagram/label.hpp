// Writes the words on a block. A formula is broken into short rows, so that each name that has a
// pin stands on a row of its own, level with that pin.
#pragma once

#include "patcher/diagram/scope.hpp"

#include <map>

namespace rondo::patcher {

/// A stretch of a formula that is more than its token.
struct Mark {
    std::size_t end = 0;
    std::optional<std::size_t> literal{};
    std::optional<std::size_t> port{};
    bool has_pin = false;
    bool starts_row = false;
};

/// By the offset at which each begins.
using Marks = std::map<std::size_t, Mark>;

class LabelWriter {
public:
    explicit LabelWriter(Block& block) : block_(block) {}

    /// Gives the new row.
    int begin_row();
    /// After a space, or at `word.column` if that is further.
    void put(Word word);
    /// Goes on from the present row, and sets the rows of the ports that have pins.
    void flow(const Parsed& parsed, Extent extent, const Marks& marks,
              std::optional<std::size_t> argument = {});

private:
    Block& block_;
    int column_ = 0; // where a next word would go
};

} // namespace rondo::patcher
