#include "ui/window.hpp"

#include "ui/icon.hpp"
#include "ui/theme.hpp"

#include <GLFW/glfw3.h>
#include <backends/imgui_impl_opengl3.h>

#include <bit>
#include <cctype>
#include <deque>
#include <stdexcept>

namespace rondo::ui {
namespace {

/// Looked up when needed, so that the command line starts without loading OpenGL.
#define GL_FUNCTION(name) reinterpret_cast<decltype(&(name))>(glfwGetProcAddress(#name))

struct NamedKey {
    int glfw;
    Key key;
    int imgui;
};

constexpr std::array<NamedKey, 16> named_keys{
    {{GLFW_KEY_LEFT, Key::left, ImGuiKey_LeftArrow},
     {GLFW_KEY_RIGHT, Key::right, ImGuiKey_RightArrow},
     {GLFW_KEY_UP, Key::up, ImGuiKey_UpArrow},
     {GLFW_KEY_DOWN, Key::down, ImGuiKey_DownArrow},
     {GLFW_KEY_HOME, Key::home, ImGuiKey_Home},
     {GLFW_KEY_END, Key::end, ImGuiKey_End},
     {GLFW_KEY_PAGE_UP, Key::page_up, ImGuiKey_PageUp},
     {GLFW_KEY_PAGE_DOWN, Key::page_down, ImGuiKey_PageDown},
     {GLFW_KEY_BACKSPACE, Key::backspace, ImGuiKey_Backspace},
     {GLFW_KEY_DELETE, Key::erase, ImGuiKey_Delete},
     {GLFW_KEY_ENTER, Key::enter, ImGuiKey_Enter},
     {GLFW_KEY_KP_ENTER, Key::enter, keypad_enter},
     {GLFW_KEY_TAB, Key::tab, ImGuiKey_Tab},
     {GLFW_KEY_ESCAPE, Key::escape, ImGuiKey_Escape},
     {GLFW_KEY_F1, Key::f1, -1},
     {GLFW_KEY_F2, Key::f2, -1}}};

struct Event {
    enum class Kind : std::uint8_t { move, button, wheel, key, character, modifiers, place };

    Kind kind = Kind::move;
    int code = 0;
    bool is_down = false;
    int modifiers = 0;
    ImVec2 amount{};
    double time = glfwGetTime();
};

int modifier_of(int key) {
    return key == GLFW_KEY_LEFT_CONTROL || key == GLFW_KEY_RIGHT_CONTROL ? GLFW_MOD_CONTROL
           : key == GLFW_KEY_LEFT_SHIFT || key == GLFW_KEY_RIGHT_SHIFT   ? GLFW_MOD_SHIFT
           : key == GLFW_KEY_LEFT_ALT                                    ? GLFW_MOD_ALT
                                                                         : 0;
}

/// Shortcuts go by the cap, unless that is not Latin.
int key_by_cap(int key) {
    const char* const cap = glfwGetKeyName(key, 0);
    return cap != nullptr && cap[0] > ' ' && cap[1] == 0 ? std::toupper(cap[0]) : key;
}

} // namespace

struct Window::State {
    GLFWwindow* window = nullptr;
    WindowEvents events;
    std::deque<Event> queue;
    std::vector<Stroke> strokes;
    std::array<GLFWcursor*, ImGuiMouseCursor_COUNT> cursors{};
    std::string title;
    bool needs_drawing = true;
    int key_to_lift = 0;
    int frames_to_settle = 0; // a press may open a field, which takes these to get the keyboard
    double drawn_at = 0;

    static State& of(GLFWwindow* window) {
        return *static_cast<State*>(glfwGetWindowUserPointer(window));
    }

