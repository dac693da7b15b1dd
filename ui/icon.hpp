#pragma once

#include "language/shipped.hpp"

struct GLFWwindow;

namespace rondo {

/// assets/icon/*.png: one picture in several sizes.
std::span<const ShippedFile> shipped_icons();

namespace ui {

/// On Wayland this does nothing, and the desktop entry gives the icon.
void set_icon(GLFWwindow* window);

} // namespace ui
} // namespace rondo
