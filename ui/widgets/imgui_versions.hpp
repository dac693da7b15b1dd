// Dear ImGui, and all that differs between Debian 12's (1.86) and Debian 13's (1.90).
#pragma once

#define IMGUI_DEFINE_MATH_OPERATORS
#include <imgui.h>
#include <imgui_internal.h>

namespace rondo::ui {

#if IMGUI_VERSION_NUM >= 18700

constexpr ImGuiKey keypad_enter = ImGuiKey_KeypadEnter;

/// Left to find this out at the first key, it would drop the Shift of any click before that.
inline void expect_key_arrays(ImGuiIO& io) {
    io.BackendUsingLegacyKeyArrays = 1;
}

#else

constexpr ImGuiKey keypad_enter = ImGuiKey_KeyPadEnter;

inline void expect_key_arrays(ImGuiIO& /*io*/) {}

#endif

} // namespace rondo::ui
