// However an equation is spelled, and however its terms are asked for, they are the same.
#include "series/program.hpp"
#include "series/random_equation.hpp"

#include <catch2/catch.hpp>

#include <cstdlib>

using namespace rondo;
using namespace rondo::series;

TEST_CASE("the spelling of an equation does not matter") {
    constexpr std::size_t most = 14;
    const char* asked = std::getenv("RONDO_EQUATIONS");
    const unsigned long equations = asked != nullptr ? std::stoul(asked) : 150;
    for (unsigned seed = 0; seed < equations; ++seed) {
        test::RandomEquation equation(seed);
        const test::Residues solution = equation.solution(most);
        if (solution == test::Residues(most)) {
            continue; // `a = a*a` and its like are refused, since they say nothing
        }
        for (const std::size_t count :
             {std::size_t{1}, std::size_t{2}, 3 + std::size_t{seed % 8}, most, most}) {
            const std::string text = equation.spelling();
            const Form form = text.size() % 3 == 0 ? Form::maclaurin : Form::horner;
            CAPTURE(seed, text, count, form);
            test::Residues terms;
            try {
                SeriesProgram program({"test", text}, form);
                if (text.size() % 2 == 0) {
                    program.term(count - 1); // all at once, and not one by one
                }
                Coefficient factorial = 1;
                for (std::size_t n = 0; n < count; ++n) {
                    terms.push_back(test::residue_of((program.term(n) / factorial).to_string()));
                    factorial = form == Form::maclaurin ? factorial * (n + 1) : 1;
                }
            } catch (const ProgramError& error) {
                FAIL_CHECK(error.what());
                continue;
            }
            CHECK(std::equal(terms.begin(), terms.end(), solution.begin()));
        }
    }
}
