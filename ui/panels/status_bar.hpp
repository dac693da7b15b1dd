// What the keys do now, and how the sound is faring.
#pragma once

#include "ui/dialogs/dialogs.hpp"

namespace rondo::ui {

void draw_status_bar(const Theme& theme, ImRect area, const Studio& studio, Dialogs& dialogs,
                     bool is_typing);

} // namespace rondo::ui
