// Scala's scale (.scl) and keyboard map (.kbm) files.
#pragma once

#include "language/source.hpp"
#include "midi/tuning.hpp"

#include <functional>

namespace rondo {

/// With no map, each key plays the next degree, and the scale starts on middle C at its usual
/// pitch. Throws ProgramError, with a caret under the fault.
Tuning parse_scala(const Source& scale, const std::optional<Source>& keyboard_map = {},
                   const std::function<void(const std::string&)>& warn = {});

} // namespace rondo
