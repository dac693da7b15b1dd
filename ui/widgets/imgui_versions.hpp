// Dear ImGui, and what differs between its versions from 1.86 to 1.92.
#pragma once

#define IMGUI_DEFINE_MATH_OPERATORS
#include <imgui.h>
#include <imgui_internal.h>

namespace rondo::ui {

#if IMGUI_VERSION_NUM >= 18700
constexpr ImGuiKey keypad_enter = ImGuiKey_KeypadEnter;
inline void set_key(ImGuiKey key, bool is_down) {
    ImGui::GetIO().ConfigInputTrickleEventQueue = false; // `Input` has a queue of its own
    ImGui::GetIO().AddKeyEvent(key, is_down);
}
#else
constexpr ImGuiKey keypad_enter = ImGuiKey_KeyPadEnter;
/// Each key is its own index, so that `IsKeyPressed` takes a key, as it does in later versions.
inline void set_key(ImGuiKey key, bool is_down) {
    ImGui::GetIO().KeyMap[key] = key;
    ImGui::GetIO().KeysDown[key] = is_down;
}
#endif

inline void set_modifiers(bool ctrl, bool shift, bool alt) {
#if IMGUI_VERSION_NUM >= 18900
    set_key(ImGuiMod_Ctrl, ctrl), set_key(ImGuiMod_Shift, shift), set_key(ImGuiMod_Alt, alt);
#elif IMGUI_VERSION_NUM >= 18700
    set_key(ImGuiKey_ModCtrl, ctrl), set_key(ImGuiKey_ModShift, shift);
    set_key(ImGuiKey_ModAlt, alt);
#else
    ImGui::GetIO().KeyCtrl = ctrl, ImGui::GetIO().KeyShift = shift, ImGui::GetIO().KeyAlt = alt;
#endif
}

inline void begin_padded_child(const char* name, ImVec2 size, ImGuiWindowFlags flags) {
#if IMGUI_VERSION_NUM >= 19000
    ImGui::BeginChild(name, size, ImGuiChildFlags_AlwaysUseWindowPadding, flags);
#else
    ImGui::BeginChild(name, size, false, flags | ImGuiWindowFlags_AlwaysUseWindowPadding);
#endif
}

/// The size in pixels that the font was loaded at.
inline float font_size(const ImFont* font) {
#if IMGUI_VERSION_NUM >= 19200
    return font->LegacySize;
#else
    return font->FontSize;
#endif
}

inline void push_font(ImFont* font) {
#if IMGUI_VERSION_NUM >= 19200
    ImGui::PushFont(font, font_size(font));
#else
    ImGui::PushFont(font);
#endif
}

} // namespace rondo::ui
