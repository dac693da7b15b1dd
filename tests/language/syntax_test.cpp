#include "language/syntax/parser.hpp"
#include "signal/patch.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

namespace {

std::string repeated(std::string_view piece, int count) {
    std::string text;
    for (int n = 0; n < count; ++n) {
        text += piece;
    }
    return text;
}

} // namespace

TEST_CASE("spans cover their text, without comments") {
    const Source source{"t", "f (a:_) b = (a + 1)*>g b -- note\n  where g = sin\nout = 1"};
    Syntax syntax;
    parse(source, syntax);
    const Clause& clause = syntax.equations.definitions.at(0).clauses.at(0);
    CHECK(clause.span.text() == "f (a:_) b = (a + 1)*>g b -- note\n  where g = sin");
    CHECK(clause.patterns.at(0).span.text() == "a:_");
    CHECK(clause.body->block->definitions.at(0).name_span.text() == "g");

    const Expr& product = *clause.body->parts.at(0);
    CHECK(product.span.text() == "(a + 1)*>g b");
    CHECK(product.parts.at(0)->span.text() == "*>");
    CHECK(product.parts.at(1)->span.text() == "a + 1");
    CHECK(product.parts.at(2)->span.text() == "g b");
}

TEST_CASE("a node made by the library has the place and name of its caller") {
    const PatchNetworks patch =
        unfold_patch({"t", "out = 2*echo\necho = delayFrac 3.5 vel"}, 48000, 0);
    const Origin& origin = patch.voice.find(Op::delay)->origin;
    CHECK(origin.span.text() == "delayFrac 3.5 vel");
    CHECK(origin.equation() == "`echo`");
}

TEST_CASE("nesting too deep for the stack is refused") {
    const std::string_view piece = GENERATE("(", "[", "- ", "1 : ", "\\a -> ", "a where a = ");
    CAPTURE(piece);
    CHECK_THROWS_WITH(unfold_patch({"t", "out = " + repeated(piece, 50'000) + "1"}, 48000, 0),
                      Catch::Contains("nested more than"));
}

TEST_CASE("a long sum is not a nesting") {
    const PatchNetworks patch = unfold_patch({"t", "vel" + repeated(" + vel", 20'000)}, 48000, 0);
    CHECK(patch.voice.ranges[patch.voice.root] == Range{0, 20'001});
}

TEST_CASE("a program cut off anywhere is unfolded or refused with a place") {
    const std::string text = "out = sum [f k s | k <- [1, 3..9], k > 1] * param \"g\" 1 0 2\n"
                             "f k all@(a:_) | k < 5 = (a, 0) | otherwise = y where\n"
                             "  {y = let b = 1e-3 in (b*) (all `min` 1) <+> (0 :> y)}\n"
                             "s = (\\_ -> if gate then noise 0 else -1) 0";
    for (std::size_t length = 0; length < text.size(); ++length) {
        CAPTURE(text.substr(0, length));
        try {
            const PatchNetworks patch = unfold_patch({"t", text.substr(0, length)}, 48000, 0);
            CHECK_FALSE(patch.voice.nodes.empty());
        } catch (const ProgramError& error) {
            CHECK(error.diagnostics().front().place.file == "t");
        }
    }
    CHECK(unfold_patch({"t", text}, 48000, 0).voice.channels == 2);
}
