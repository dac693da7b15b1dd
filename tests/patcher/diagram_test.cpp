#include "looking.hpp"

#include "language/documentation.hpp"
#include "language/shipped.hpp"
#include "patcher/document/dragging.hpp"
#include "patcher/layout/geometry.hpp"
#include "signal/patch.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using patcher::BlockKind;
using patcher::Document;
using patcher::Point;

namespace {

std::vector<Diagnostic> compiler_faults(const std::string& text) {
    try {
        unfold_patch({"test", text}, 48000, 0);
    } catch (const ProgramError& error) {
        return error.diagnostics();
    }
    return {};
}

std::ptrdiff_t red_wires(const Document& document) {
    return std::ranges::count(document.diagram()->wires, true, &patcher::Wire::lacks_delay);
}

bool passes_under(const patcher::Wire& wire, const patcher::Block& block) {
    for (std::size_t next = 1; next < wire.route.size(); ++next) {
        for (int step = 0; step < 8; ++step) {
            const float t = static_cast<float>(step) / 8;
            if (box_of(block).grown(-1).holds(wire.route[next - 1] * (1 - t) +
                                              wire.route[next] * t)) {
                return true;
            }
        }
    }
    return false;
}

/// What is untidy about it, if anything.
std::string flaws_of(const patcher::Diagram& diagram) {
    std::string flaws;
    for (const patcher::Block& block : diagram.blocks) {
        for (const patcher::Block& other : diagram.blocks) {
            flaws += &block != &other && box_of(block).meets(box_of(other))
                         ? block.id + " overlaps; "
                         : "";
        }
        for (const patcher::Wire& wire : diagram.wires) {
            flaws += passes_under(wire, block)
                         ? "the wire from " + diagram.blocks[wire.from].id + " to " +
                               diagram.blocks[wire.to].id + " is under " + block.id + "; "
                         : "";
        }
        for (const patcher::Port& port : block.ports) {
            const auto rivals = std::ranges::count(block.ports, port.row, &patcher::Port::row);
            flaws += rivals > 1 || port.is_undefined ? block.id + " has a bad port; " : "";
        }
    }
    for (const patcher::Wire& wire : diagram.wires) {
        const Point way = wire.route.back() - wire.route.front();
        flaws += !wire.is_feedback && way.x <= 0 && way.y < 50
                     ? "a wire runs back, but not to a lower band; "
                     : "";
        flaws += wire.lacks_delay ? "a wire is red; " : "";
    }
    return flaws;
}

} // namespace

TEST_CASE("a block is an equation, and a wire is its use of another's name") {
    const Document document("cut = param \"cut\" 800 20 20000\u00A0--\u00A0Hz\n"
                            "tone = saw freq\n"
                            "soft = lowPass cut 0.7 tone\n"
                            "both = soft + tone\n"
                            "out = vel*tanh both + tone where tone = sin pi\n");
    CHECK(wires_of(*document.diagram()) ==
          "both>out cut>soft freq>tone soft>both tone>both tone>soft vel>out");
    CHECK(block_of(document, "cut").kind == BlockKind::knob);
    CHECK(block_of(document, "cut").help == "Hz");
    CHECK(block_of(document, "both").kind == BlockKind::sum);
    CHECK(block_of(document, "out").kind == BlockKind::formula);
    CHECK(block_of(document, "out").role == patcher::Role::result);
    const patcher::Block soft = block_of(document, "soft");
    CHECK(soft.kind == BlockKind::call);
    CHECK(soft.ports.at(0).label + soft.ports.at(1).label + soft.ports.at(2).label == "hzqs");
    CHECK(soft.literals.at(soft.ports[1].literal.value()).value == 0.7);
}

TEST_CASE("the talk's one-pole filter opens down to two gains, a sum and a delay") {
    const Document document(
        "flpole b0 a1 x = y where y = delay (b0*>x - a1*>y)\nout = flpole 1 0.5 input");
    const patcher::Path path{block_of(document, "out").inside};
    CHECK(wires_of(*document.diagram(path)) ==
          "a1>y.0.1 b0>y.0.0 x>y.0.0 y.0.0>y.0 y.0.1>y.0 y.0>y y>= y>y.0.1");
    CHECK(block_of(document, "y", path).kind == BlockKind::delay);
    CHECK(block_of(document, "y.0", path).kind == BlockKind::sum);
    CHECK(block_of(document, "y.0.1", path).kind == BlockKind::product);
    CHECK(std::ranges::count(document.diagram(path)->wires, true, &patcher::Wire::is_feedback) ==
          1);
    CHECK(document.diagram({"flpole", "missing"})->path == path);
}

TEST_CASE("every shipped program is tidy, and so is the inside of each of its blocks") {
    for (const auto kind : {patcher::ProgramKind::signal, patcher::ProgramKind::series}) {
        for (const ShippedFile& file :
             kind == patcher::ProgramKind::signal ? shipped_instruments() : shipped_series()) {
            const Document document(std::string(file.text), kind);
            INFO(file.name);
            REQUIRE_FALSE(document.diagram()->blocks.empty());
            CHECK(flaws_of(*document.diagram()).empty());
            for (const patcher::Block& block : document.diagram()->blocks) {
                const std::string flaws = flaws_of(*document.diagram({block.inside}));
                INFO(block.id << ": " << flaws);
                CHECK(flaws.empty());
            }
        }
    }
}

