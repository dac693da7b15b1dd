// What a key means in a shortcut, on any layout. GLFW tells only the sign without Shift, but a
// French keyboard has its digits and its full stop with Shift, and a German one its slash.
#pragma once

#include <string>

namespace rondo::ui {

/// The sign that the key types, then the other one on its cap, then the one in its place on a US
/// keyboard if its own is not ASCII. Empty for a letter. `key` and `scancode` are GLFW's.
std::string signs_of_key(int key, int scancode, bool has_shift);

} // namespace rondo::ui
