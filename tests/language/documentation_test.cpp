#include "language/documentation.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

TEST_CASE("a doc comment is read field by field, though the program does not parse") {
    const Documentation documentation = read_documentation(
        {"mine.rondo", "-- A plain comment (not): for the reader.\r\n"
                       "-- | wah (My effects): A sweep (slow): of a band.\r\n"
                       "-- More\r\n--\r\n-- words.\r\n"
                       "--   hz (Hz, 0.1 to 2e1, default 2): sweeps a second\r\n"
                       "--   lean (-1 to 1, default -0.5): up (or down): which way\r\n"
                       "--   key (constant, 0 to 9, default 1): which noise\r\n"
                       "--   bands (list, default [1, 2]): its centres\r\n"
                       "--   shape (function, default gain (-3)): a block\r\n"
                       "--   s (signal): the sound\r\n"
                       "wah hz lean key bands shape s = ((\r\n"
                       "--   late (signal): not part of it"});
    CHECK(documentation.faults.empty());
    REQUIRE(documentation.functions.size() == 1);
    const FunctionDoc& wah = documentation.functions[0];
    CHECK(wah.category == "My effects");
    CHECK(wah.summary == "A sweep (slow): of a band.");
    CHECK(wah.details == "More words.");
    CHECK(default_call(wah) == "wah 2 (-0.5) 1 [1, 2] (gain (-3)) 0");

    std::vector<ArgumentKind> kinds;
    kinds.reserve(wah.arguments.size());
    for (const ArgumentDoc& argument : wah.arguments) {
        kinds.push_back(argument.kind);
    }
    using enum ArgumentKind;
    REQUIRE(kinds == std::vector{number, number, constant, list, function, signal});
    CHECK(wah.arguments[0].unit == "Hz");
    CHECK(wah.arguments[0].lowest == 0.1);
    CHECK(wah.arguments[0].highest == 20);
    CHECK(wah.arguments[1].unit.empty());
    CHECK(wah.arguments[1].meaning == "up (or down): which way");
}

TEST_CASE("a faulty doc comment is reported at its line, and the next is still read") {
    const std::string line =
        GENERATE("--   hz: no brackets", "--   hz (Hz): no range", "--   hz (1 to 2): no default",
                 "--   hz (1 to 2, default 3): outside", "--   hz (1 to x, default 1): no number",
                 "--   cs (list): no default", "--   ");
    CAPTURE(line);
    const Documentation documentation =
        read_documentation({"mine.rondo", "-- | f (A): One.\n" + line + "\n\n-- | g (A): Two."});
    REQUIRE(documentation.faults.size() == 1);
    CHECK(documentation.faults[0].place.line == 2);
    REQUIRE(documentation.functions.size() == 1);
    CHECK(documentation.functions[0].name == "g");
}
