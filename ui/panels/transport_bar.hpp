// The document's name, and the controls that play a score and record.
#pragma once

#include "ui/dialogs/file_actions.hpp"

namespace rondo::ui {

void draw_transport_bar(const Theme& theme, ImRect area, Studio& studio, FileActions& files);

} // namespace rondo::ui
