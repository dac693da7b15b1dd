#include "ui/hands.hpp"

#include <GLFW/glfw3.h>
#include <X11/Xutil.h>

#include <set>
#include <thread>

// NOLINTBEGIN(readability-identifier-naming): see ui/key_signs.cpp
extern "C" Display* glfwGetX11Display();
extern "C" Window glfwGetX11Window(GLFWwindow* window);
// NOLINTEND(readability-identifier-naming)

namespace rondo::test {
namespace {

/// GLFW tells a callback only in exchange for another.
template <class Callback> void call(Callback (*set)(GLFWwindow*, Callback), auto... arguments) {
    GLFWwindow* const window = glfwGetCurrentContext();
    const Callback callback = set(window, nullptr);
    set(window, callback);
    callback(window, arguments...);
}

void tap(int key, int modifiers) {
    for (const int action : {GLFW_PRESS, GLFW_RELEASE}) {
        call(glfwSetKeyCallback, key, glfwGetKeyScancode(key), action, modifiers);
    }
}

ImGuiWindow& top_popup() {
    expect(!GImGui->OpenPopupStack.empty(), "nothing has opened");
    return *GImGui->OpenPopupStack.back().Window;
}

} // namespace

void expect(bool is_so, const std::string& what) {
    if (!is_so) {
        throw std::runtime_error(what);
    }
}

void Hands::frame() {
    ui::Window::wait({});
    app_.update();
    app_.draw();
}

void Hands::settle() {
    for (int quiet = 0; quiet < 4; quiet = app_.window.has_input() ? 0 : quiet + 1) {
        frame();
    }
}

void Hands::await(const std::function<bool()>& is_so, const std::string& what) {
    settle();
    for (int tries = 0; !is_so(); ++tries) {
        expect(tries < 12000, what);
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
        frame();
    }
}

void Hands::press(const ui::Keystroke& stroke) {
    // In the order of ui::Key, after `character`.
    constexpr std::array keys{
        GLFW_KEY_LEFT,  GLFW_KEY_RIGHT,   GLFW_KEY_UP,        GLFW_KEY_DOWN,      GLFW_KEY_HOME,
        GLFW_KEY_END,   GLFW_KEY_PAGE_UP, GLFW_KEY_PAGE_DOWN, GLFW_KEY_BACKSPACE, GLFW_KEY_DELETE,
        GLFW_KEY_ENTER, GLFW_KEY_TAB,     GLFW_KEY_ESCAPE,    GLFW_KEY_F1,        GLFW_KEY_F2};
    tap(stroke.key == ui::Key::character ? std::toupper(stroke.text.at(0))
                                         : keys.at(static_cast<std::size_t>(stroke.key) - 1),
        (stroke.ctrl ? GLFW_MOD_CONTROL : 0) | (stroke.shift ? GLFW_MOD_SHIFT : 0));
    call(glfwSetKeyCallback, GLFW_KEY_LEFT_CONTROL, 0, GLFW_RELEASE, 0);
    settle();
}

void Hands::type(std::string_view text) {
    for (const char letter : text) {
        call(glfwSetCharCallback, static_cast<unsigned>(letter));
    }
    settle();
}

void Hands::move_to(ImVec2 pixel) {
    call(glfwSetCursorPosCallback, pixel.x, pixel.y);
    frame();
}

void Hands::hold(int button, bool is_down) {
    if (is_down) { // or two clicks would be a double one only on a fast machine
        glfwSetTime(glfwGetTime() + 0.5);
    }
    call(glfwSetMouseButtonCallback, button, is_down ? GLFW_PRESS : GLFW_RELEASE, 0);
    settle();
}

void Hands::click(ImVec2 pixel, int button) {
    move_to(pixel);
    frame();
    hold(button, true);
    hold(button, false);
}

void Hands::drag(ImVec2 from, ImVec2 to, int button) {
    move_to(from);
    frame();
    hold(button, true);
    for (const float share : {0.3F, 0.6F, 1.0F}) {
        move_to(ImLerp(from, to, share));
    }
    hold(button, false);
}

void Hands::scroll(ImVec2 pixel, double steps) {
    move_to(pixel);
    call(glfwSetScrollCallback, 0.0, steps);
    settle();
}

void Hands::drop(const std::string& path) {
    const char* name = path.c_str();
    call(glfwSetDropCallback, 1, &name);
    settle();
}

void Hands::close_window() {
    call(glfwSetWindowCloseCallback);
    settle();
}

void Hands::click_item(const std::string& label, ImVec2 start, bool goes_across) {
    const float step = ImGui::GetFontSize() * (goes_across ? 1.5F : 0.7F);
    for (ImVec2 at = start; ImRect({}, ImGui::GetIO().DisplaySize).Contains(at);
         (goes_across ? at.x : at.y) += step) {
        move_to(at);
        const ImGuiWindow* const window = GImGui->HoveredWindow;
        const auto inside = [](const std::string& name, ImGuiID outer) {
            return ImHashStr(name.c_str(), 0, outer);
        };
        // A menu's item may be a nameless one inside its label. The bar's id varies by version.
        for (const ImGuiID outer :
             {window->ID, inside("##menubar", window->ID), inside("##MenuBar", window->ID)}) {
            if (const ImGuiID id = inside(label, outer);
                GImGui->HoveredId == id || GImGui->HoveredId == inside("", id)) {
                return click(at);
            }
        }
    }
    expect(false, "`" + label + "` is not in view");
}

void Hands::choose_from_menu(const ui::Command& command) {
    const ImRect bar = pane("menus");
    click_item(command.menu, bar.Min + ImVec2{2, ImGui::GetFontSize() / 2}, true);
    click_item((command.name + ' ').append(command.object()),
               top_popup().Pos + ImVec2{top_popup().Size.x / 2, 2}, false);
}

void Hands::click_dialog_button(const std::string& label) {
    const ImGuiWindow& window = top_popup();
    click_item(label, window.Rect().GetBL() + ImVec2{2, -2.3F * ImGui::GetFontSize()}, true);
}

std::string Hands::dialog() {
    const ImGuiWindow* const window = ImGui::GetTopMostPopupModal();
    return window != nullptr ? window->Name : "";
}

ImRect Hands::pane(std::string_view name) {
    for (const ImGuiWindow* window : GImGui->Windows) {
        const std::string_view path = window->Name;
        if (window->Active && path.substr(path.rfind('/') + 1).starts_with(name)) {
            return window->Rect();
        }
    }
    return {};
}

std::size_t Hands::colours_on_screen() {
    settle();
    app_.window.present();
    reinterpret_cast<void (*)()>(glfwGetProcAddress("glFinish"))();
    const auto [width, height] = app_.window.size();
    XImage* const image =
        XGetImage(glfwGetX11Display(), glfwGetX11Window(glfwGetCurrentContext()), 0, 0,
                  static_cast<unsigned>(width), static_cast<unsigned>(height), AllPlanes, ZPixmap);
    std::set<unsigned long> colours;
    for (int y = 0; y < height; y += 3) {
        for (int x = 0; x < width; x += 3) {
            colours.insert(XGetPixel(image, x, y));
        }
    }
    XDestroyImage(image);
    return colours.size();
}

} // namespace rondo::test
