// Programs in the language: resuming and cancelling, the shipped examples, and their texts.
#include "language/diagnostic.hpp"
#include "language/shipped.hpp"
#include "series/program.hpp"

#include <catch2/catch.hpp>

#include <map>
#include <thread>

using namespace rondo;
using namespace rondo::series;

namespace {

std::string written(const std::string& text, std::size_t count, Format format = Format::text,
                    bool as_floats = false) {
    SeriesProgram program({"test", text}, declared_form(text));
    Notation notation(format, declared_form(text), as_floats);
    std::string result;
    for (std::size_t n = 0; n < count; ++n) {
        result += notation.term(program.term(n));
    }
    return result + notation.ending(program.end() <= count);
}

std::string fault_of(SeriesProgram& program, std::size_t n) {
    try {
        return program.term(n).to_string();
    } catch (const ProgramError& error) {
        return error.what();
    }
}

} // namespace

TEST_CASE("each shipped series has the terms that its description promises") {
    const std::map<std::string_view, std::string> known{
        {"bell", "1 1 2 5 15 52 203 "},
        {"bernoulli", "1 -1/2 1/6 0 -1/30 0 1/42 "},
        {"bessel", "1 -1/4 1/32 -3/128 75/2048 -735/8192 19845/65536 "},
        {"catalan", "1 1 2 5 14 42 132 "},
        {"exponential", "1 1 1/2 1/6 1/24 1/120 1/720 "},
        {"forests", "0 1 1 2 5 14 42 "},
        {"homogeneous", "0 0 0 0 0 0 0 "},
        {"identities", "0 0 0 0 0 0 0 "},
        {"lambert", "0 1 -2 9 -64 625 -7776 "},
        {"partitions", "1 1 2 3 5 7 11 "},
        {"pascal", "1 [1, 1] [1, 2, 1] [1, 3, 3, 1] [1, 4, 6, 4, 1] [1, 5, 10, 10, 5, 1] "
                   "[1, 6, 15, 20, 15, 6, 1] "},
        {"propagator", "1 0 1 0 25/8 0 15 "},
        {"rabbits", "1 0 1 1 0 1 0 "},
        {"schroeder", "0 1 1 4/3 2 16/5 16/3 "},
        {"tangent", "0 1 0 1/3 0 2/15 0 "}};
    CHECK(shipped_series().size() == known.size());
    for (const ShippedFile& example : shipped_series()) {
        std::string terms = written(std::string(example.text), 7, Format::lines);
        std::ranges::replace(terms, '\n', ' ');
        CHECK(terms == known.at(example.name));
    }
}

TEST_CASE("far terms agree with their known values, and then near ones do") {
    const auto example = [](std::string_view name) {
        return std::string(std::ranges::find(shipped_series(), name, &ShippedFile::name)->text);
    };
    SeriesProgram partitions({"test", example("partitions")}, Form::horner);
    CHECK(partitions.term(1000).to_string() == "24061467864032622473692149727991");
    CHECK(partitions.term(3) == 3);

    Coefficient catalan = 1;
    for (int n = 0; n < 2000; ++n) {
        catalan = catalan * Coefficient(4 * n + 2) / Coefficient(n + 2);
    }
    CHECK(SeriesProgram({"test", example("catalan")}, Form::horner).term(2000) == catalan);

    SeriesProgram damped({"test", "sin x*exp (-x)"}, Form::maclaurin);
    CHECK(damped.term(1001) == pow(Coefficient(2), 500));

    SeriesProgram lambert({"test", example("lambert")}, Form::maclaurin);
    CHECK(lambert.term(300) == pow(Coefficient(-300), 299));

    CHECK(written(example("identities"), 300) == "0 + O(x^300)\n");
    CHECK(written(example("homogeneous"), 60) == "0 + O(x^60)\n");
}

TEST_CASE("a fault is the same each time, and leaves the earlier terms") {
    const std::string text = GENERATE("1 : 2 : 1/sin x", "a = 1 : 2 : drop 2 a",
                                      "1 : 2 : a where a = 1 + a*a", "1 : 2 : nothing");
    SeriesProgram program({"test", text}, Form::horner);
    const std::string first = fault_of(program, 50);
    CHECK_THAT(first, Catch::StartsWith("test:1:"));
    CHECK(fault_of(program, 50) == first);
    CHECK(program.term(1) == 2);
}

TEST_CASE("another thread can cancel a program, which then goes on") {
    SeriesProgram program({"test", "t = 1 + x*t^2"}, Form::horner);
    std::atomic<bool> cancel = false;
    std::thread other([&] {
        std::this_thread::sleep_for(std::chrono::milliseconds(20));
        cancel = true;
    });
    CHECK_THROWS_AS(program.term(most_terms - 1, &cancel), Cancelled);
    other.join();
    const std::size_t next = program.compute_more(most_terms) + 40;
    CHECK(program.term(next) * (next + 1) == program.term(next - 1) * (4 * next - 2));
}

TEST_CASE("text and LaTeX read like mathematics") {
    CHECK(written("exp x", 3) == "1 + x + 1/2 x^2 + O(x^3)\n");
    CHECK(written("-sin x", 4) == "-x + 1/6 x^3 + O(x^4)\n");
    CHECK(written("(1 - x)^2", 9) == "1 - 2 x + x^2\n");
    CHECK(written("x - x", 9) == "0\n");
    CHECK(written("-- form: maclaurin\ntan x", 4) == "x + 2 x^3/3! + O(x^4)\n");
    CHECK(written("[[1, -2], [0, 0, -3]]", 3) == "(1 - 2 y) - 3 y^2 x\n");
    CHECK(written("cos x", 3, Format::latex) == "1 - \\frac{1}{2} x^{2} + O(x^{3})\n");
    CHECK(written("2e-30*x", 2, Format::latex, true) == "2 \\cdot 10^{-30} x\n");
}

TEST_CASE("the formats for programs keep exact numbers exact") {
    CHECK(written("[1/3, 0, [1, 2]]", 3, Format::bfile) == "0 1/3\n1 0\n2 [1, 2]\n");
    CHECK(written("[1/4, 0, 3]", 3, Format::lines, true) == "0.25\n0.0\n3.0\n");
    CHECK(written("[1/3, pi, [1, 2]]", 3, Format::json) ==
          R"({"form": "horner", "terms": ["1/3", 3.141592653589793, ["1", "2"]], "complete": true})"
          "\n");
}
