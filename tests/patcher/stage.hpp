// A canvas in an ImGui that has no window, with a mouse and a keyboard to work it.
#pragma once

#include "ui/canvas/canvas.hpp"

namespace rondo::test {

class Stage {
public:
    Stage(std::string text, ImVec2 size) : document(std::move(text)) {
        io_.IniFilename = nullptr;
        io_.DisplaySize = size;
        io_.BackendFlags |= ImGuiBackendFlags_RendererHasVtxOffset;
        io_.Fonts->Build();
        frame();
    }

    void frame(std::span<const ui::Keystroke> strokes = {}) {
        ImGui::NewFrame();
        ImGui::SetNextWindowPos({});
        ImGui::SetNextWindowSize(io_.DisplaySize);
        ImGui::Begin("stage", nullptr,
                     ImGuiWindowFlags_NoDecoration | ImGuiWindowFlags_NoMove |
                         ImGuiWindowFlags_NoScrollWithMouse);
        report = canvas.draw(document, theme_, strokes);
        ImGui::End();
        ImGui::Render();
    }

    void move_to(ImVec2 pixel) {
        io_.MousePos = pixel;
        frame();
    }
    void move_to(patcher::Point point) { move_to(canvas.state().camera.on_screen(point)); }

    void hold(bool is_down, ImGuiMouseButton button = ImGuiMouseButton_Left) {
        io_.MouseDown[button] = is_down;
        frame();
    }

    void drag(patcher::Point from, patcher::Point to) {
        move_to(from);
        hold(true);
        move_to(to);
        hold(false);
    }

    void strike(const ui::Keystroke& stroke) { frame({&stroke, 1}); }

    /// Into the field or the palette that has just opened.
    void type_and_enter(const char* text) {
        for (int waited = 0; waited < 4; ++waited) {
            frame();
        }
        io_.AddInputCharactersUTF8(text);
        for (const bool is_down : {false, true, false}) {
            ui::set_key(ImGuiKey_Enter, is_down);
            frame();
        }
    }

    patcher::Document document;
    ui::Canvas canvas;
    ui::CanvasReport report;

private:
    std::unique_ptr<ImGuiContext, void (*)(ImGuiContext*)> context_{ImGui::CreateContext(),
                                                                    ImGui::DestroyContext};
    ImGuiIO& io_ = ImGui::GetIO();
    ui::Theme theme_{1};
};

} // namespace rondo::test