    void listen() const;
    void hear_key(int key, int action, int modifiers);
    void feed_imgui();
    void press(const Event& event);
    void play(const Event& event) const;
};

void Window::State::listen() const {
    glfwSetCursorPosCallback(window, [](GLFWwindow* w, double x, double y) {
        int width = 1;
        int pixels = 1;
        glfwGetWindowSize(w, &width, nullptr);
        glfwGetFramebufferSize(w, &pixels, nullptr);
        const double ratio = static_cast<double>(pixels) / std::max(width, 1);
        of(w).queue.push_back(
            {.amount = {static_cast<float>(x * ratio), static_cast<float>(y * ratio)}});
    });
    glfwSetCursorEnterCallback(window, [](GLFWwindow* w, int is_inside) {
        if (is_inside == 0 && !ImGui::IsAnyMouseDown()) {
            of(w).queue.push_back({.amount = {-FLT_MAX, -FLT_MAX}});
        }
    });
    glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
        if (button < ImGuiMouseButton_COUNT) {
            of(w).queue.push_back({Event::Kind::button, button, action == GLFW_PRESS, modifiers});
        }
    });
    glfwSetScrollCallback(window, [](GLFWwindow* w, double x, double y) {
        of(w).queue.push_back(
            {.kind = Event::Kind::wheel, .amount = {static_cast<float>(x), static_cast<float>(y)}});
    });
    glfwSetCharCallback(window, [](GLFWwindow* w, unsigned code) {
        of(w).queue.push_back({Event::Kind::character, static_cast<int>(code)});
    });
    glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int, int action, int modifiers) {
        of(w).hear_key(key, action, modifiers);
    });
    glfwSetWindowFocusCallback(window, [](GLFWwindow* w, int is_focused) {
        of(w).queue.push_back({Event::Kind::modifiers});
        if (is_focused == 0) {
            of(w).events.on_focus_lost();
        }
    });
    glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
        for (const char* path : std::span(paths, static_cast<std::size_t>(count))) {
            of(w).events.on_drop(path);
        }
        of(w).needs_drawing = true;
    });
    glfwSetWindowCloseCallback(window, [](GLFWwindow* w) {
        of(w).events.on_close();
        of(w).needs_drawing = true;
    });
    glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { of(w).needs_drawing = true; });
    glfwSetFramebufferSizeCallback(window,
                                   [](GLFWwindow* w, int, int) { of(w).needs_drawing = true; });
}

void Window::State::hear_key(int key, int action, int modifiers) {
    const bool is_down = action != GLFW_RELEASE;
    const bool is_printable = key >= GLFW_KEY_SPACE && key <= GLFW_KEY_GRAVE_ACCENT;
    needs_drawing = true;
    if (const int modifier = modifier_of(key); modifier != 0) {
        queue.push_back({Event::Kind::modifiers, 0, false,
                         is_down ? modifiers | modifier : modifiers & ~modifier});
        return;
    }
    if (is_printable && action != GLFW_REPEAT) {
        // Whether it plays or types may depend on what is ahead of it.
        const bool must_wait = std::ranges::any_of(queue, [](const Event& event) {
            return event.kind != Event::Kind::move && event.kind != Event::Kind::character;
        });
        const Event event{Event::Kind::place, key, is_down, modifiers};
        must_wait ? queue.push_back(event) : play(event);
    }
    if (is_down && key != GLFW_KEY_UNKNOWN &&
        (!is_printable || (modifiers & GLFW_MOD_CONTROL) != 0)) {
        queue.push_back({Event::Kind::key, is_printable ? key_by_cap(key) : key, true, modifiers});
    }
}

void Window::State::play(const Event& event) const {
    events.on_key({static_cast<char>(event.code), event.is_down,
                   (event.modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT | GLFW_MOD_SUPER)) != 0});
}

/// ImGui sees each press or repeat as a key that is down for one frame.
void Window::State::press(const Event& event) {
    ImGui::GetIO().KeysDown[key_to_lift = event.code] = true;
    Stroke stroke{.ctrl = (event.modifiers & GLFW_MOD_CONTROL) != 0,
                  .shift = (event.modifiers & GLFW_MOD_SHIFT) != 0};
    if (const auto* named = std::ranges::find(named_keys, event.code, &NamedKey::glfw);
        named != named_keys.end()) {
        stroke.key = named->key;
        strokes.push_back(stroke);
    } else if (event.code < GLFW_KEY_WORLD_1) {
        stroke.text = {static_cast<char>(std::tolower(event.code))};
        strokes.push_back(stroke);
    }
}

