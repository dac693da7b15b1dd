#include "studio/text/caret.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

TEST_CASE("the caret steps over whole characters and line endings") {
    patcher::Document document("é\r\nπ");
    const TextRows rows(document.text(), 80);
    Caret caret;
    for (const std::size_t expected : {2U, 4U, 6U, 6U}) {
        caret.move(rows, Motion::right, false);
        CHECK(caret.at() == expected);
    }
    caret.place(4);
    caret.erase(document, rows, Motion::left);
    CHECK(document.text() == "éπ");
    caret.place(3);
    caret.keep_within(document.text());
    CHECK(caret.at() == 2);
}

TEST_CASE("the caret keeps its column through a short line") {
    const TextRows rows("abcdef\nx\nabcdef", 80);
    Caret caret;
    caret.place(4);
    caret.move(rows, Motion::down, false);
    CHECK(caret.at() == 8);
    caret.move(rows, Motion::down, true);
    CHECK(caret.selection() == patcher::Extent{8, 13});
}

TEST_CASE("a new line keeps the indent and the file's line endings") {
    patcher::Document document("a = 1\r\nb = c\r\n  where");
    Caret caret;
    caret.place(document.text().size());
    caret.break_line(document);
    caret.insert(document, "c = 2");
    CHECK(document.text() == "a = 1\r\nb = c\r\n  where\r\n    c = 2");
}

TEST_CASE("commenting and indenting act on the selected lines, and undo each other") {
    const std::string text = "a = 1\nb = 2\nc = 3\n";
    patcher::Document document(text);
    Caret caret;
    caret.place(2);
    caret.place(12, true);
    caret.toggle_comment(document);
    caret.indent(document);
    CHECK(document.text() == "  -- a = 1\n  -- b = 2\nc = 3\n");
    caret.outdent(document);
    caret.toggle_comment(document);
    CHECK(document.text() == text);
}

TEST_CASE("rows wrap at words, and before a comment, and lose nothing") {
    const std::string text = "out = one + two + three + four\ny = 1   -- a long remark";
    const TextRows rows(text, 20);
    std::vector<std::string> shown;
    for (const TextRow& row : rows.rows()) {
        shown.push_back(text.substr(row.begin, row.end - row.begin));
    }
    CHECK(shown == std::vector<std::string>{"out = one + two + ", "three + four", "y = 1   ",
                                            "-- a long remark"});
}

TEST_CASE("highlighting tells a definition from a use, a built-in name and a comment") {
    const std::vector<Highlight> inks = inks_of("y = sin y 2 -- z");
    CHECK(std::vector{inks[0], inks[2], inks[4], inks[8], inks[10], inks[15]} ==
          std::vector{Highlight::defined, Highlight::sign, Highlight::built_in, Highlight::plain,
                      Highlight::number, Highlight::comment});
}

TEST_CASE("the caret stays at its word when a knob's number grows before it, or after it") {
    Caret caret;
    caret.place(7);
    caret.follow("k 0.5 abc", "k 0.525 abc");
    CHECK(caret.at() == 9);
    caret.place(1);
    caret.follow("k 0.5 abc", "k 0.525 abc");
    CHECK(caret.at() == 1);
}
