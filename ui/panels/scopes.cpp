#include "ui/panels/scopes.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::ui {
namespace {

constexpr double lowest_hz = 30;
constexpr float quietest_db = -100;

double highest_hz(double rate) {
    return std::min(20000.0, rate / 2);
}

/// Lightness rises steadily with the level.
ImU32 heat(float decibels) {
    constexpr std::array stops{colour::well,  rgb(0x1D2450), rgb(0x1F6387),
                               rgb(0x3FB5A8), rgb(0xF2C26B), rgb(0xFFF6E0)};
    const float place =
        std::clamp((decibels - quietest_db) / 90, 0.0F, 0.999F) * (stops.size() - 1);
    const auto below = static_cast<std::size_t>(place);
    return ImGui::ColorConvertFloat4ToU32(
        ImLerp(ImGui::ColorConvertU32ToFloat4(stops.at(below)),
               ImGui::ColorConvertU32ToFloat4(stops.at(below + 1)), place - std::floor(place)));
}

std::string describe_pitch(double hz) {
    const double note = 69 + 12 * std::log2(hz / 440);
    return fmt::format("{:.1f} Hz · {} {:+d} cents", hz,
                       note_name(static_cast<int>(std::lround(note))),
                       std::lround(100 * (note - std::round(note))));
}

} // namespace

void Scopes::draw(const Theme& theme, ImRect area, const Monitor& monitor, double rate,
                  const std::string& probed) {
    const Pane pane("scopes", area);
    area.Expand(ImVec2(0, 0) - theme.px(8, 4));
    const float gap = theme.px(14);
    const float width = (area.GetWidth() - 2 * gap) / 3;
    fine_.measure(monitor.recent(fine_.size()), rate);
    extend_spectrogram(monitor, rate);
    draw_wave(theme, cut_left(area, width), monitor, rate, probed);
    cut_left(area, gap);
    draw_spectrum(theme, cut_left(area, width), rate);
    cut_left(area, gap);
    draw_spectrogram(theme, area, rate);
}

void Scopes::draw_wave(const Theme& theme, ImRect area, const Monitor& monitor, double rate,
                       const std::string& probed) {
    plot_heading(theme, area, "Oscilloscope",
                 probed.empty() ? "output · select a wire to probe it" : "probing " + probed,
                 probed.empty() ? colour::faint : colour::accent);
    ImGui::SetCursorScreenPos(area.Min);
    ImGui::InvisibleButton("wave", ImMax(area.GetSize(), {1, 1}));
    tooltip("Scroll to show more or less time");
    milliseconds_ *= ImGui::IsItemHovered() ? std::pow(0.8, ImGui::GetIO().MouseWheel) : 1;
    milliseconds_ =
        std::clamp(milliseconds_, 16000 / rate, 1000 * (Monitor::history_frames / 2.0) / rate);

    const auto length = static_cast<std::size_t>(milliseconds_ * rate / 1000) + 1;
    const std::vector<float> samples =
        monitor.recent(length + std::min<std::size_t>(static_cast<std::size_t>(rate / 16),
                                                      Monitor::history_frames / 4));
    const double start = trigger_point(samples, length);
    const auto shown = std::span(samples).subspan(static_cast<std::size_t>(start), length + 1);
    const auto [low, high] = std::ranges::minmax(shown);
    // The axis grows at once and shrinks late, so that a dying note is seen to die.
    const double peak = std::max({-low, high, 0.02F});
    reach_ = peak * 1.05 > reach_ || peak < reach_ / 8 ? std::exp2(std::ceil(std::log2(peak * 1.1)))
                                                       : reach_;

    const Plot plot(theme, area, {0, milliseconds_, "ms"}, {-reach_, reach_});
    const std::size_t step = std::max<std::size_t>(
        1, length / static_cast<std::size_t>(std::max(plot.frame().GetWidth(), 1.0F)));
    std::vector<ImVec2> points;
    for (std::size_t n = 0; n < shown.size(); n += step) {
        const double time = 1000 * (static_cast<double>(n) - (start - std::floor(start))) / rate;
        const auto [least, most] =
            std::ranges::minmax_element(shown.subspan(n, std::min(step, shown.size() - n)));
        points.push_back(plot.at(time, *std::min(least, most)));
        if (step > 3) {
            points.push_back(plot.at(time, *std::max(least, most)));
        }
    }
    plot.curve(points, probed.empty() ? colour::signal : colour::accent);
}

