// Random lists of signals that feed themselves. Both engines share the evaluator, so their agreeing
// says nothing about its list functions. Each list is therefore also written an element at a time.
#pragma once

#include "native/dice.hpp"

#include <string>
#include <vector>

namespace rondo::test {

struct TwoSpellings {
    std::string with_lists;
    std::string spelled_out;
};

/// Equations for a signal `name`, made from a bank of lines that are mixed and fed back. There is a
/// line for each of `lengths`, and `input` goes into all of them.
TwoSpellings random_bank(Dice& dice, const std::string& name,
                         const std::vector<std::string>& lengths, const std::string& input);

} // namespace rondo::test
