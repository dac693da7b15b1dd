#include "dice.hpp"
#include "looking.hpp"

#include "language/evaluation/series_primitives.hpp"
#include "language/evaluation/signal_primitives.hpp"
#include "language/program.hpp"
#include "language/shipped.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using patcher::Document;

namespace {

constexpr std::string_view awkward = "\xEF\xBB\xBF-- Every way of writing.\r\n"
                                     "(l, r) = (a, b*2); a = sin(1) ; b = -a\r\n"
                                     "f 0 = 1\r\n"
                                     "g s | s > 0 = a | otherwise = top where top = 2\r\n"
                                     "-- Between the clauses.\r\n"
                                     "f n = n*a\r\n"
                                     "c = p + q where { p = (a+) b; q = let k = 2 in k*l }\r\n"
                                     "d = u <+> v where\r\n"
                                     "  u = sum [k*r | k <- [1..3]] + (w where w = a)\r\n"
                                     "  v = if c > 0 then f 2 else\r\n"
                                     "      g (a `mod` 2)\r\n"
                                     "0.1*(d +\r\n\t(0:>d))";

std::string description_of(const patcher::Diagram& diagram) {
    std::string all = wires_of(diagram);
    for (const patcher::Block& block : diagram.blocks) {
        all += "\n" + block.id + " at " + std::to_string(block.position.x) + " " +
               std::to_string(block.position.y);
    }
    return all;
}

/// The compiler finds a name unknown in just those equations that the diagram wires it to.
void check_against_compiler(const Document& document, const patcher::Block& block) {
    std::string text = document.text();
    text[block.extent.begin] = 'Z';
    SignalSetting setting;
    std::size_t uses = 0;
    const auto unknowns = Program({"test", text}, signal_primitives(setting)).unknown_names();
    // The compiler stops at 20, and a name of the library would not be missed.
    if (unknowns.size() >= 20 ||
        Program({"test", block.name}, signal_primitives(setting)).unknown_names().empty()) {
        return;
    }
    for (const Diagnostic& unknown : unknowns) {
        uses += unknown.message.find("`" + block.name + "`") != std::string::npos ? 1U : 0U;
    }
    std::size_t wired = 0;
    for (const patcher::Block& reader : document.diagram()->blocks) {
        for (const patcher::Port& port : reader.ports) {
            wired += port.source == block.id ? port.uses.size() : 0;
        }
    }
    INFO(block.name);
    CHECK(wired == uses);
}

bool feeds(const patcher::Diagram& diagram, const std::string& from, const std::string& to) {
    return (" " + wires_of(diagram) + " ").find(" " + from + ">" + to + " ") != std::string::npos;
}

void edit_port(Document& document, const patcher::Path& path, const patcher::Block& block,
               Dice& dice) {
    const patcher::Block other = dice.pick(document.diagram(path)->blocks);
    const patcher::PortRef port{block.id, dice.below(block.ports.size())};
    const bool are_named = !block.name.empty() && !other.name.empty();
    if (const std::size_t choice = dice.below(6); choice < 2) {
        document.wire(path, other.id, port);
        CHECK((!are_named || feeds(*document.diagram(path), other.id, block.id) ||
               block.ports[port.port].kind == patcher::PortKind::binding));
    } else if (choice == 2) {
        document.unwire(path, port);
    } else if (choice == 3) {
        const std::string delay = document.insert_delay(path, port);
        CHECK((block.name.empty() || feeds(*document.diagram(path), delay, block.id)));
    } else if (choice == 4) {
        document.set_argument(path, port,
                              dice.pick(std::array{"-1", "vel + 1", "\\t -> t", "e where e = 2"}));
    } else if (!other.ports.empty()) {
        document.rewire(path, port, {other.id, dice.below(other.ports.size())});
    }
}

void edit_once(Document& document, const patcher::Path& path, Dice& dice) {
    const auto diagram = document.diagram(path);
    const std::size_t choice = dice.below(16);
    if (diagram->blocks.empty() || choice == 0) {
        for (const std::string& id :
             document.add(path, dice.pick(document.palette(path)), {9, 9})) {
            CHECK(document.diagram(path)->find(id) != nullptr);
        }
        return;
    }
    const patcher::Block block = dice.pick(diagram->blocks);
    const patcher::Ids some{block.id, dice.pick(diagram->blocks).id};
    if (choice == 1) {
        document.remove(path, some);
        CHECK((block.role == patcher::Role::result || block.name.empty() || block.formula.empty() ||
               document.diagram(path)->find(block.id) == nullptr));
    } else if (choice == 2) {
        document.duplicate(path, some);
    } else if (choice == 3) {
        document.rename(path, block.id, dice.pick(std::array{"y", "s", "fresh", "other", "k"}));
    } else if (choice == 4) {
        document.move(path, {block.id}, {13, -40});
        CHECK(block_of(document, block.id, path).position ==
              block.position + patcher::Point{13, -40});
    } else if (choice == 5) {
        document.set_formula(path, block.id,
                             dice.pick(std::array{"2*(new + 1)", "0 : vel", "m\n  where m = 3"}));
    } else if (choice == 6) {
        document.paste(path, "out = n + m where\n  n = 1\n  m = 2\n(v, w) = (out, 1)", {});
    } else if (choice == 7 && !block.literals.empty()) {
        document.make_knob(path, block.id, dice.below(block.literals.size()));
    } else if (choice == 8 && !block.literals.empty()) {
        const std::size_t literal = dice.below(block.literals.size());
        const double value = dice.pick(std::array{-2.5, 0.125, 3e-9});
        document.set_number(path, block.id, literal, value);
        CHECK(std::ranges::count(block_of(document, block.id, path).literals, value,
                                 &patcher::Literal::value) +
                  std::ranges::count(block_of(document, block.id, path).literals, -value,
                                     &patcher::Literal::value) >
              0);
    } else if (!block.ports.empty()) {
        edit_port(document, path, block, dice);
    }
}

std::vector<std::string> comment_lines(const std::string& text) {
    std::vector<std::string> lines;
    for (std::size_t at = text.find("\n-- "); at != std::string::npos;
         at = text.find("\n-- ", at + 1)) {
        const std::string line = text.substr(at, text.find('\n', at + 1) - at);
        // A preset's settings follow a knob that is renamed.
        lines.push_back(line.starts_with("\n-- preset:") ? line.substr(0, line.rfind(':')) : line);
    }
    return lines;
}

} // namespace

