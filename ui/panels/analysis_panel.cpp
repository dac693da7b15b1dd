#include "ui/panels/analysis_panel.hpp"

#include "ui/widgets/plot.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

using analysis::ResponsePoint;
using analysis::Stability;
using analysis::Transfer;

/// With as many terms as fit.
void draw_fraction(const Theme& theme, const Transfer& transfer) {
    ImFont* const font = theme.font(Face::regular, 15);
    const ImVec2 corner = ImGui::GetCursorScreenPos();
    const float indent = width_of(font, "H(z) = ");
    const float room = ImGui::GetContentRegionAvail().x - indent;
    const auto fitted = [&](const std::vector<analysis::Term>& terms) {
        std::string text;
        for (std::size_t most = 8; most >= 2 && (text.empty() || width_of(font, text) > room);
             --most) {
            text = analysis::polynomial_text(terms, {most, 4, true});
        }
        return shortened(font, text, room);
    };
    const std::string top = fitted(transfer.b);
    const std::string bottom = fitted(transfer.a);
    const bool is_whole = bottom == "1";
    const float width = std::max(width_of(font, top), width_of(font, bottom));
    const ImVec2 middle = corner + ImVec2(indent + width / 2, theme.px(20));
    draw_text(font, {corner.x, middle.y}, colour::muted, "H(z) =", {0, 0.5F});
    draw_text(font, middle - theme.px(0, is_whole ? 0 : 10), colour::text, top, {0.5F, 0.5F});
    if (!is_whole) {
        ImGui::GetWindowDrawList()->AddRectFilled(
            middle - ImVec2(width / 2, 0), middle + ImVec2(width / 2, theme.px(1)), colour::muted);
        draw_text(font, middle + theme.px(0, 11), colour::text, bottom, {0.5F, 0.5F});
    }
    ImGui::Dummy({indent + width, theme.px(40)});
    if (ImGui::IsItemHovered()) {
        tooltip(fmt::format("Above: {}\nBelow: {}",
                            analysis::polynomial_text(transfer.b, {24, 9, true}),
                            analysis::polynomial_text(transfer.a, {24, 9, true})));
    }
}

void draw_facts(const Transfer& transfer) {
    constexpr std::size_t most_resonances = 24;
    wrapped_label(analysis::stability_text(transfer),
                  transfer.stability == Stability::stable     ? colour::green
                  : transfer.stability == Stability::unstable ? colour::error
                                                              : colour::accent);
    for (const analysis::Resonance& resonance :
         std::span(transfer.resonances)
             .first(std::min(transfer.resonances.size(), most_resonances))) {
        const std::string tuning =
            transfer.note_hz ? fmt::format(" · {}× note {:+.2f} cents", resonance.harmonic,
                                           std::round(100 * resonance.harmonic_cents) / 100 + 0.0)
                             : "";
        label(fmt::format("{:.1f} Hz · T60 {}{}", resonance.hz, analysis::decay_text(resonance),
                          tuning));
        tooltip("A resonance: its frequency, the time in which it falls by 60 dB, and its tuning");
    }
    wrapped_label(analysis::subject_text(transfer) + '.', colour::muted);
    for (const std::string& note : transfer.notes) {
        wrapped_label(note, colour::muted);
    }
}

void draw_summary(const Theme& theme, ImRect area, Studio& studio, FileActions& files) {
    const std::optional<Transfer>& transfer = studio.analysis.transfer;
    const std::string subject = studio.selected_name();
    plot_heading(theme, area, "Transfer function",
                 subject.empty() ? "output · or select a block" : "at " + subject,
                 subject.empty() ? colour::faint : colour::accent);
    const WithFont font(theme.font(Face::regular, Theme::small));
    if (transfer && !transfer->is_too_large) {
        ImGui::SetCursorScreenPos(cut_bottom(area, ImGui::GetFrameHeight()).Min);
        if (ImGui::Button("Open as a series")) {
            files.after_asking([&studio, text = analysis::series_program(*transfer)] {
                studio.workspace.derive("open as a series", text, "impulse response.rondo",
                                        patcher::ProgramKind::series, false);
            });
        }
        tooltip("Open H(z) in the series panel, where its terms are the impulse response");
        cut_bottom(area, theme.px(4));
    }
    const Pane pane("summary", area, theme.px(8, 4), colour::well, 0);
    ImGui::PushStyleVar(ImGuiStyleVar_ItemSpacing, theme.px(0, 3));
    if (transfer) {
        transfer->is_too_large ? wrapped_label(analysis::limit_text())
                               : draw_fraction(theme, *transfer);
        draw_facts(*transfer);
    } else {
        label("Computing…", colour::muted);
    }
    ImGui::PopStyleVar();
}

