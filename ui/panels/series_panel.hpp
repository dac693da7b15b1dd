// The terms of a series, as many as are scrolled to, beside their plots.
#pragma once

#include "ui/dialogs/file_actions.hpp"
#include "ui/panels/series_plots.hpp"

namespace rondo::ui {

class SeriesPanel {
public:
    void draw(const Theme& theme, ImRect area, Studio& studio, FileActions& files);
    /// For another document.
    void reset_view() { plots_ = {}; }

private:
    void draw_toolbar(const Theme& theme, const ImRect& area, Studio& studio, FileActions& files);
    void draw_terms(const Theme& theme, const ImRect& area, Studio& studio, std::size_t columns);

    SeriesPlots plots_;
    bool shows_decimals_ = false;
    std::size_t last_seen_ = 0; // the last term in view
};

} // namespace rondo::ui
