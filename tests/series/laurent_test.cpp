// Negative powers in a result. Expected terms are from PARI/GP.
#include "series/program.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::series;
using Catch::Matchers::Contains;

namespace {

std::string written(const std::string& text, std::size_t count, Format format = Format::text,
                    Form form = Form::horner) {
    SeriesProgram program({"test", text}, form);
    Notation notation(format, form, false, program.allow_pole());
    std::string result;
    for (std::size_t n = 0; n < count; ++n) {
        result += notation.term(program.term(n));
    }
    return result + notation.ending(program.end() <= count);
}

} // namespace

TEST_CASE("negative powers are printed in each format that has a place for them") {
    CHECK(written("1/sin x", 4) == "x^-1 + 1/6 x + O(x^3)\n");
    CHECK(written("1/sin x", 4, Format::latex) == "x^{-1} + \\frac{1}{6} x + O(x^{3})\n");
    CHECK(written("1/sin x", 3, Format::bfile) == "-1 1\n0 0\n1 1/6\n");
    CHECK(written("1/sin x", 3, Format::json) ==
          R"({"form": "horner", "offset": -1, "terms": ["1", "0", "1/6"], "complete": false})"
          "\n");
    CHECK(written("exp x/x^3", 2) == "x^-3 + x^-2 + O(x^-1)\n");
    CHECK(written("exp x/x^3", 3) == "x^-3 + x^-2 + 1/2 x^-1 + O(1)\n");
    CHECK(written("(x + 1/x)^2", 5) == "x^-2 + 2 + x^2\n");
    CHECK(written("exp x/x^2", 5, Format::text, Form::maclaurin) ==
          "x^-2 + x^-1 + 1/2 + 1/6 x + 1/12 x^2/2! + O(x^3)\n");
}

TEST_CASE("each operation carries a pole") {
    CHECK(written("deriv (1/sin x)", 5) == "-x^-2 + 1/6 + 7/120 x^2 + O(x^3)\n");
    CHECK(written("integral (1/(sin x)^2)", 5) == "-x^-1 + 1/3 x + 1/45 x^3 + O(x^4)\n");
    CHECK(written("sqrt (1 + 1/x^2)", 5) == "x^-1 + 1/2 x - 1/8 x^3 + O(x^4)\n");
    CHECK(written("(x^3 + x^4)^(-1/3)", 3) == "x^-1 - 1/3 + 2/9 x + O(x^2)\n");
    CHECK(written("compose (1/x + x) (x + x^2)", 3) == "x^-1 - 1 + 2 x + O(x^2)\n");
    CHECK(written("compose (1/x + x^2) (1/x)", 4) == "x^-2 + x\n");
    CHECK(written("mod (3/x + 4 + 5*x) 2", 3) == "x^-1 + x\n");
    CHECK(written("if 1/x > 5 then 2/x else 3", 1) == "2 x^-1\n");
    CHECK(written("t = 1/x + x^2*t^2", 5) == "x^-1 + 1 + 2 x + 5 x^2 + 14 x^3 + O(x^4)\n");
    CHECK(written("out = f 1; f k = if k == 40 then x^-42 else 1 + x*f (k + 1)", 1) ==
          "x^-3 + O(x^-2)\n");
}

TEST_CASE("Klein's j has its pole") {
    CHECK(written("e4 = 1 + 240*sum [k^3*x^k/(1 - x^k) | k <- [1..5]]\n"
                  "out = e4^3/(x*product [1 - x^k | k <- [1..5]]^24)",
                  4) == "x^-1 + 744 + 196884 x + 21493760 x^2 + O(x^3)\n");
}

TEST_CASE("a Padé approximant keeps the pole in its denominator") {
    SeriesProgram program({"test", "1/tan x"}, Form::horner);
    REQUIRE(program.allow_pole() == 1);
    CHECK(Notation(Format::text, Form::horner, false).ratio(program.pade(2, 3)) ==
          "(1 - 2/5 x^2) / (x - 1/15 x^3)\n");
    CHECK_THROWS_WITH(program.pade(2, 0), Contains("must be 1 or more"));
}

TEST_CASE("a pole is a fault unless it is allowed") {
    SeriesProgram program({"test", "1 + 1/sin x"}, Form::horner);
    CHECK_THROWS_WITH(program.term(0), Contains("test:1:5:") && Contains("pole of order 1"));
}

TEST_CASE("a pole too far down a recursion to be foreseen is a fault when it is met") {
    SeriesProgram program(
        {"test", "out = f 1; f k = if k == 6000 then x^-5999 else 1 + x*f (k + 1)"}, Form::horner);
    const auto read_all = [&] {
        for (std::size_t n = 0; n <= 6000; ++n) {
            program.term(n);
        }
    };
    CHECK_THROWS_WITH(read_all(), Contains("terms before this one are wrong"));
}
