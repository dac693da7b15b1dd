#include "looking.hpp"
#include "stage.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using patcher::Point;

namespace {

const ImVec2 screen{1000, 700};

Point pin_of(const Stage& stage, const std::string& id, const std::string& label) {
    return input_pin(block_of(stage.document, id), port_of(stage.document, id, label).port);
}

Point title_of(const Stage& stage, const std::string& id) {
    return block_of(stage.document, id).position + Point{15, 9};
}

void double_click(Stage& stage, Point point) {
    stage.drag(point, point);
    stage.drag(point, point);
}

} // namespace

TEST_CASE("the mouse wires, rewires, probes and unwires, and a loose wire asks for a block") {
    Stage stage("a = noise 0\nout = max 0 1\n\n--@ a 0 0, out 300 0\n", screen);
    const Point output = output_pin(block_of(stage.document, "a"));
    stage.drag(output, pin_of(stage, "out", "b"));
    CHECK(block_of(stage.document, "out").formula == "max 0 a");
    stage.drag(pin_of(stage, "out", "b"), input_pin(block_of(stage.document, "out"), 0));
    CHECK(block_of(stage.document, "out").formula == "max a 0");

    const Point on_wire = (output + input_pin(block_of(stage.document, "out"), 0)) * 0.5F;
    stage.drag(on_wire, on_wire);
    CHECK(stage.report.selection.probe.names == std::vector<std::string>{"a"});
    stage.drag(input_pin(block_of(stage.document, "out"), 0), {200, 150});
    CHECK(block_of(stage.document, "out").formula == "max 0 0");

    stage.drag(output, {150, 150});
    stage.type_and_enter("highp");
    CHECK(block_of(stage.document, "highPass2").formula == "highPass 200 0.707 a");
    stage.document.undo();
    CHECK(equations_of(stage.document) == "a = noise 0\nout = max 0 0\n");
}

TEST_CASE("a dragged number changes the text once, when it is let go") {
    Stage stage("out = lowPass 200 1 input\n", screen);
    const patcher::Block out = block_of(stage.document, "out");
    stage.move_to(box_of(out, out.words.at(1)).least + Point{5, 5});
    stage.hold(true);
    stage.move_to(ImGui::GetMousePos() + ImVec2{20, 0});
    const Selection first = stage.report.selection;
    stage.move_to(ImGui::GetMousePos() + ImVec2{0, -300});
    CHECK(first.dragged_value > 200);
    CHECK(stage.report.selection.dragged_value == 20000);
    CHECK(stage.report.selection.text_with_knob.value() == first.text_with_knob.value());
    CHECK(stage.document.undo_name().empty());
    stage.hold(false);
    CHECK(stage.document.text() == "out = lowPass 20000 1 input\n");
    CHECK_FALSE(stage.report.selection.text_with_knob);
}

TEST_CASE("blocks are boxed, moved, copied, renamed, opened and deleted") {
    Stage stage("a = sin vel + 1\nb = a\nout = b\n\n--@ vel 0 0, a 100 0, b 250 0, out 400 0\n",
                screen);
    stage.drag({90, -30}, {320, 30});
    stage.drag(title_of(stage, "a"), title_of(stage, "a") + Point{0, 100});
    CHECK(block_of(stage.document, "b").position.y == Approx(100).margin(1));
    stage.strike({.text = "x", .ctrl = true});
    CHECK(equations_of(stage.document) == "out = 0\n");
    stage.strike({.text = "v", .ctrl = true});
    CHECK(wires_of(*stage.document.diagram()) == "a>b vel>a");

    double_click(stage, title_of(stage, "a"));
    stage.type_and_enter("b");
    CHECK(stage.document.undo_name() == "paste"); // the name is in use, so the field stays
    stage.type_and_enter("lift");
    stage.strike({.key = ui::Key::enter});
    CHECK(stage.canvas.state().path == patcher::Path{"lift"});
    stage.strike({.key = ui::Key::escape});
    stage.strike({.text = "a", .ctrl = true});
    stage.strike({.key = ui::Key::erase});
    CHECK(stage.document.text().empty());
}

TEST_CASE("a wire that finds no input is refused with a reason") {
    Stage stage("a = noise 0\nb = noise 1\nout = sin b + cos b\n\n--@ a 0 0, b 0 100, out 300 0\n",
                screen);
    const Point output = output_pin(block_of(stage.document, "a"));
    stage.drag(output, title_of(stage, "out") + Point{20, 0});
    CHECK_THAT(stage.report.complaint, Catch::Contains("`out` has no free input"));
    CHECK(stage.document.undo_name().empty());
}

TEST_CASE("what does not reach the result is marked as unheard, and so is its inside") {
    const std::string text = "a = noise 0\nout = f a\nf s = s/2\nwet = tanh (out + 1)\n"
                             "g = 0.5\nmaster s = g*s\n";
    Stage stage(text, screen);
    for (const patcher::Block& block : stage.document.diagram()->blocks) {
        CAPTURE(block.id);
        CHECK(block.is_unheard == (block.id == "wet"));
    }
    CHECK(stage.document.diagram({"wet"})->find("=")->is_unheard);
    CHECK_FALSE(stage.document.diagram({"f"})->find("=")->is_unheard);
    stage.drag(title_of(stage, "wet"), title_of(stage, "wet"));
    CHECK(stage.report.is_probe_unheard);
}

TEST_CASE("both arms of a sum's sign fill whole pixels, at any zoom") {
    Stage stage("out = 1 + 2", screen);
    for (const ui::Key key :
         {ui::Key::page_down, ui::Key::page_down, ui::Key::page_down, ui::Key::page_up}) {
        stage.strike({.key = key});
        // ImGui draws a filled rectangle as four corners in a row.
        const ImVector<ImDrawVert>& corners = ImGui::FindWindowByName("stage")->DrawList->VtxBuffer;
        std::vector<ImVec2> arms;
        for (int n = 0; n + 3 < corners.size(); ++n) {
            const ImVec2 a = corners[n].pos;
            const ImVec2 c = corners[n + 2].pos;
            if (corners[n].col == ui::colour::text && corners[n].uv.x == corners[n + 2].uv.x &&
                a.y == corners[n + 1].pos.y && c.x == corners[n + 1].pos.x &&
                ImLengthSqr(a - ImFloor(a)) + ImLengthSqr(c - ImFloor(c)) == 0) {
                arms.push_back(c - a);
            }
        }
        REQUIRE(arms.size() == 2);
        CHECK(arms[0].x == arms[1].y);
        CHECK(arms[1].x >= 1);
    }
}