TEST_CASE("after any edits the text parses to the graph shown, and undo restores its bytes") {
    for (unsigned seed = 0; seed < runs(); ++seed) {
        Dice dice(seed);
        const std::string original(seed % 10 == 0  ? ""
                                   : seed % 3 == 0 ? awkward
                                                   : dice.pick(shipped_instruments()).text);
        Document document(original);
        std::vector<std::string> texts{original};
        for (int step = 0; step < 25; ++step) {
            patcher::Path path;
            while (dice.below(3) == 0 && !document.diagram(path)->blocks.empty()) {
                path.push_back(dice.pick(document.diagram(path)->blocks).inside);
                path = document.diagram(path)->path;
            }
            INFO("seed " << seed << ", step " << step << ", inside "
                         << Catch::Detail::stringify(path) << " of\n"
                         << texts.back());
            try {
                edit_once(document, path, dice);
            } catch (const patcher::EditError& error) {
                CHECK_THAT(error.what(), !Catch::Contains("would not parse") &&
                                             !Catch::Contains("there is no block"));
                REQUIRE(document.text() == texts.back());
            }
            INFO("which became\n" << document.text());
            REQUIRE(document.syntax_errors().empty());
            REQUIRE(description_of(*document.diagram(path)) ==
                    description_of(*Document(document.text()).diagram(path)));
            if (document.text() != texts.back()) {
                texts.push_back(document.text());
            }
        }
        INFO("seed " << seed << "\n" << document.text());
        CHECK(comment_lines(document.text()) == comment_lines(original));
        for (const patcher::Block& block : document.diagram()->blocks) {
            // One that hides a name of either library would not be missed.
            if (!block.formula.empty() && !block.name.empty() &&
                block.kind != patcher::BlockKind::function && block.name != "out" &&
                dice.below(4) == 0 && !is_series_name(block.name)) {
                check_against_compiler(document, block);
            }
        }
        for (std::size_t step = texts.size() - 1; step-- > 0;) {
            REQUIRE(document.undo());
            REQUIRE(document.text() == texts[step]);
        }
        CHECK_FALSE(document.undo());
        while (document.redo()) {
        }
        CHECK(document.text() == texts.back());
    }
}

TEST_CASE("typing any bytes leaves a diagram, and can be undone") {
    const std::string keys = "ab01 \n\r\t=;(),[]{}|\\:+-*\"`@.\xC3\xA9\xFF";
    for (unsigned seed = 0; seed < runs(); ++seed) {
        Dice dice(seed);
        Document document{std::string(awkward)};
        for (int step = 0; step < 30; ++step) {
            const std::size_t at = dice.below(document.text().size());
            document.type(at, at + dice.below(3), std::string(dice.below(3), dice.pick(keys)));
            const auto diagram = document.diagram();
            REQUIRE(diagram->is_stale == !document.syntax_errors().empty());
            REQUIRE(document.diagram({dice.pick(diagram->blocks).inside})->path.size() <= 1);
            if (diagram->is_stale && dice.below(8) > 0) {
                document.undo();
            }
        }
        while (document.undo()) {
        }
        CHECK(document.text() == awkward);
    }
}
