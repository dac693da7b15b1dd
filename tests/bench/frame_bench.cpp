// How long the canvas takes to build one frame of a 200-block patch. Nothing is sent to a screen.
#include "../patcher/stage.hpp"

#include <fmt/core.h>

#include <chrono>

namespace {

using namespace rondo;

/// 28 strings of 7 blocks each, with feedback, and then `freq`, `vel`, `gate` and `out`.
std::string large_patch() {
    std::string text;
    std::string sum = "0";
    for (int string = 0; string < 28; ++string) {
        text += fmt::format("tune{0} = param \"tune{0}\" {0} 0 36\n"
                            "hz{0} = transpose tune{0} freq\n"
                            "pick{0} = vel*plectrum hz{0} 0.18 (2*hz{0} + 4000*vel)\n"
                            "back{0} = waveguide hz{0} 3 1200 string{0}\n"
                            "string{0} = pick{0} + back{0}\n"
                            "tone{0} = lowPass 3000 0.7 string{0}\n"
                            "level{0} = 0.1*release 0.3 gate*tone{0}\n",
                            string);
        sum += fmt::format(" + level{}", string);
    }
    return text + "out = " + sum + "\n";
}

void measure(const char* name, const std::function<void(int)>& frame) {
    constexpr int frames = 200;
    std::vector<double> times;
    for (int count = 0; count < frames; ++count) {
        const auto start = std::chrono::steady_clock::now();
        frame(count);
        times.push_back(
            std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start)
                .count());
    }
    std::sort(times.begin(), times.end());
    fmt::print("{:28} median {:5.2f} ms, 95th percentile {:5.2f} ms, {} vertices\n", name,
               times[frames / 2], times[frames * 95 / 100], ImGui::GetDrawData()->TotalVtxCount);
}

} // namespace

int main() {
    // The second is large enough for every block to be in view with all its words.
    for (const ImVec2 size : {ImVec2{1280, 720}, ImVec2{3840, 3840}}) {
        test::Stage stage(large_patch(), size);
        fmt::print("{} blocks and {} wires on {}x{} pixels, at a zoom of {:.2f}\n",
                   stage.document.diagram()->blocks.size(), stage.document.diagram()->wires.size(),
                   size.x, size.y, stage.canvas.state().camera.zoom);
        measure("hovering",
                [&](int count) { stage.move_to(size * (static_cast<float>(count) / 200)); });
        measure("typing (parse and layout)", [&](int count) {
            stage.document.type(0, count % 2 == 0 ? 0 : 1, count % 2 == 0 ? "\n" : "");
            stage.frame();
        });
        const patcher::Block held = *stage.document.diagram()->find("out");
        const patcher::Point corner =
            held.position + patcher::Point{held.size.x - 12, 12}; // far from pins
        stage.move_to(corner);
        stage.hold(true);
        measure("dragging a block (routing)", [&](int count) {
            stage.move_to(corner + patcher::Point{50, static_cast<float>(count)});
        });
    }
}
