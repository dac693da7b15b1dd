// The libraries' hints are written for the command line, and name flags that the app does not have.
#pragma once

#include "language/diagnostic.hpp"

namespace rondo {

/// Says what to do in the app instead, or else that the flag is one of the command line.
std::string in_app_words(std::string text);
Diagnostic in_app_words(Diagnostic diagnostic);

} // namespace rondo
