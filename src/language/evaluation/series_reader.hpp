// Reads an expression of a signal program as a series. The equations and arguments that it can see
// are read again as series too, each when it is first needed.
#pragma once

#include "language/evaluation/evaluator.hpp"

namespace rondo {

class SeriesReader {
public:
    /// `library` is the frame of the series' library. Names that it lacks, such as `sr`, are looked
    /// for among those of signals.
    SeriesReader(Evaluator& signals, Evaluator& series, Environment* library)
        : signals_(signals), series_(series), library_(library) {}

    Thunk* as_series(Thunk* thunk);

private:
    Environment* as_series(Environment* frame);
    Environment* copy_of(const Environment& frame);
    Value as_series(const Value& value, const Origin& origin);
    Value as_series(const Function& function, const Origin& origin);

    Evaluator& signals_;
    Evaluator& series_;
    Environment* library_;
    Origin use_;
    std::unordered_map<const Thunk*, Thunk*> thunks_;
    std::unordered_map<const Environment*, Environment> frames_;
    std::deque<Function> functions_;
};

} // namespace rondo
