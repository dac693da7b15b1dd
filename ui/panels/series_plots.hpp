// A plot of a series' terms, and one of its partial sum against a Padé approximant.
#pragma once

#include "studio/analysis/series_session.hpp"
#include "ui/widgets/plot.hpp"

namespace rondo::ui {

class SeriesPlots {
public:
    /// Plots at least the first `count` terms.
    void draw(const Theme& theme, ImRect area, SeriesSession& session, std::size_t count);

private:
    void draw_sums(const Theme& theme, ImRect area, SeriesSession& session);

    int order_ = 8;
    double zoom_ = 1;
};

} // namespace rondo::ui
