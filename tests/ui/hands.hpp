// Works the real window from inside its process. Events go to the callbacks that GLFW itself calls,
// and each is drawn before the next, so that a run does not depend on the machine's speed.
#pragma once

#include "ui/main_window.hpp"

namespace rondo::test {

/// Throws `what` unless it is so.
void expect(bool is_so, const std::string& what);

class Hands {
public:
    explicit Hands(ui::MainWindow& app) : app_(app) {}

    /// Draws until all input has been taken, and what it has opened has the keyboard.
    void settle();
    /// Draws until it is so, or throws `what` after a minute.
    void await(const std::function<bool()>& is_so, const std::string& what);

    void press(const ui::Keystroke& stroke);
    void press(ui::Key key) { press(ui::Keystroke{key}); }
    void press_ctrl(char letter, bool shift = false) {
        press({ui::Key::character, {letter}, true, shift});
    }
    /// In ASCII.
    void type(std::string_view text);
    void move_to(ImVec2 pixel);
    void click(ImVec2 pixel, int button = 0);
    void drag(ImVec2 from, ImVec2 to, int button = 0);
    void scroll(ImVec2 pixel, double steps);
    void drop(const std::string& path);
    void close_window();

    /// Clicks the item with this label, which it finds by passing the mouse down or,
    /// if `goes_across`, along the line through `start`.
    void click_item(const std::string& label, ImVec2 start, bool goes_across);
    void choose_from_menu(const ui::Command& command);
    void click_dialog_button(const std::string& label);

    /// The id of the dialog that is open, or empty.
    [[nodiscard]] static std::string dialog();
    /// Of the pane whose id holds `name`. Empty if it is not shown.
    [[nodiscard]] static ImRect pane(std::string_view name);
    /// Presents a frame, and reads it back from the X server.
    std::size_t colours_on_screen();

private:
    void frame();
    void hold(int button, bool is_down);

    ui::MainWindow& app_;
};

} // namespace rondo::test
