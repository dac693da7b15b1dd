#include "ui/key_signs.hpp"

#include <GLFW/glfw3.h>
#include <X11/XKBlib.h>

#include <cctype>
#include <string_view>

// GLFW's header for this needs those of XRandR, which its package does not bring. Debian's
// libglfw3-wayland lacks the function.
extern "C" [[gnu::weak]] Display* glfwGetX11Display(); // NOLINT(readability-identifier-naming)

namespace rondo::ui {

std::string signs_of_key(int key, int scancode, bool has_shift) {
    constexpr std::string_view keypad = "0123456789./*-+";
    if (key >= GLFW_KEY_KP_0 && key <= GLFW_KEY_KP_ADD) {
        return {keypad[static_cast<std::size_t>(key - GLFW_KEY_KP_0)]};
    }
    if (glfwGetX11Display == nullptr) {
        return {};
    }
    Display* const display = glfwGetX11Display();
    XkbStateRec state{};
    XkbGetState(display, XkbUseCoreKbd, &state);
    const auto sign_at = [&](bool is_shifted) {
        const KeySym symbol = XkbKeycodeToKeysym(display, static_cast<KeyCode>(scancode),
                                                 state.group, is_shifted ? 1 : 0);
        return symbol > ' ' && symbol <= '~' ? static_cast<int>(symbol) : 0; // there they are ASCII
    };
    const int plain = sign_at(false);
    std::string signs;
    for (const int sign : {sign_at(has_shift), sign_at(!has_shift), plain == 0 ? key : 0}) {
        if (sign > ' ' && sign <= '~' && std::isalpha(sign) == 0 && std::isalpha(plain) == 0) {
            signs += static_cast<char>(sign);
        }
    }
    return signs;
}

} // namespace rondo::ui