TEST_CASE("a loop is red only if the compiler refuses it, through any function of the library") {
    std::ptrdiff_t refused = 0;
    for (const FunctionDoc& function : library_documentation()) {
        for (std::size_t index = 0; index < function.arguments.size(); ++index) {
            FunctionDoc looped = function;
            looped.arguments[index].initial = "out";
            const Document document("out = " + default_call(looped));
            if (red_wires(document) > 0) {
                INFO(document.text());
                CHECK_FALSE(compiler_faults(document.text()).empty());
                ++refused;
            }
        }
    }
    CHECK(refused > 40);
}

TEST_CASE("one click mends a loop with no delay") {
    // Only the compiler can see through the second's function.
    Document document(GENERATE("out = 1 + back\nback = 0.5*out\n",
                               "out = 1 + back\nback = half out\nhalf s = 0.5*s\n"));
    document.set_faults(compiler_faults(document.text()));

    REQUIRE(red_wires(document) == 2);
    const auto diagram = document.diagram();
    const patcher::Wire& wire =
        *std::ranges::find(diagram->wires, true, &patcher::Wire::is_feedback);
    document.insert_delay({}, {diagram->blocks[wire.to].id, wire.port});
    CHECK(compiler_faults(document.text()).empty());
    document.set_faults({});
    CHECK(red_wires(document) == 0);
}

TEST_CASE("a fault is shown on its block, and not once its line has changed") {
    Document document("a = 1\r\nout = a + sinn a\r\n");
    document.set_faults(compiler_faults(document.text()));
    CHECK_THAT(block_of(document, "out").fault, Catch::Contains("sinn"));
    CHECK(block_of(document, "a").fault.empty());
    document.type(20, 21, "");
    CHECK(block_of(document, "out").fault.empty());
}

TEST_CASE("a text that does not parse keeps its last diagram, and refuses edits") {
    Document document("a = 1\nout = a\n");
    document.type(13, 13, " + (");
    CHECK(document.diagram()->is_stale);
    CHECK(wires_of(*document.diagram()) == "a>out");
    CHECK_THROWS_WITH(document.remove({}, {"a"}), Catch::Contains("line 2"));
    document.type(17, 17, "vel)");
    CHECK(wires_of(*document.diagram()) == "a>out vel>out");
    document.undo();
    CHECK(document.text() == "a = 1\nout = a\n");
}

TEST_CASE("positions are read forgivingly, and written in the file's own style") {
    const std::string program =
        "\xEF\xBB\xBF--@ is a sign that I like\r\na = 1\r\nb = a\r\nout = b\r\n";
    Document document(program + "  --@\ta\u00A0 10.4\t-20 , gone 1 2, b nan 3, out 1e99 0,, x\r\n");
    CHECK(block_of(document, "a").position == Point{10.4F, -20});
    CHECK(flaws_of(*document.diagram()).empty());
    const std::uint64_t meaning = document.meaning_revision();
    const Point b = block_of(document, "b").position;
    document.move({}, {"a"}, {-100, 5});
    CHECK(document.meaning_revision() == meaning);
    CHECK_THAT(document.text(), Catch::StartsWith(program + "\r\n--@ a -90 -15, b ") &&
                                    Catch::EndsWith("\r\n") && !Catch::Contains("gone"));
    CHECK(block_of(Document(document.text()), "b").position == b);
    document.tidy({});
    CHECK(document.text() == program);
}

TEST_CASE("a very long sum and a very long chain still make diagrams") {
    std::string text = "out = a0";
    std::string chain = "\na3000 = 1\n";
    for (int term = 0; term < 3000; ++term) {
        text += " + 2*a0 - a0";
        chain += "a" + std::to_string(term) + " = a" + std::to_string(term + 1) + "\n";
    }
    CHECK(Document(text + chain).diagram()->wires.size() == 3001);
}

TEST_CASE("a dragged number covers its range, a frequency by equal ratios") {
    const patcher::Literal hertz{.value = 200, .lowest = 20, .highest = 20000};
    CHECK(share_of(hertz, 200) == Approx(1.0 / 3));
    CHECK(value_at(hertz, 2.0 / 3) == 2000);
    CHECK(value_at(hertz, 7) == 20000);
    CHECK(patcher::value_at({.lowest = -1, .highest = 1}, 0.5001) == 0);
    CHECK(patcher::value_at({.lowest = 0, .highest = 127, .is_whole = true}, 0.1) == 13);
}

TEST_CASE("the palette finds by name first, and every entry makes a block that compiles") {
    const Document empty;
    CHECK(entry_of(empty, "Low pass").name == "lowPass");
    CHECK(entry_of(empty, "z^-1").name == "unit delay");
    CHECK(entry_of(Document("twice s = 2*s"), "twi").expression == "twice 0");
    for (const patcher::PaletteEntry& entry : empty.palette()) {
        Document document;
        const std::string id = document.add({}, entry, {}).at(0);
        if (id != "out") {
            document.wire({}, id, {"out", 0});
        }
        INFO(document.text());
        // The one exception waits for the user to name a file.
        CHECK(compiler_faults(document.text()).empty() == (entry.name != "soundFile"));
    }
}
