// The desktop window. It keeps GLFW and OpenGL from the panels.
#pragma once

#include "ui/widgets/keystroke.hpp"

#include <chrono>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

namespace rondo::ui {

/// A key by its place on a US keyboard, such as 'A' or ';', whatever its cap says.
struct PhysicalKey {
    char place = 0;
    bool is_down = false;
    bool has_modifier = false;
};

struct WindowEvents {
    std::function<void(PhysicalKey)> on_key{}; // at once, unless a click or command is ahead of it
    std::function<void()> on_focus_lost{};
    std::function<void(std::string)> on_drop{};
    std::function<void()> on_close{};
};

class Window {
public:
    /// Hidden until `show`. Throws if there is no display.
    Window();
    Window(const Window&) = delete;
    Window& operator=(const Window&) = delete;
    ~Window();

    void show(WindowEvents events);
    /// In pixels. It is made smaller if the screen is.
    void resize(int width, int height);
    [[nodiscard]] std::pair<int, int> size() const;
    /// The largest size that the screen has room for.
    [[nodiscard]] static std::pair<int, int> room();
    void set_title(const std::string& title);
    [[nodiscard]] float display_scale() const;
    /// After ImGui's atlas has changed.
    void upload_fonts();

    /// It returns sooner on any event, or on `wake`.
    static void wait(std::chrono::duration<double> time);
    static void wake();
    [[nodiscard]] bool has_input() const;
    /// Presses are waiting their turn, so the next frame should come at once.
    [[nodiscard]] bool is_behind() const;

    /// Gives this frame's strokes.
    std::vector<Keystroke> begin_frame();
    /// Puts the frame on the screen.
    void present();

    /// What the cap of a physical key says.
    static std::string cap_of(char place);

private:
    struct State;
    std::unique_ptr<State> state_;
};

/// Pixels on the graphics card, for ImGui to draw.
class Picture {
public:
    Picture();
    Picture(const Picture&) = delete;
    Picture& operator=(const Picture&) = delete;
    ~Picture();

    void set(std::span<const std::uint32_t> pixels, int width) const;
    [[nodiscard]] void* texture() const;

private:
    unsigned name_ = 0;
};

} // namespace rondo::ui
