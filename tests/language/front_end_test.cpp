// What every command owes a program: its warnings, and a stack that is deep enough.
#include "cli/shell.hpp"
#include "cli/stack.hpp"
#include "language/meaning.hpp"

#include <catch2/catch.hpp>
#include <pthread.h>

#include <future>

namespace rondo::test {
namespace {

constexpr const char* deep = "out = f 3000; f 0 = 0; f n = 1 + f (n - 1)";

void size_new_stacks(std::size_t bytes) {
    pthread_attr_t attributes;
    ::pthread_attr_init(&attributes);
    ::pthread_attr_setstacksize(&attributes, bytes);
    REQUIRE(::pthread_setattr_default_np(&attributes) == 0);
    ::pthread_attr_destroy(&attributes);
}

} // namespace

TEST_CASE("each command that compiles a patch prints its warnings, and succeeds") {
    const std::string command =
        GENERATE(as<std::string>(), "check", "render --seconds 0.01 -o a.wav",
                 "render --seconds 0.01 -o a.wav --engine lazy", "analyze");
    const Outcome outcome = Shell()("rondo " + command + " -e 'out = noise 0; 5'");
    CHECK(outcome.status == 0);
    CHECK_THAT(outcome.err, Catch::Contains("-e:1:16: `5` stands on its own"));
}

TEST_CASE("a deep recursion does not depend on the limit on the stack") {
    const Shell shell;
    shell.write("deep.rondo", deep);
    const std::string command = GENERATE(as<std::string>(), "check", "analyze", "series -n 1 -f",
                                         "render --seconds 0.01 --format double -o a.wav");
    const std::string limit = GENERATE("ulimit -s 256", "ulimit -s 2048", "ulimit -S -s 256");
    const Outcome outcome = shell(limit + "; rondo " + command + " deep.rondo");
    INFO(limit << "; " << command << ": " << outcome.err);
    CHECK(outcome.status == 0);
}

TEST_CASE("a recursion without end is an error, whatever it goes through") {
    const std::string command = GENERATE("check -e", "series");
    const std::string body = GENERATE("tail (f s)", "zipWith (+) [1] (f s)", "take 2 (f s)",
                                      "sum (f s)", "if f s then 1 else 0");
    const Outcome outcome =
        Shell()("ulimit -s 2048; rondo " + command + " 'out = head (f 1); f s = " + body + "'");
    INFO(command << ": " << body << ": " << outcome.err);
    CHECK(outcome.status == 1);
}

TEST_CASE("a thread whose stack is small gets an error, not a crash") {
    size_new_stacks(std::size_t{512} << 10U);
    std::future<std::vector<double>> samples = std::async(std::launch::async, samples_of, deep, 1);
    size_new_stacks(std::size_t{8} << 20U);
    CHECK_THROWS_AS(samples.get(), ProgramError);
}

TEST_CASE("a worker has a deep stack where threads would get a small one") {
    size_new_stacks(std::size_t{256} << 10U);
    run_on_known_stack(
        [] { CHECK(std::async(std::launch::async, samples_of, deep, 1).get().front() == 3000); });
}

} // namespace rondo::test
