#include "ui/app.hpp"

#include "ui/shell.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

using Clock = std::chrono::steady_clock;
using namespace std::chrono_literals;

constexpr auto frame_in_use = 16ms;
constexpr auto frame_in_motion = 33ms;
constexpr auto idle_poll = 100ms;
constexpr auto settling_time = 700ms; // after any input, for tooltips to appear

void open_first(Studio& studio, const AppOptions& options) {
    const std::vector<CatalogEntry> entries = catalog();
    const auto shipped = std::ranges::find(entries, options.patch.empty() ? "flute" : options.patch,
                                           &CatalogEntry::name);
    const bool is_file =
        std::filesystem::exists(options.patch) && !std::filesystem::is_directory(options.patch);
    Workspace& workspace = studio.workspace;
    if (options.text) {
        workspace.open_text(*options.text, untitled, kind_of({"", *options.text}));
    } else if (is_file || shipped == entries.end()) {
        if (!workspace.recover(std::filesystem::absolute(options.patch).lexically_normal())) {
            studio.open_file(options.patch);
        }
    } else if (!options.patch.empty() || !workspace.recover(std::nullopt)) {
        studio.open_shipped(*shipped);
    }
    if (!options.midi_file.empty()) {
        studio.music.open_midi_file(options.midi_file);
    }
}

} // namespace

void run_app(const AppOptions& options) {
    Window window;
    Studio studio(Window::wake);
    open_first(studio, options);
    Layout& layout = studio.settings.layout;
    Shell shell(studio);
    std::optional<Theme> theme;
    const float usual_scale = static_cast<float>(options.scale.value_or(window.display_scale()));
    const auto wanted_scale = [&] { return std::clamp(usual_scale * layout.zoom, 0.5F, 4.0F); };
    window.show(static_cast<int>(static_cast<float>(layout.width) * wanted_scale()),
                static_cast<int>(static_cast<float>(layout.height) * wanted_scale()),
                shell.events());

    Clock::time_point drawn_at;
    Clock::time_point stirred_at;
    while (!shell.is_closed() && !options.is_interrupted()) {
        if (!theme || theme->scale() != wanted_scale()) {
            theme.emplace(wanted_scale());
            window.upload_fonts();
        }
        const bool has_news = shell.update();
        stirred_at = has_news || window.has_input() ? Clock::now() : stirred_at;
        const bool is_lively = Clock::now() - stirred_at < settling_time || shell.is_in_motion();
        const auto due = drawn_at + (window.has_input() ? frame_in_use : frame_in_motion);
        if (window.is_behind() || (is_lively && Clock::now() >= due)) {
            drawn_at = Clock::now();
            shell.draw(*theme, window.begin_frame());
            window.end_frame();
            window.set_title(fmt::format("{}{} - Rondo", studio.workspace.is_modified() ? "*" : "",
                                         studio.workspace.title()));
            Window::wait(0s);
        } else {
            Window::wait(is_lively ? due - Clock::now() : idle_poll);
        }
    }
    shell.is_closed() ? studio.workspace.close() : studio.workspace.protect();
}

} // namespace rondo::ui
