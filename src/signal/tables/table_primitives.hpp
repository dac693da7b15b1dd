// What instruments/library/tables.rondo is built on.
#pragma once

#include "signal/tables/sound_files.hpp"
#include "signal/tables/tabulator.hpp"

namespace rondo {

/// Both must outlive the primitives.
std::vector<Primitive> table_primitives(Tabulator& tabulator, SoundFiles& files);

} // namespace rondo
