// Solves the equations whose spelling hides that each term follows from earlier ones.
//
// In `a = 1 + a*exp x - a`, term n of `a` is read on the right, and only cancels later, so the
// streams wait for each other. Such an equation is solved by trial: the right side is worked out
// twice, with the known terms of `a` and two different guesses at all the rest. A term on which the
// two agree does not depend on the guess, and so is known too.
#pragma once

#include "series/translation/translation.hpp"

namespace rondo::series {

class Iteration {
public:
    Iteration(Program& program, Translation& translation)
        : program_(program), translation_(translation) {}

    /// Gives the translation another way to read the unknowns of this loop, for when it has started
    /// over: at first only their first terms, and next time all. False if there is none.
    bool take_over(const UnproductiveSeries& error);

private:
    using Terms = std::vector<std::vector<Coefficient>>; // of each unknown

    /// Unknowns that are solved together.
    struct System {
        std::vector<NodeId> unknowns;
        UnproductiveSeries error;
        Terms terms{};
        std::vector<Pole> poles{}; // that the guesses have made
        bool gives_all_terms = false;
    };

    [[nodiscard]] std::vector<NodeId> named_in_loop(NodeId member) const;
    bool find_first_terms(System& system, int start);
    bool says_nothing(System& system);
    bool extend(System& system);
    Terms agreed_terms(System& system);
    static void until_poles_are_known(System& system, const std::function<void()>& trials);
    void try_out(const System& system, const std::function<Series(std::size_t)>& guess,
                 const std::function<void(const std::vector<Series>&)>& read);
    void install(System& system);

    Program& program_;
    Translation& translation_;
    std::deque<System> systems_;
};

} // namespace rondo::series
