#include "ui/panels/series_plots.hpp"

#include "studio/analysis/series_curves.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::ui {
namespace {

constexpr int highest_order = 40;
constexpr int curve_points = 400;

/// With a margin, and never empty.
Axis axis_over(double low, double high, double margin, const char* unit = "") {
    const double spread =
        high - low > 1e-9 * std::fabs(high) ? high - low : std::max(std::fabs(high), 1.0);
    return {low - margin * spread, high + margin * spread, unit};
}

void draw_terms(const Theme& theme, ImRect area, std::span<const ShownTerm> terms, double first) {
    double least_decade = HUGE_VAL;
    double most_decade = -HUGE_VAL;
    for (const ShownTerm& term : terms) {
        least_decade = std::fmin(least_decade, term.decade);
        most_decade = std::fmax(most_decade, term.decade);
    }
    const bool shows_size =
        most_decade - least_decade > 3 || std::fmax(most_decade, -least_decade) > 100;
    const auto height_of = [&](const ShownTerm& term) {
        return shows_size ? term.decade : term.value;
    };
    double low = 0;
    double high = 0;
    for (const ShownTerm& term : terms) {
        low = std::fmin(low, height_of(term));
        high = std::fmax(high, height_of(term));
    }
    const bool has_negative =
        std::ranges::any_of(terms, [](const ShownTerm& term) { return term.value < 0; });
    plot_heading(theme, area, "Terms", has_negative ? "negative ones are violet" : "",
                 colour::violet);
    const Plot plot(
        theme, area,
        {first - 1, first + static_cast<double>(std::max<std::size_t>(terms.size(), 1)), "n"},
        axis_over(low, high, 0.12, shows_size ? "log10 of the size" : ""));
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    const std::size_t step = 1 + terms.size() / curve_points / 2 * 2; // odd, to show both parities
    for (std::size_t n = 0; n < terms.size(); n += step) {
        const ImU32 ink = terms[n].value < 0 ? colour::violet : colour::signal;
        const double power = first + static_cast<double>(n);
        if (const ImVec2 tip = plot.at(power, height_of(terms[n])); std::isfinite(tip.y)) {
            drawing.AddLine(plot.at(power, 0), tip, faded(ink, 0.4F), theme.px(1));
            drawing.AddCircleFilled(tip, theme.px(terms.size() > 80 ? 1.5F : 3), ink);
        }
    }
}

} // namespace

void SeriesPlots::draw(const Theme& theme, ImRect area, SeriesSession& session, std::size_t count) {
    constexpr std::size_t fewest_terms = 24;
    const std::span terms(session.terms());
    draw_terms(theme, cut_left(area, 0.43F * area.GetWidth()),
               terms.first(std::min(terms.size(), std::max(count, fewest_terms))),
               -static_cast<double>(session.pole()));
    cut_left(area, theme.px(14));
    draw_sums(theme, area, session);
}

void SeriesPlots::draw_sums(const Theme& theme, ImRect area, SeriesSession& session) {
    const WithFont font(theme.font(Face::regular, Theme::small));
    const ImRect slider = cut_bottom(area, ImGui::GetFrameHeight());
    cut_bottom(area, theme.px(4));
    ImGui::SetCursorScreenPos(slider.Min + theme.px(28, 0));
    ImGui::SetNextItemWidth(slider.GetWidth() - theme.px(28));
    ImGui::PushStyleColor(ImGuiCol_SliderGrab, faded(colour::accent, 0.55F));
    ImGui::SliderInt("##order", &order_, 1, highest_order, "order %d",
                     ImGuiSliderFlags_AlwaysClamp);
    ImGui::PopStyleColor();
    tooltip("Both curves are made from the terms up to this power of x");
    const auto order = static_cast<std::size_t>(order_);
    session.want_ratio(order);

    const ShownRatio& ratio = session.ratio();
    const bool has_ratio = !ratio.denominator.empty();
    const std::string_view title = "Partial sum";
    draw_text(theme.font(Face::bold, Theme::small), area.Min, colour::signal, title);
    plot_heading(theme, area, "",
                 fmt::format("{}Padé approximant {}/{}",
                             has_ratio || ratio.text.empty() ? "" : "no ", (order + 1) / 2,
                             order / 2 + session.pole()),
                 colour::accent);
    ImGui::SetCursorScreenPos(area.Min);
    ImGui::InvisibleButton("sums", ImMax(area.GetSize(), {1, 1}));
    tooltip(ratio.text.substr(0, 600) + "\nScroll to zoom.");
    zoom_ = std::clamp(
        zoom_ * (ImGui::IsItemHovered() ? std::pow(0.8, ImGui::GetIO().MouseWheel) : 1), 1e-3, 1e3);

    const auto up_to = [&](std::size_t power) {
        return coefficients_of(session.terms(), session.form(), power, session.pole());
    };
    const std::vector<double> coefficients = up_to(order);
    const double reach = zoom_ * std::min(2 * reach_of(up_to(20)), 6.0);
    const auto x_of = [&](int n) { return reach * (2.0 * n / curve_points - 1); };
    const auto sum_at = [&](double x) {
        return polynomial_at(coefficients, x) / std::pow(x, session.pole());
    };
    const auto ratio_at = [&](double x) {
        return polynomial_at(ratio.numerator, x) / polynomial_at(ratio.denominator, x);
    };

    // The middle of the values sets the scale, so that a pole does not flatten the rest.
    std::vector<double> values;
    for (int n = 0; n <= curve_points; ++n) {
        const double value = has_ratio ? ratio_at(x_of(n)) : sum_at(x_of(n));
        values.push_back(std::fabs(value) < 1e100 ? value : 0);
    }
    std::ranges::sort(values);
    const Plot plot(theme, area, {-reach, reach, "x"},
                    axis_over(values[curve_points / 6], values[curve_points * 5 / 6], 0.8));
    std::vector<ImVec2> sums;
    std::vector<ImVec2> ratios;
    for (int n = 0; n <= curve_points && !coefficients.empty(); ++n) {
        const double x = x_of(n);
        if (polynomial_at(ratio.denominator, x) * polynomial_at(ratio.denominator, x_of(n - 1)) <
            0) {
            ratios.emplace_back(0, NAN); // no line across a pole
        }
        sums.push_back(plot.at(x, sum_at(x)));
        ratios.push_back(plot.at(x, ratio_at(x)));
    }
    plot.curve(sums, colour::signal, 3);
    plot.curve(ratios, colour::accent);
}

} // namespace rondo::ui
