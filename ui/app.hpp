// The desktop app.
#pragma once

#include <functional>
#include <optional>
#include <string>

namespace rondo::ui {

struct AppOptions {
    std::string patch{};               // a file or a shipped program; empty for the usual start
    std::optional<std::string> text{}; // instead of a patch
    std::string midi_file{};
    std::optional<double> scale{};
    /// Once this is true the app ends at once, and unsaved work is left to be recovered.
    std::function<bool()> is_interrupted = [] { return false; };
};

/// Returns when the window is closed. Throws if there is no display, or the patch cannot be read.
void run_app(const AppOptions& options);

} // namespace rondo::ui
