#include "signal/patch.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using Catch::Contains;

namespace {

struct Project {
    Project() { std::filesystem::create_directory(folder / "lib"); }

    [[nodiscard]] PatchNetworks unfold(const std::string& text) const {
        folder.write("main.rondo", text);
        return unfold_patch({folder / "main.rondo", text}, 48000, 0);
    }

    [[nodiscard]] double constant(const std::string& text) const {
        const Network voice = unfold(text).voice;
        const Node& root = voice.program->graph()[voice.root];
        REQUIRE(root.op == Op::constant);
        return root.value;
    }

    test::Folder folder;
};

} // namespace

TEST_CASE_METHOD(Project, "an import is found from the folder of the file that asks for it") {
    folder.write("lib/a.rondo", "import \"b.rondo\"\ntwice v = two*v");
    folder.write("lib/b.rondo", "two = 2");
    folder.write("b.rondo", "two = 200");
    CHECK(constant("import \"lib/a.rondo\"\ntwice 3") == 6);
    CHECK(unfold("import \"lib/a.rondo\"; import pluck; 1").voice.program->imported_files() ==
          std::vector<std::string>{folder / "lib/a.rondo", folder / "lib/b.rondo"});
    CHECK_THROWS_WITH(constant("import \"lib/a.rondo\"\ntwo"), Contains("`two` is not defined"));
}

TEST_CASE_METHOD(Project,
                 "a program shadows its imports, which shadow the library and keep their own") {
    folder.write("a.rondo", "k = 2\nscaled v = k*v\ngain = 7\n_secret = 1\nout = 11\nmaster s = 0");
    CHECK(constant("import \"a.rondo\"\nout = scaled k + gain\nk = 10") == 27);
    CHECK(constant("import \"a.rondo\"\na") == 11);
    CHECK_FALSE(unfold("import \"a.rondo\"\n1").master);
    CHECK_THROWS_WITH(constant("import \"a.rondo\"\n_secret"), Contains("is not defined"));
}

TEST_CASE_METHOD(Project,
                 "two imports clash only in a name that is used and is not the same equation") {
    folder.write("a.rondo", "k = 1\nf = 10");
    folder.write("b.rondo", "g = 20\nk = 2");
    const std::string both = "import \"a.rondo\"\nimport \"b.rondo\"";
    CHECK(constant(both + "\nf + g") == 30);
    CHECK(constant(both + " (g)\nk + g") == 21);
    CHECK(constant("import \"a.rondo\"\nimport \"lib/../a.rondo\"\nk") == 1);
    CHECK_THROWS_WITH(constant(both + "\nk"),
                      Contains("main.rondo:2:8: `k` is used, and two imports define it") &&
                          Contains("a.rondo:1:1: note") && Contains("b.rondo:2:1: note"));
}

TEST_CASE_METHOD(Project, "a fault in an import names its place and cause") {
    folder.write("syntax.rondo", "f = 1\ng = 2 +* 3");
    folder.write("unknown.rondo", "\nf v = v + nothing");
    folder.write("loop.rondo", "y = y + 1");
    folder.write("lib/back.rondo", "import \"../main.rondo\"");
    const auto [program, message] = GENERATE(table<std::string, std::string>({
        {"import \"none.rondo\"", "none.rondo`: there is no such file"},
        {"import \"lib/\"", "it is not a file"},
        {"import plukc", "main.rondo:1:8: there is no shipped instrument `plukc`"},
        {"import mine.rondo", "write `import \"mine.rondo\"`"},
        {"import", "a file in quotes"},
        {"import reverb (rooom)", "did you mean `room`?"},
        {"import reverb ()", "a name to import"},
        {"import \"syntax.rondo\"", "syntax.rondo:2:8:"},
        {"import \"unknown.rondo\"\nf 1", "unknown.rondo:2:11: `nothing` is not defined"},
        {"import \"loop.rondo\"\ny", "loop.rondo:1:5: `y` needs its own present value"},
        {"import \"lib/back.rondo\"", "back.rondo:1:8: a file imports itself"},
        {"import \"main.rondo\"", "main.rondo:1:8: a file imports itself"},
    }));
    CHECK_THROWS_WITH(unfold(program), Contains(message));
}
