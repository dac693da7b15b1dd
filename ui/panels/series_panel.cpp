#include "ui/panels/series_panel.hpp"

#include <fmt/core.h>

namespace rondo::ui {
namespace {

constexpr std::size_t most_columns = 63; // ImGui's tables have 64
constexpr std::size_t terms_ahead = 32;

void copy_button(const char* name, const char* help, Studio& studio, series::Format format,
                 bool as_floats) {
    if (ImGui::Button(name)) {
        studio.series.write(format, as_floats, [&studio](const std::string& text) {
            ImGui::SetClipboardText(text.c_str());
            studio.notices.tell(fmt::format("Copied {} terms", studio.series.terms().size()));
        });
    }
    tooltip(help);
    ImGui::SameLine();
}

void draw_listen_buttons(const Theme& theme, Studio& studio, FileActions& files) {
    constexpr std::array<std::pair<const char*, const char*>, 3> ways{
        {{"Harmonics", "Make an instrument in which term k is the strength of harmonic k"},
         {"Filter", "Make a filter whose impulse response is the terms"},
         {"Waveshaper", "Make an instrument that puts a sine through the polynomial"}}};
    ImGui::SameLine(0, theme.px(16));
    label("Listen as", colour::muted);
    for (std::size_t n = 0; n < ways.size(); ++n) {
        ImGui::SameLine(0, theme.px(n == 0 ? 8 : 2));
        if (ImGui::Button(ways.at(n).first)) {
            // The patch holds all of the series' text, so nothing is lost by leaving it.
            const auto listen = [&studio, n] { studio.listen(static_cast<Sonification>(n)); };
            if (studio.workspace.path().empty()) {
                studio.attempt(listen);
            } else {
                files.after_asking(listen);
            }
        }
        tooltip(ways.at(n).second);
    }
}

/// A number too long for its place keeps both its ends.
void draw_number(const std::string& number, std::size_t room, ImU32 ink, Studio& studio) {
    constexpr std::size_t most_in_tooltip = 1200;
    const bool is_long = number.size() > room;
    const std::size_t half = (room - 1) / 2;
    label(is_long ? number.substr(0, half) + "…" + number.substr(number.size() - half) : number,
          number == "0" ? colour::faint : ink);
    if (is_long && ImGui::IsItemHovered()) {
        tooltip(fmt::format("{} characters. Click to copy them.\n{}", number.size(),
                            number.size() <= most_in_tooltip ? number : ""));
    }
    if (ImGui::IsItemClicked()) {
        ImGui::SetClipboardText(number.c_str());
        studio.notices.tell("Copied the term");
    }
}

std::string power_of_y(std::size_t power) {
    return power == 0 ? "1" : power == 1 ? "y" : fmt::format("y^{}", power);
}

} // namespace

void SeriesPanel::draw_toolbar(const Theme& theme, const ImRect& area, Studio& studio,
                               FileActions& files) {
    SeriesSession& session = studio.series;
    const WithFont font(theme.font(Face::regular, Theme::small));
    const auto choice = [&](const char* name, const char* help, bool is_on, float space) {
        const bool is_clicked = toggle_button(name, is_on);
        tooltip(help);
        ImGui::SameLine(0, theme.px(space));
        return is_clicked;
    };
    ImGui::SetCursorScreenPos(area.Min);
    const bool is_horner = studio.workspace.series_form() == series::Form::horner;
    if (choice("Horner", "Element n is the coefficient of x^n", is_horner, 2)) {
        studio.workspace.set_series_form(series::Form::horner);
    }
    if (choice("Maclaurin", "Element n is the n-th derivative at 0", !is_horner, 14)) {
        studio.workspace.set_series_form(series::Form::maclaurin);
    }
    shows_decimals_ =
        !choice("Fractions", "Show the terms exactly", !shows_decimals_, 2) && shows_decimals_;
    shows_decimals_ =
        choice("Decimals", "Show the nearest floats", shows_decimals_, 14) || shows_decimals_;
    ImGui::BeginDisabled(session.is_stale() || session.terms().empty());
    copy_button("Copy text", "Copy the terms in hand as plain text", studio, series::Format::text,
                shows_decimals_);
    copy_button("Copy LaTeX", "Copy the terms in hand as LaTeX", studio, series::Format::latex,
                shows_decimals_);
    draw_listen_buttons(theme, studio, files);
    ImGui::EndDisabled();

    const std::string count =
        session.is_stale() ? "" : fmt::format("{} terms", session.terms().size());
    const float button_width = session.is_busy() || session.is_cancelled() ? theme.px(70) : 0;
    draw_text(ImGui::GetFont(),
              {area.Max.x - button_width - theme.px(8), area.Min.y + ImGui::GetFrameHeight() / 2},
              colour::muted, count, {1, 0.5F});
    ImGui::SetCursorScreenPos({area.Max.x - button_width, area.Min.y});
    if (button_width > 0 &&
        ImGui::Button(session.is_busy() ? "Stop" : "Go on", {button_width, 0})) {
        session.is_busy() ? session.cancel() : session.resume();
    }
}

void SeriesPanel::draw_terms(const Theme& theme, const ImRect& area, Studio& studio,
                             std::size_t columns) {
    const std::vector<ShownTerm>& terms = studio.series.terms();
    ImGui::PushID(
        static_cast<int>(studio.workspace.openings())); // each document has its own scroll
    const WithFont font(theme.font(Face::mono));
    const auto room =
        columns > 1
            ? 24
            : static_cast<std::size_t>(std::max(
                  (area.GetWidth() - theme.px(90)) / width_of(ImGui::GetFont(), "0"), 8.0F));
    ImGui::GetWindowDrawList()->AddRectFilled(area.Min, area.Max, colour::well, theme.px(4));
    ImGui::SetCursorScreenPos(area.Min);
    if (ImGui::BeginTable(fmt::format("terms {}", columns).c_str(), static_cast<int>(columns) + 1,
                          ImGuiTableFlags_ScrollX | ImGuiTableFlags_ScrollY |
                              ImGuiTableFlags_RowBg | ImGuiTableFlags_SizingFixedFit |
                              ImGuiTableFlags_PadOuterX,
                          area.GetSize())) {
        ImGui::TableSetupScrollFreeze(1, 1);
        ImGui::TableSetupColumn("n", ImGuiTableColumnFlags_WidthFixed, theme.px(40));
        ImGui::TableNextRow();
        ImGui::TableSetBgColor(ImGuiTableBgTarget_RowBg0, colour::raised);
        for (std::size_t column = 0; column <= columns; ++column) {
            ImGui::TableNextColumn();
            label(column == 0                                    ? "n"
                  : columns > 1                                  ? power_of_y(column - 1)
                  : studio.series.form() == series::Form::horner ? "coefficient of x^n"
                                                                 : "n-th derivative at 0",
                  colour::muted);
        }
        ImGuiListClipper clipper;
        clipper.Begin(static_cast<int>(terms.size()));
        while (clipper.Step()) {
            for (auto n = static_cast<std::size_t>(clipper.DisplayStart);
                 n < static_cast<std::size_t>(clipper.DisplayEnd); ++n) {
                const std::vector<std::string>& parts =
                    shows_decimals_ ? terms[n].decimal : terms[n].exact;
                ImGui::TableNextRow();
                ImGui::TableNextColumn();
                label(std::to_string(static_cast<std::ptrdiff_t>(n - studio.series.pole())),
                      colour::faint);
                for (const std::string& part :
                     std::span(parts).first(std::min(parts.size(), columns))) {
                    ImGui::TableNextColumn();
                    draw_number(part, room, studio.series.is_stale() ? colour::faint : colour::text,
                                studio);
                }
                last_seen_ = n;
            }
        }
        ImGui::EndTable();
    }
    ImGui::PopID();
    if (!studio.series.is_stale() && last_seen_ + terms_ahead / 2 > terms.size()) {
        studio.series.want(terms.size() + std::max(terms_ahead, terms.size() / 8));
    }
}

void SeriesPanel::draw(const Theme& theme, ImRect area, Studio& studio, FileActions& files) {
    const Pane pane("series", area);
    area.Expand(ImVec2(0, 0) - theme.px(2, 2));
    draw_toolbar(theme, cut_top(area, theme.px(32)), studio, files);
    std::size_t columns = 1;
    for (const ShownTerm& term : studio.series.terms()) {
        columns = std::clamp(term.exact.size(), columns, most_columns);
    }
    if (columns == most_columns) {
        draw_text(theme.font(Face::regular, Theme::small), cut_bottom(area, theme.px(20)).GetBL(),
                  colour::faint, "The table ends at y^62. A copy has every power.", {0, 1});
    }
    draw_terms(theme, columns > 1 ? area : cut_left(area, 0.34F * area.GetWidth()), studio,
               columns);
    if (columns == 1) {
        cut_left(area, theme.px(14));
        plots_.draw(theme, area, studio.series, last_seen_ + 1);
    }
}

} // namespace rondo::ui