void draw_curve(const Theme& theme, ImRect area, std::span<const ResponsePoint> curve,
                const Axis& y, double (ResponsePoint::*value)() const) {
    const bool is_phase = value == &ResponsePoint::degrees;
    const Plot plot(theme, area, {analysis::lowest_plotted_hz, curve.back().hz, "Hz", true}, y);
    std::vector<ImVec2> points;
    double before = 0;
    for (const ResponsePoint& point : curve) {
        const double height = std::max((point.*value)(), y.from - 1);
        if (is_phase && std::fabs(height - std::exchange(before, height)) > 270) {
            points.emplace_back(0, NAN); // it has wrapped round
        }
        points.push_back(plot.at(point.hz, height));
    }
    plot.curve(points, is_phase ? colour::violet : colour::signal, 1.2F);
    if (const std::optional<double> hz = plot.pointed_at()) {
        const ResponsePoint& near = *std::min(
            std::ranges::lower_bound(curve, *hz, {}, &ResponsePoint::hz), curve.end() - 1);
        draw_text(theme.font(Face::regular, 13), plot.frame().GetTR() + theme.px(-5, 2),
                  colour::text,
                  fmt::format("{:.0f} Hz, {:.1f} {}", near.hz, (near.*value)(), y.unit), {1, 0});
    }
}

void draw_roots(const Theme& theme, ImRect area, const std::optional<Transfer>& transfer) {
    plot_heading(theme, area, "Poles × and zeros o");
    ImDrawList& drawing = *ImGui::GetWindowDrawList();
    ImFont* const font = theme.font(Face::regular, 13);
    const ImRect caption = cut_bottom(area, font_size(font) + theme.px(4));
    const ImVec2 centre = ImFloor(area.GetCenter());
    drawing.AddRectFilled(area.Min, area.Max, colour::well, theme.px(4));
    if (!transfer || transfer->is_too_large) {
        return draw_text(font, centre, colour::faint, transfer ? "Past the limit" : "",
                         {0.5F, 0.5F});
    }
    draw_text(font, {centre.x, caption.Max.y}, colour::faint,
              fmt::format("poles: {}, zeros: {}", transfer->poles.size(), transfer->zeros.size()),
              {0.5F, 1});
    const float unit = std::min(area.GetWidth(), area.GetHeight()) / 2 /
                       static_cast<float>(analysis::map_reach(*transfer));
    const float size = theme.px(transfer->poles.size() + transfer->zeros.size() > 60 ? 1.5F : 4);
    const auto place_of = [&](std::complex<double> root) {
        return centre + ImVec2(static_cast<float>(std::clamp(root.real(), -99.0, 99.0)),
                               static_cast<float>(std::clamp(-root.imag(), -99.0, 99.0))) *
                            unit;
    };
    drawing.PushClipRect(area.Min, area.Max, true);
    drawing.AddLine({area.Min.x, centre.y}, {area.Max.x, centre.y}, colour::grid);
    drawing.AddLine({centre.x, area.Min.y}, {centre.x, area.Max.y}, colour::grid);
    drawing.AddCircle(centre, unit, colour::faint, 96);
    for (const std::complex<double> zero : transfer->zeros) {
        drawing.AddCircle(place_of(zero), size, colour::blue, size > theme.px(2) ? 16 : 5,
                          theme.scale());
    }
    for (const std::complex<double> pole : transfer->poles) {
        for (const ImVec2 arm : {ImVec2(size, size), ImVec2(size, -size)}) {
            drawing.AddLine(place_of(pole) - arm, place_of(pole) + arm,
                            std::abs(pole) > 1 + 1e-12 ? colour::error : colour::accent,
                            theme.scale());
        }
    }
    drawing.PopClipRect();
}

} // namespace

void draw_analysis(const Theme& theme, ImRect area, Studio& studio, FileActions& files) {
    const Pane pane("analysis", area);
    const AnalysisSession& session = studio.analysis;
    const float gap = theme.px(14);
    area.Expand(ImVec2(0, 0) - theme.px(8, 4));
    if (const std::optional<Diagnostic>& refusal = session.refusal) {
        plot_heading(theme, area, "No transfer function");
        const Pane inner("refusal", area, theme.px(16, 14), colour::well);
        wrapped_label(refusal->place.line > 0
                          ? fmt::format("Line {}: {}.", refusal->place.line, refusal->message)
                          : refusal->message);
        wrapped_label("Only what is linear, and does not vary in time, has one. Select a block to "
                      "analyse the patch up to there, or try pluck or the effects.",
                      colour::muted);
        return;
    }
    draw_summary(theme, cut_left(area, 0.35F * area.GetWidth()), studio, files);
    draw_roots(theme,
               cut_right(area, std::min(area.GetHeight() - theme.px(36), 0.35F * area.GetWidth())),
               session.transfer);
    area.Expand(ImVec2(-gap, 0));
    plot_heading(theme, area, "Magnitude and phase", session.is_busy() ? "computing…" : "",
                 colour::faint);
    if (!session.curve.empty()) {
        const auto [lowest, highest] = analysis::decibel_range(session.curve);
        draw_curve(theme, cut_top(area, 0.6F * area.GetHeight()), session.curve,
                   {lowest, highest, "dB"}, &ResponsePoint::decibels);
        draw_curve(theme, area, session.curve, {-200, 200, "degrees"}, &ResponsePoint::degrees);
    }
}

} // namespace rondo::ui
