// The transfer function of the output or of the selected block, with its responses and roots.
#pragma once

#include "ui/dialogs/file_actions.hpp"

namespace rondo::ui {

void draw_analysis(const Theme& theme, ImRect area, Studio& studio, FileActions& files);

} // namespace rondo::ui
