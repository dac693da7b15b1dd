#include "ui/main_window.hpp"

#include "studio/app_wording.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

// The least room, before scaling, in which every control is in view.
constexpr float least_width = 800;
constexpr float least_height = 480;

/// In steps, so that a window being resized seldom needs new fonts.
float largest_scale_in(std::pair<int, int> pixels) {
    const float scale = std::min(static_cast<float>(pixels.first) / least_width,
                                 static_cast<float>(pixels.second) / least_height);
    return std::clamp(std::floor(8 * scale) / 8, 0.5F, 4.0F);
}

void open_first(Studio& studio, const AppOptions& options) {
    const bool is_file =
        std::filesystem::exists(options.patch) && !std::filesystem::is_directory(options.patch);
    const bool is_music = is_file && is_midi_file(options.patch);
    const std::string patch = is_music ? "" : options.patch;
    const std::vector<CatalogEntry> entries = catalog();
    const auto shipped =
        std::ranges::find(entries, patch.empty() ? "flute" : patch, &CatalogEntry::name);
    for (const std::string& music : {is_music ? options.patch : "", options.midi_file}) {
        if (!music.empty()) {
            studio.music.open_midi_file(music);
        }
    }
    Workspace& workspace = studio.workspace;
    if (options.text) {
        workspace.open_text(*options.text, untitled, kind_of({"", *options.text}));
    } else if ((is_file && !is_music) || shipped == entries.end()) {
        studio.open_file(patch);
    } else if (!patch.empty() || !workspace.recover(std::nullopt)) {
        studio.open_shipped(*shipped);
    }
    if (workspace.has_work_to_recover()) {
        studio.notices.warn("Other unsaved work is left from an earlier run. File > Recover "
                            "unsaved work opens it.");
    }
}

} // namespace

MainWindow::MainWindow(const AppOptions& options)
    : usual_scale_(static_cast<float>(options.scale.value_or(window.display_scale()))) {
    try {
        open_first(studio, options);
    } catch (const std::runtime_error& error) {
        throw std::runtime_error(in_app_words(error.what()));
    }
    const Layout& layout = studio.settings.layout;
    const float scale = std::clamp(usual_scale_ * layout.zoom, 0.5F, 4.0F);
    window.resize(static_cast<int>(static_cast<float>(layout.width) * scale),
                  static_cast<int>(static_cast<float>(layout.height) * scale));
    window.show(shell.events());
}

MainWindow::~MainWindow() {
    if (shell.is_closed()) {
        studio.workspace.close();
    }
}

/// A larger scale makes the window grow if it must, and goes no further than the window can hold.
void MainWindow::follow_scale() {
    float& zoom = studio.settings.layout.zoom;
    const float asked = std::clamp(usual_scale_ * zoom, 0.5F, 4.0F);
    if (asked != scale_asked_) {
        const float fitting = std::min(asked, largest_scale_in(Window::room()));
        if (const auto [width, height] = window.size();
            largest_scale_in({width, height}) < fitting) {
            const float step = std::ceil(8 * fitting) / 8;
            window.resize(std::max(width, static_cast<int>(step * least_width)),
                          std::max(height, static_cast<int>(step * least_height)));
        }
        if (fitting < asked) {
            studio.notices.tell(
                fmt::format("This screen has room for a size of {:.0f}% at most.", 100 * fitting));
            usual_scale_ = std::min(usual_scale_, fitting);
            zoom = std::min(zoom, fitting / usual_scale_); // so that Smaller acts at once
        }
        scale_asked_ = std::clamp(usual_scale_ * zoom, 0.5F, 4.0F);
    }
    const float scale = std::min(scale_asked_, largest_scale_in(window.size()));
    if (!theme_ || theme_->scale() != scale) {
        theme_.emplace(scale);
        window.upload_fonts();
    }
}

bool MainWindow::update() {
    follow_scale();
    return shell.update();
}

void MainWindow::draw() {
    shell.draw(theme_.value(), window.begin_frame());
    ImGui::Render();
    window.set_title(fmt::format("{}{} - Rondo", studio.workspace.is_modified() ? "*" : "",
                                 studio.workspace.title()));
}

} // namespace rondo::ui