void Window::State::feed_imgui() {
    ImGuiIO& io = ImGui::GetIO();
    double now = glfwGetTime();
    const bool is_lifting = key_to_lift != 0;
    io.KeysDown[std::exchange(key_to_lift, 0)] = false;
    const bool is_settling = frames_to_settle > 0;
    frames_to_settle -= is_settling ? 1 : 0;
    // A frame takes a run of moves or of characters, or else one press.
    for (std::optional<Event::Kind> run; !queue.empty() && !is_lifting; queue.pop_front()) {
        const Event& event = queue.front();
        if (is_settling && event.kind >= Event::Kind::key) {
            break;
        }
        if (event.kind == Event::Kind::place && (!run || run == Event::Kind::character)) {
            play(event);
            continue;
        }
        if (run && (event.kind != run || run == Event::Kind::button || run == Event::Kind::key)) {
            break;
        }
        run = event.kind;
        now = event.time; // so that a double click stays one when frames are slow
        if (event.kind == Event::Kind::move) {
            io.MousePos = event.amount;
        } else if (event.kind == Event::Kind::wheel) {
            io.MouseWheelH += event.amount.x;
            io.MouseWheel += event.amount.y;
        } else if (event.kind == Event::Kind::character) {
            std::array<char, 5> bytes{};
            io.AddInputCharacter(static_cast<unsigned>(event.code));
            strokes.push_back(
                {.text = ImTextCharToUtf8(bytes.data(), static_cast<unsigned>(event.code))});
        } else {
            io.KeyCtrl = (event.modifiers & GLFW_MOD_CONTROL) != 0;
            io.KeyShift = (event.modifiers & GLFW_MOD_SHIFT) != 0;
            io.KeyAlt = (event.modifiers & GLFW_MOD_ALT) != 0;
        }
        if (event.kind == Event::Kind::button || event.kind == Event::Kind::key) {
            frames_to_settle = 5;
        }
        if (event.kind == Event::Kind::button) {
            io.MouseDown[event.code] = event.is_down;
        } else if (event.kind == Event::Kind::key) {
            press(event);
        }
    }
    now = std::max(queue.empty() ? now : std::min(now, queue.front().time), drawn_at + 1e-4);
    io.DeltaTime = static_cast<float>(now - std::exchange(drawn_at, now));
}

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
    glfwSwapInterval(
        0); // it may not throttle, and would hold up notes; the main loop keeps the pace
    glfwSetWindowUserPointer(window, state_.get());
    state_->cursors[ImGuiMouseCursor_TextInput] = glfwCreateStandardCursor(GLFW_IBEAM_CURSOR);
    state_->cursors[ImGuiMouseCursor_ResizeNS] = glfwCreateStandardCursor(GLFW_VRESIZE_CURSOR);
    state_->cursors[ImGuiMouseCursor_ResizeEW] = glfwCreateStandardCursor(GLFW_HRESIZE_CURSOR);
    state_->cursors[ImGuiMouseCursor_Hand] = glfwCreateStandardCursor(GLFW_HAND_CURSOR);

    ImGui::CreateContext();
    ImGuiIO& io = ImGui::GetIO();
    io.IniFilename = nullptr;
    expect_key_arrays(io);
    for (const NamedKey& key : named_keys) {
        if (key.imgui >= 0) {
            io.KeyMap[key.imgui] = key.glfw;
        }
    }
    for (const auto& [imgui, glfw] : {std::pair{ImGuiKey_Space, ' '},
                                      {ImGuiKey_A, 'A'},
                                      {ImGuiKey_C, 'C'},
                                      {ImGuiKey_V, 'V'},
                                      {ImGuiKey_X, 'X'},
                                      {ImGuiKey_Y, 'Y'},
                                      {ImGuiKey_Z, 'Z'}}) {
        io.KeyMap[imgui] = static_cast<unsigned char>(glfw);
    }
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

void Window::show(int width, int height, WindowEvents events) {
    if (GLFWmonitor* const monitor = glfwGetPrimaryMonitor()) {
        int room_x = width;
        int room_y = height;
        glfwGetMonitorWorkarea(monitor, nullptr, nullptr, &room_x, &room_y);
        width = std::min(width, room_x);
        height = std::min(height, room_y);
    }
    state_->events = std::move(events);
    state_->listen();
    glfwSetWindowSizeLimits(state_->window, 800, 500, GLFW_DONT_CARE, GLFW_DONT_CARE);
    glfwSetWindowSize(state_->window, width, height);
    glfwShowWindow(state_->window);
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
    ImGui_ImplOpenGL3_DestroyDeviceObjects();
    ImGui_ImplOpenGL3_CreateDeviceObjects();
    state_->needs_drawing = true;
}

void Window::wait(std::chrono::duration<double> time) {
    time.count() > 0 ? glfwWaitEventsTimeout(time.count()) : glfwPollEvents();
}

bool Window::has_input() const {
    return state_->needs_drawing || state_->key_to_lift != 0 || !state_->queue.empty();
}

bool Window::is_behind() const {
    return std::ranges::any_of(state_->queue,
                               [](const Event& event) { return event.kind != Event::Kind::move; });
}

void Window::wake() {
    glfwPostEmptyEvent();
}

std::vector<Stroke> Window::begin_frame() {
    int width = 0;
    int height = 0;
    glfwGetFramebufferSize(state_->window, &width, &height);
    ImGui::GetIO().DisplaySize = {static_cast<float>(width), static_cast<float>(height)};
    state_->needs_drawing = false;
    state_->feed_imgui();
    ImGui_ImplOpenGL3_NewFrame();
    ImGui::NewFrame();
    return std::exchange(state_->strokes, {});
}

void Window::end_frame() {
    ImGui::Render();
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
