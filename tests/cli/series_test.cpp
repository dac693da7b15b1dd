#include "cli/shell.hpp"

#include <catch2/catch.hpp>

using Catch::Contains;
using rondo::test::Outcome;
using rondo::test::Shell;

TEST_CASE("series takes a text, a name, a file or standard input") {
    const Shell shell;
    shell.write("trees.rondo", "t = 1 : t^2\n");
    const std::string source = GENERATE("'t = 1 : t^2'", "catalan", "trees.rondo", "-f trees.rondo",
                                        "-f - <trees.rondo", "'-(sqrt (1 - 4*x) - 1)/(2*x)'");
    CHECK(shell("rondo series -n 4 " + source).out == "1 + x + 2 x^2 + 5 x^3 + O(x^4)\n");
    CHECK_THAT(shell("rondo list").out, Contains("\ncatalan "));
}

TEST_CASE("series prints a Pade approximant in either form") {
    const Shell shell;
    CHECK(shell("rondo series 'exp x' --pade 2/1").out == "(1 + 2/3 x + 1/6 x^2) / (1 - 1/3 x)\n");
    CHECK(shell("rondo series 'e = 1 : e' --form maclaurin --pade 1/1 --format lines").out ==
          "[1, 1/2]\n[1, -1/2]\n");
}

TEST_CASE("series refuses bad usage with status 2") {
    const std::string words = GENERATE("", "x x", "x -f a", "x -n -1", "x -n 1e9", "x --pade 3",
                                       "x --form taylor", "x --format xml");
    const Outcome outcome = Shell()("rondo series " + words);
    CHECK(outcome.status == 2);
    CHECK(outcome.out.empty());
}

TEST_CASE("terms come long before the last, and a reader that has had enough ends the run") {
    const Outcome outcome =
        Shell()("set -o pipefail; rondo series bell -n 10000000 --format lines | head -n 6");
    CHECK(outcome.out == "1\n1\n2\n5\n15\n52\n");
    CHECK(outcome.status == 0);
}

TEST_CASE("Ctrl-C stops a series") {
    const Outcome outcome =
        Shell()("timeout --preserve-status -s INT 0.5 rondo series bell -n 10000000 >/dev/null");
    CHECK(outcome.status == 130);
}

TEST_CASE("a series that outgrows memory is an error and no abort") {
    const std::string program = GENERATE("drop 100000 (1/(1 - 2^1000*x))", "drop 9000000 (exp x)",
                                         "drop 30000 (t^2) where t = 1/(1 - 2^300*x - x^2)");
    const Outcome outcome = Shell()("ulimit -v 700000; rondo series '" + program + "'");
    CHECK(outcome.status == 1);
    CHECK_THAT(outcome.err, Contains("out of memory"));
}

TEST_CASE("series prints negative powers, except as lines") {
    const Shell shell;
    CHECK(shell("rondo series '1/(exp x - 1)' -n 3").out == "x^-1 - 1/2 + 1/12 x + O(x^2)\n");
    const Outcome lines = shell("rondo series '1/(exp x - 1)' --format lines");
    CHECK(lines.status == 1);
    CHECK(lines.out.empty());
}

TEST_CASE("a float beyond a double's range keeps 17 digits") {
    // 2^2000 = 1.14813069527425452...e602, and 2^-2000 = 8.70980981621721667...e-603
    CHECK(Shell()("rondo series '[2^2000, 2^-2000]' -n 2 --float --format lines").out ==
          "1.1481306952742545e+602\n8.7098098162172167e-603\n");
}

TEST_CASE("series warns of a program that is hardly meant, and gives its terms") {
    const Outcome outcome = Shell()("rondo series 'x*[1+x]'");
    CHECK(outcome.status == 0);
    CHECK(outcome.out == "(1 + y) x\n");
    CHECK_THAT(outcome.err, Contains("warning"));
}