void Scopes::draw_spectrum(const Theme& theme, ImRect area, double rate) const {
    const Spectrum::Peak peak = fine_.peak();
    plot_heading(theme, area, "Spectrum", peak.db > -80 ? "peak " + describe_pitch(peak.hz) : "");
    const Plot plot(theme, area, {lowest_hz, highest_hz(rate), "Hz", true}, {quietest_db, 0, "dB"});
    const ImRect& frame = plot.frame();
    const std::vector<float> bands = fine_.bands(
        lowest_hz, highest_hz(rate), static_cast<std::size_t>(std::max(frame.GetWidth(), 1.0F)));
    std::vector<ImVec2> points;
    for (const float level : bands) {
        const ImVec2 top{frame.Min.x + static_cast<float>(points.size()),
                         plot.at(lowest_hz, level).y};
        points.push_back(top);
        if (top.y < frame.Max.y) {
            ImGui::GetWindowDrawList()->AddRectFilled(top, {top.x + 1, frame.Max.y},
                                                      faded(colour::signal, 0.16F));
        }
    }
    plot.curve(points, colour::signal, 1.2F);
    if (const std::optional<double> hz = plot.pointed_at()) {
        const std::size_t band = std::min(
            static_cast<std::size_t>(ImGui::GetMousePos().x - frame.Min.x), bands.size() - 1);
        draw_text(theme.font(Face::regular, 13),
                  {frame.Max.x - theme.px(5), frame.Min.y + theme.px(2)}, colour::text,
                  fmt::format("{:.0f} Hz, {:.0f} dB", *hz, bands[band]), {1, 0});
    }
}

/// The picture is a ring of columns, which is drawn from its oldest one.
void Scopes::extend_spectrogram(const Monitor& monitor, double rate) {
    const auto hop = static_cast<std::uint64_t>(seconds_shown * rate / columns);
    const std::uint64_t due = monitor.frames_heard() / hop;
    if (due == columns_made_ && due > 0) {
        return;
    }
    for (std::uint64_t column = due - std::min<std::uint64_t>(due - columns_made_, columns);
         column < due; ++column) {
        const std::uint64_t ago = monitor.frames_heard() - (column + 1) * hop;
        std::vector<float> bands(rows, Spectrum::floor_db);
        if (ago + quick_.size() <= Monitor::history_frames) {
            quick_.measure(monitor.recent(quick_.size(), ago), rate);
            bands = quick_.bands(lowest_hz, highest_hz(rate), rows);
        }
        for (std::size_t row = 0; row < rows; ++row) {
            pixels_[(rows - 1 - row) * columns + column % columns] = heat(bands[row]);
        }
    }
    columns_made_ = due;
    picture_.set(pixels_, columns);
}

void Scopes::draw_spectrogram(const Theme& theme, ImRect area, double rate) const {
    plot_heading(theme, area, "Spectrogram");
    const Plot plot(theme, area, {-seconds_shown, 0, "s"},
                    {lowest_hz, highest_hz(rate), "Hz", true}, false);
    const float oldest = static_cast<float>(columns_made_ % columns) / columns;
    const float half_column = 0.5F / columns;
    ImGui::GetWindowDrawList()->AddImageRounded(
        reinterpret_cast<ImTextureID>(picture_.texture()), plot.frame().Min, plot.frame().Max,
        {oldest + half_column, 0}, {oldest + 1 - half_column, 1}, IM_COL32_WHITE, theme.px(4));
}

} // namespace rondo::ui
