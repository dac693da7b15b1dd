#include "ui/input.hpp"

#include "ui/key_signs.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <utility>

namespace rondo::ui {
namespace {

struct NamedKey {
    int glfw;
    Key key;
    std::optional<ImGuiKey> imgui{};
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
     {GLFW_KEY_F1, Key::f1},
     {GLFW_KEY_F2, Key::f2}}};

/// Besides the named keys, ImGui's text fields need the letters of their shortcuts.
void give_key(int glfw, bool is_down) {
    constexpr std::array letters{ImGuiKey_A, ImGuiKey_C, ImGuiKey_V,
                                 ImGuiKey_X, ImGuiKey_Y, ImGuiKey_Z};
    const auto* const named = std::ranges::find(named_keys, glfw, &NamedKey::glfw);
    if (named != named_keys.end() && named->imgui) {
        set_key(*named->imgui, is_down);
    } else if (const auto n = std::u32string_view(U"ACVXYZ").find(static_cast<char32_t>(glfw));
               n < letters.size()) {
        set_key(letters.at(n), is_down);
    }
}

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

Input& Input::of(GLFWwindow* window) {
    return *static_cast<Input*>(glfwGetWindowUserPointer(window));
}

void Input::listen(GLFWwindow* window, WindowEvents events) {
    events_ = std::move(events);
    glfwSetWindowUserPointer(window, this);
    glfwSetCursorPosCallback(window, [](GLFWwindow* w, double x, double y) {
        int width = 1;
        int pixels = 1;
        glfwGetWindowSize(w, &width, nullptr);
        glfwGetFramebufferSize(w, &pixels, nullptr);
        const double ratio = static_cast<double>(pixels) / std::max(width, 1);
        of(w).queue_.push_back(
            {.amount = {static_cast<float>(x * ratio), static_cast<float>(y * ratio)}});
    });
    glfwSetCursorEnterCallback(window, [](GLFWwindow* w, int is_inside) {
        if (is_inside == 0 && !ImGui::IsAnyMouseDown()) {
            of(w).queue_.push_back({.amount = {-FLT_MAX, -FLT_MAX}});
        }
    });
    glfwSetMouseButtonCallback(window, [](GLFWwindow* w, int button, int action, int modifiers) {
        if (button < ImGuiMouseButton_COUNT) {
            of(w).queue_.push_back({Event::Kind::button, button, action == GLFW_PRESS, modifiers});
        }
    });
    glfwSetScrollCallback(window, [](GLFWwindow* w, double x, double y) {
        of(w).queue_.push_back(
            {.kind = Event::Kind::wheel, .amount = {static_cast<float>(x), static_cast<float>(y)}});
    });
    glfwSetCharCallback(window, [](GLFWwindow* w, unsigned code) {
        of(w).queue_.push_back({Event::Kind::character, static_cast<int>(code)});
    });
    glfwSetKeyCallback(window, [](GLFWwindow* w, int key, int scancode, int action, int modifiers) {
        of(w).hear_key(key, scancode, action, modifiers);
    });
    glfwSetWindowFocusCallback(window, [](GLFWwindow* w, int is_focused) {
        of(w).queue_.push_back({Event::Kind::modifiers});
        if (is_focused == 0) {
            of(w).events_.on_focus_lost();
        }
    });
    glfwSetDropCallback(window, [](GLFWwindow* w, int count, const char** paths) {
        for (const char* path : std::span(paths, static_cast<std::size_t>(count))) {
            of(w).events_.on_drop(path);
        }
        of(w).needs_drawing_ = true;
    });
    glfwSetWindowCloseCallback(window, [](GLFWwindow* w) {
        of(w).events_.on_close();
        of(w).needs_drawing_ = true;
    });
    glfwSetWindowRefreshCallback(window, [](GLFWwindow* w) { of(w).needs_drawing_ = true; });
    glfwSetFramebufferSizeCallback(window,
                                   [](GLFWwindow* w, int, int) { of(w).needs_drawing_ = true; });
}

void Input::hear_key(int key, int scancode, int action, int modifiers) {
    const bool is_down = action != GLFW_RELEASE;
    const bool is_printable = key >= GLFW_KEY_SPACE && key <= GLFW_KEY_GRAVE_ACCENT;
    needs_drawing_ = true;
    if (const int modifier = modifier_of(key); modifier != 0) {
        queue_.push_back({Event::Kind::modifiers, 0, false,
                          is_down ? modifiers | modifier : modifiers & ~modifier});
        return;
    }
    if (is_printable && action != GLFW_REPEAT) {
        // Whether it plays or types may depend on what is ahead of it.
        const bool must_wait = std::ranges::any_of(queue_, [](const Event& event) {
            return event.kind != Event::Kind::move && event.kind != Event::Kind::character;
        });
        const Event event{Event::Kind::place, key, is_down, modifiers};
        must_wait ? queue_.push_back(event) : play(event);
    }
    if (is_down && key != GLFW_KEY_UNKNOWN &&
        (!is_printable || (modifiers & GLFW_MOD_CONTROL) != 0)) {
        queue_.push_back({Event::Kind::key, is_printable ? key_by_cap(key) : key, true, modifiers});
        if ((modifiers & GLFW_MOD_CONTROL) != 0) {
            queue_.back().signs = signs_of_key(key, scancode, (modifiers & GLFW_MOD_SHIFT) != 0);
        }
    }
}

void Input::play(const Event& event) const {
    events_.on_key({static_cast<char>(event.code), event.is_down,
                    (event.modifiers & (GLFW_MOD_CONTROL | GLFW_MOD_ALT | GLFW_MOD_SUPER)) != 0});
}

/// ImGui sees each press or repeat as a key that is down for one frame.
void Input::press(const Event& event) {
    give_key(key_to_lift_ = event.code, true);
    Keystroke stroke{.ctrl = (event.modifiers & GLFW_MOD_CONTROL) != 0,
                     .shift = (event.modifiers & GLFW_MOD_SHIFT) != 0};
    if (const auto* named = std::ranges::find(named_keys, event.code, &NamedKey::glfw);
        named != named_keys.end()) {
        stroke.key = named->key;
        strokes_.push_back(stroke);
    } else if (!event.signs.empty()) {
        strokes_.push_back({.text = {event.signs.front()}, .ctrl = true, .signs = event.signs});
    } else if (event.code < GLFW_KEY_WORLD_1) {
        stroke.text = {static_cast<char>(std::tolower(event.code))};
        strokes_.push_back(stroke);
    }
}

std::vector<Keystroke> Input::feed_imgui() {
    needs_drawing_ = false;
    ImGuiIO& io = ImGui::GetIO();
    double now = glfwGetTime();
    const bool is_lifting = key_to_lift_ != 0;
    give_key(std::exchange(key_to_lift_, 0), false);
    const bool is_settling = frames_to_settle_ > 0;
    frames_to_settle_ -= is_settling ? 1 : 0;
    // A frame takes a run of moves or of characters, or else one press.
    for (std::optional<Event::Kind> run; !queue_.empty() && !is_lifting; queue_.pop_front()) {
        const Event& event = queue_.front();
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
            ImTextCharToUtf8(bytes.data(), static_cast<unsigned>(event.code));
            strokes_.push_back({.text = bytes.data()});
        } else {
            set_modifiers((event.modifiers & GLFW_MOD_CONTROL) != 0,
                          (event.modifiers & GLFW_MOD_SHIFT) != 0,
                          (event.modifiers & GLFW_MOD_ALT) != 0);
        }
        if (event.kind == Event::Kind::button || event.kind == Event::Kind::key) {
            frames_to_settle_ = 5;
        }
        if (event.kind == Event::Kind::button) {
            io.MouseDown[event.code] = event.is_down;
        } else if (event.kind == Event::Kind::key) {
            press(event);
        }
    }
    now = std::max(queue_.empty() ? now : std::min(now, queue_.front().time), drawn_at_ + 1e-4);
    io.DeltaTime = static_cast<float>(now - std::exchange(drawn_at_, now));
    return std::exchange(strokes_, {});
}

bool Input::has_news() const {
    return needs_drawing_ || key_to_lift_ != 0 || !queue_.empty();
}

bool Input::is_behind() const {
    return std::ranges::any_of(queue_,
                               [](const Event& event) { return event.kind != Event::Kind::move; });
}

} // namespace rondo::ui
