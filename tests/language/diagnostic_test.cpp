#include "language/diagnostic.hpp"
#include "signal/patch.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

namespace {

Span span_of(const Source& source, std::string_view part) {
    const auto begin = static_cast<std::uint32_t>(source.text.find(part));
    return {&source, begin, begin + static_cast<std::uint32_t>(part.size())};
}

} // namespace

TEST_CASE("a diagnostic has its place, line, caret, remarks and hint") {
    const Source source{"tone.rondo", "a = 1\r\nout = a + frq\r\n"};
    const Diagnostic diagnostic{
        span_of(source, "frq"), "cause", "remedy", {{span_of(source, "a"), "see this"}}};
    CHECK(format(diagnostic) == "tone.rondo:2:11: cause\n"
                                "    2 | out = a + frq\n"
                                "      |           ^~~\n"
                                "tone.rondo:1:1: note: see this\n"
                                "    1 | a = 1\n"
                                "      | ^\n"
                                "hint: remedy");
}

TEST_CASE("columns count characters, and a caret stops with its line") {
    const Source source{"t", "\"h\u00F6he\"\t(1 +\n 2)"};
    const Place place = span_of(source, "(1 +\n 2)");
    CHECK(place.column == 8);
    CHECK(place.width == 4);
}

TEST_CASE("a long line is shown round its caret") {
    const Source source{"t", std::string(5000, 'a').append("?").append(5000, 'b')};
    const std::string text = format({span_of(source, "?"), "cause"});
    const auto column_of = [&](char mark) {
        const std::size_t found = text.find(mark);
        return found - text.rfind('\n', found);
    };
    CHECK(text.size() < 400);
    CHECK(column_of('^') == column_of('?'));
}

TEST_CASE("control characters and broken UTF-8 never reach the terminal") {
    const Source source{"t", "\u00E9\x7F\xC2\x9B\xFF?\xE2\x82"};
    CHECK(format({span_of(source, "?"), "a\x1B[2J"}) ==
          "t:1:5: a\uFFFD[2J\n"
          "    1 | \u00E9\uFFFD\uFFFD\uFFFD\uFFFD?\uFFFD\uFFFD\n"
          "      |     ^");
}

TEST_CASE("a binary file gets one error") {
    CHECK_THROWS_WITH(unfold_patch({"t", std::string("RIFF\n?\n\0?", 9)}, 48000, 0),
                      Catch::StartsWith("t:1:1: this is not a text file") &&
                          !Catch::Contains("t:2:"));
}

TEST_CASE("the nearest name") {
    const std::vector<std::string> names{"frac", "sinh", "freq", "sin", "delayBy", "y"};
    CHECK(nearest_name("frq", names) == "freq");
    CHECK(nearest_name("ferq", names) == "freq");
    CHECK(nearest_name("frequency", names) == "freq");
    CHECK(nearest_name("DELAYBY", names) == "delayBy");
    CHECK(nearest_name("sine", names) == "sin");
    CHECK_FALSE(nearest_name("z", names));
    CHECK_FALSE(nearest_name("reverb", names));
}

TEST_CASE("unknown names are found in equations that nothing uses") {
    const PatchNetworks patch =
        unfold_patch({"t", "out = 1\nf a = a + b + c where c = frq"}, 48000, 0);
    const std::vector<Diagnostic> unknown = patch.voice.program->unknown_names();
    REQUIRE(unknown.size() == 2);
    CHECK(unknown[0].message == "`b` is not defined");
    CHECK(unknown[1].hint == "did you mean `freq`?");
}

TEST_CASE("the names of series are known only to a patch that takes terms") {
    const std::string text = "out = 1\ns = sint 1 (revert x)";
    CHECK(unfold_patch({"t", text}, 48000, 0).voice.program->unknown_names().size() == 3);
    CHECK(unfold_patch({"t", text + "\nt = terms 2 s"}, 48000, 0)
              .voice.program->unknown_names()
              .empty());
}
