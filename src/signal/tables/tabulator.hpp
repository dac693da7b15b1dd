// The passage between lists and tables.
//
// A short list is evaluated element by element. That would take seconds for a long one, so its
// stream is run on the lazy engine, and checked against its first elements.
#pragma once

#include "signal/polyphase.hpp"

namespace rondo {

struct Tabulated {
    std::vector<std::size_t> tables{}; // the graph's: one, two for stereo, or none
    bool has_noise = false;
    // If there are none:
    std::string obstacle{};
    std::string hint{};
};

class Tabulator {
public:
    /// The program need not have been constructed yet.
    Tabulator(Program* program, double rate) : program_(program), rate_(rate) {}

    const Tabulated& tabulate(Evaluator& evaluator, Thunk* list, const Origin& origin);
    /// A finite list, or a pair of them, that reads some of the graph's tables.
    Value list_of(Evaluator& evaluator, const std::vector<std::size_t>& tables,
                  const Origin& origin);

private:
    Tabulated tabulate_pair(Evaluator& evaluator, const Tuple& pair, const Origin& origin);
    Tabulated tabulate_list(Evaluator& evaluator, Thunk* list, const Origin& origin);
    Tabulated run_stream(Evaluator& evaluator, Thunk* list, double length, const Origin& origin);

    Program* program_;
    double rate_;
    Polyphase polyphase_{true};
    std::map<const void*, Tabulated> known_; // by what the list's value points to
};

} // namespace rondo
