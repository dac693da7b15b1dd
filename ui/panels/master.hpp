// The volume, the meters with their clip light, and the panic button.
#pragma once

#include "studio/studio.hpp"
#include "ui/widgets/dial.hpp"

namespace rondo::ui {

void draw_master(const Theme& theme, ImRect area, Studio& studio);

} // namespace rondo::ui
