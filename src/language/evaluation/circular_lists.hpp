// What the evaluator keeps about lists whose shape depends on themselves, as that of
// `lines = zipWith f [2, 3] (reverse lines)` does.
//
// `zipWith` and `take` look at their lists in a trial. If that leads back to a value that was
// already being computed, they guess the length from what else they have. The guess is checked once
// the definitions are whole.
#pragma once

#include "language/evaluation/value.hpp"

#include <utility>

namespace rondo {

/// Unwinds a trial that has led back to a running thunk.
struct Circularity : std::exception {
    explicit Circularity(int thunk_depth) : depth(thunk_depth) {}

    int depth;
};

struct LengthGuess {
    double length = endless; // `endless` if there is nothing to check
    std::array<Thunk*, 2> bounds{};
    Origin origin;
    int depth = 0;                   // of the running thunk that made it necessary
    std::size_t finished_before = 0; // the thunks that finish later may rest on it
};

struct CircularLists {
    int open_trials = 0;
    int trial_depth = 0;          // the evaluator's, where the innermost trial began
    std::vector<Thunk*> finished; // during the open trials, so that they can be undone
    std::vector<LengthGuess> guesses;
    /// Running thunks that no trial covered, and that were taken apart as streams of samples.
    std::vector<std::pair<Thunk*, Origin>> taken_for_streams;
};

/// While it lives, no circularity unwinds the stack to a trial that was already open.
class OutsideTrials {
public:
    explicit OutsideTrials(CircularLists& lists)
        : lists_(lists), depth_(std::exchange(lists.trial_depth, 0)) {}
    OutsideTrials(const OutsideTrials&) = delete;
    OutsideTrials& operator=(const OutsideTrials&) = delete;
    ~OutsideTrials() { lists_.trial_depth = depth_; }

private:
    CircularLists& lists_;
    int depth_;
};

} // namespace rondo
