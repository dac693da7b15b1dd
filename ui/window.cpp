#include "ui/window.hpp"

#include "ui/icon.hpp"
#include "ui/input.hpp"
#include "ui/widgets/theme.hpp"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_opengl3.h>

#include <bit>
#include <cctype>
#include <climits>
#include <stdexcept>

namespace rondo::ui {
/// Looked up when needed, so that the command line starts without loading OpenGL.
#define GL_FUNCTION(name) reinterpret_cast<decltype(&(name))>(glfwGetProcAddress(#name))

struct Window::State {
    GLFWwindow* window = nullptr;
    Input input;
    std::array<GLFWcursor*, ImGuiMouseCursor_COUNT> cursors{};
    std::string title;
    bool has_fonts = false;
};

Window::Window() : state_(std::make_unique<State>()) {
#ifdef GLFW_PLATFORM // GLFW 3.4 would try Wayland first, and complain aloud where there is none
    glfwInitHint(GLFW_PLATFORM, GLFW_PLATFORM_X11);
#endif
    if (glfwInit() == 0) {
        throw std::runtime_error(
            "no display for the app; `rondo render PATCH -o FILE.wav` needs none");
    }
    glfwWindowHint(GLFW_VISIBLE, GLFW_FALSE);
    glfwWindowHint(GLFW_CONTEXT_VERSION_MAJOR, 3);
    glfwWindowHint(GLFW_DEPTH_BITS, 0);
    glfwWindowHint(GLFW_STENCIL_BITS, 0);
    glfwWindowHintString(GLFW_X11_CLASS_NAME, "rondo");
    glfwWindowHintString(GLFW_X11_INSTANCE_NAME, "rondo");
    GLFWwindow* const window = state_->window =
        glfwCreateWindow(1280, 720, "Rondo", nullptr, nullptr);
    if (window == nullptr) {
        glfwTerminate();
        throw std::runtime_error(
            "the display has no OpenGL 3; `rondo render PATCH -o FILE.wav` needs none");
    }
    set_icon(window);
    glfwMakeContextCurrent(window);
    // Waiting for the display would hold up notes, so the main loop keeps the pace.
    glfwSwapInterval(0);
    state_->cursors[ImGuiMouseCursor_TextInput] = glfwCreateStandardCursor(GLFW_IBEAM_CURSOR);
    state_->cursors[ImGuiMouseCursor_ResizeNS] = glfwCreateStandardCursor(GLFW_VRESIZE_CURSOR);
    state_->cursors[ImGuiMouseCursor_ResizeEW] = glfwCreateStandardCursor(GLFW_HRESIZE_CURSOR);
    state_->cursors[ImGuiMouseCursor_Hand] = glfwCreateStandardCursor(GLFW_HAND_CURSOR);

    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    io.SetClipboardTextFn = [](void*, const char* text) { glfwSetClipboardString(nullptr, text); };
    io.GetClipboardTextFn = [](void*) {
        const char* const text = glfwGetClipboardString(nullptr);
        return text != nullptr ? text : "";
    };
    ImGui_ImplOpenGL3_Init("#version 130");
}

Window::~Window() {
    ImGui_ImplOpenGL3_Shutdown();
    ImGui::DestroyContext();
    glfwTerminate();
}

void Window::show(WindowEvents events) {
    state_->input.listen(state_->window, std::move(events));
    glfwSetWindowSizeLimits(state_->window, 800, 480, GLFW_DONT_CARE, GLFW_DONT_CARE);
    glfwShowWindow(state_->window);
}

void Window::resize(int width, int height) {
    glfwSetWindowSize(state_->window, std::min(width, room().first),
                      std::min(height, room().second));
}

std::pair<int, int> Window::size() const {
    std::pair<int, int> pixels;
    glfwGetFramebufferSize(state_->window, &pixels.first, &pixels.second);
    return pixels;
}

std::pair<int, int> Window::room() {
    std::pair<int, int> pixels{INT_MAX, INT_MAX};
    if (GLFWmonitor* const monitor = glfwGetPrimaryMonitor()) {
        glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &pixels.first, &pixels.second);
    }
    return pixels;
}

