// The window's keys and mouse. ImGui looks at its input once a frame and would lose a quick tap, so
// events wait in a queue and are given to it one change at a time.
#pragma once

#include "ui/widgets/imgui_versions.hpp"
#include "ui/window.hpp"

#include <GLFW/glfw3.h>

#include <deque>

namespace rondo::ui {

class Input {
public:
    /// From then on the window knows this by its address.
    void listen(GLFWwindow* window, WindowEvents events);
    void ask_for_frame() { needs_drawing_ = true; }

    [[nodiscard]] bool has_news() const;
    /// More than moves of the mouse are waiting.
    [[nodiscard]] bool is_behind() const;
    /// With as much as one frame can take. Gives that frame's strokes.
    std::vector<Keystroke> feed_imgui();

private:
    struct Event {
        enum class Kind : std::uint8_t { move, button, wheel, key, character, modifiers, place };

        Kind kind = Kind::move;
        int code = 0;
        bool is_down = false;
        int modifiers = 0;
        ImVec2 amount{};
        double time = glfwGetTime();
        std::string signs{};
    };

    static Input& of(GLFWwindow* window);
    void hear_key(int key, int scancode, int action, int modifiers);
    void press(const Event& event);
    void play(const Event& event) const;

    WindowEvents events_;
    std::deque<Event> queue_;
    std::vector<Keystroke> strokes_;
    bool needs_drawing_ = true;
    int key_to_lift_ = 0;
    int frames_to_settle_ = 0; // a press may open a field, which takes these to get the keyboard
    double drawn_at_ = 0;
};

} // namespace rondo::ui