void Window::set_title(const std::string& title) {
    if (std::exchange(state_->title, title) != title) {
        glfwSetWindowTitle(state_->window, title.c_str());
    }
}

float Window::display_scale() const {
    float scale = 1;
    glfwGetWindowContentScale(state_->window, &scale, nullptr);
    return std::clamp(IM_ROUND(4 * scale) / 4, 1.0F, 4.0F);
}

void Window::upload_fonts() {
#if IMGUI_VERSION_NUM < 19200 // later versions keep their textures up to date themselves
    // Only the texture is made again: with new buffers, ImGui 1.86 would keep the old ones' sizes.
    if (std::exchange(state_->has_fonts, true)) {
        ImGui_ImplOpenGL3_DestroyFontsTexture();
        ImGui_ImplOpenGL3_CreateFontsTexture();
    } else {
        ImGui_ImplOpenGL3_CreateDeviceObjects();
    }
#endif
    state_->input.ask_for_frame();
}

void Window::wait(std::chrono::duration<double> time) {
    time.count() > 0 ? glfwWaitEventsTimeout(time.count()) : glfwPollEvents();
}

bool Window::has_input() const {
    return state_->input.has_news();
}

bool Window::is_behind() const {
    return state_->input.is_behind();
}

void Window::wake() {
    glfwPostEmptyEvent();
}

std::vector<Keystroke> Window::begin_frame() {
    const auto [width, height] = size();
    ImGui::GetIO().DisplaySize = {static_cast<float>(width), static_cast<float>(height)};
    std::vector<Keystroke> strokes = state_->input.feed_imgui();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui::NewFrame();
    return strokes;
}

void Window::present() {
    // While presses wait their turn, nobody needs to see the frames between them.
    if (is_behind() || glfwGetWindowAttrib(state_->window, GLFW_ICONIFIED) != 0) {
        return;
    }
    const ImGuiMouseCursor cursor = ImGui::GetMouseCursor();
    glfwSetCursor(state_->window,
                  cursor < 0 ? nullptr : state_->cursors.at(static_cast<std::size_t>(cursor)));
    const ImVec4 ground = ImGui::ColorConvertU32ToFloat4(colour::panel);
    GL_FUNCTION(glClearColor)(ground.x, ground.y, ground.z, 1);
    GL_FUNCTION(glClear)(GL_COLOR_BUFFER_BIT);
    ImGui_ImplOpenGL3_RenderDrawData(ImGui::GetDrawData());
    glfwSwapBuffers(state_->window);
}

std::string Window::cap_of(char place) {
    const char* const cap = glfwGetKeyName(place, 0);
    std::string text = cap != nullptr ? cap : std::string{place};
    text[0] = static_cast<char>(std::toupper(static_cast<unsigned char>(text[0])));
    return text;
}

Picture::Picture() {
    GL_FUNCTION(glGenTextures)(1, &name_);
}

Picture::~Picture() {
    GL_FUNCTION(glDeleteTextures)(1, &name_);
}

void Picture::set(std::span<const std::uint32_t> pixels, int width) const {
    GL_FUNCTION(glBindTexture)(GL_TEXTURE_2D, name_);
    GL_FUNCTION(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR);
    GL_FUNCTION(glTexParameteri)(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, GL_CLAMP_TO_EDGE);
    GL_FUNCTION(glTexImage2D)(GL_TEXTURE_2D, 0, GL_RGBA, width,
                              static_cast<int>(pixels.size()) / width, 0, GL_RGBA, GL_UNSIGNED_BYTE,
                              pixels.data());
}

void* Picture::texture() const {
    return std::bit_cast<void*>(std::uintptr_t{name_});
}

} // namespace rondo::ui
