#include "analysis/report.hpp"
#include "reading/utf8.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::analysis {
namespace {

constexpr const char* style =
    "text{font:12px sans-serif;fill:#555}.title{font-size:16px;font-weight:bold;fill:#111}"
    ".name{font-weight:bold;fill:#111}.grid{stroke:#e4e4e4;fill:none}.frame{stroke:#999;fill:none}"
    ".curve{stroke:#0b7f74;stroke-width:1.3;fill:none;stroke-linejoin:round}"
    ".pole{stroke:#c2410c;stroke-width:1.3}.zero{stroke:#1d4ed8;stroke-width:1.1;fill:none}";

/// XML takes no control characters and no broken UTF-8, so all but well-formed text is replaced.
std::string escaped(std::string_view text) {
    std::string safe;
    while (!text.empty()) {
        const auto [length, character] = first_sequence(text);
        const std::uint32_t code = character.value_or(0);
        if (code < ' ' || code == 0xFFFE || code == 0xFFFF) {
            safe += '?';
        } else if (code > '~' || code == '<' || code == '>' || code == '&') {
            safe += fmt::format("&#{};", code);
        } else {
            safe += text[0];
        }
        text.remove_prefix(length);
    }
    return safe;
}

std::string label(double x, double y, std::string_view text, const char* anchor = "start",
                  const char* kind = "") {
    return fmt::format("<text x='{:.1f}' y='{:.1f}' text-anchor='{}' class='{}'>{}</text>\n", x, y,
                       anchor, kind, escaped(text));
}

std::string path(const char* kind, const std::string& steps) {
    return fmt::format("<path class='{}' d='{}'/>\n", kind, steps);
}

struct Chart {
    static constexpr double left = 60;
    static constexpr double width = 560;

    const char* name;
    double top;
    double height;
    std::pair<double, double> range;
    double step;
    double (ResponsePoint::*value)() const;

    [[nodiscard]] std::string draw(std::span<const ResponsePoint> curve, double rate) const {
        const auto x_of = [&](double hz) {
            return left + width * std::log(hz / lowest_plotted_hz) /
                              std::log(rate / 2 / lowest_plotted_hz);
        };
        const auto y_of = [&](double y) {
            return top +
                   height * std::clamp((range.second - y) / (range.second - range.first), 0.0, 1.0);
        };
        std::string svg = label(left, top - 7, name, "start", "name");
        for (int n = 0; range.first + n * step <= range.second; ++n) {
            const double tick = range.first + n * step;
            svg += path("grid", fmt::format("M{} {:.1f}h{}", left, y_of(tick), width));
            svg += label(left - 6, y_of(tick) + 4, fmt::format("{:g}", tick), "end");
        }
        for (int decade = 10; decade < rate / 2; decade *= 10) {
            for (int hz = decade; hz < 10 * decade && hz < rate / 2; hz += decade) {
                svg += path("grid", fmt::format("M{:.1f} {}v{}", x_of(hz), top, height));
            }
            svg += label(x_of(decade), top + height + 15,
                         decade < 1000 ? fmt::format("{} Hz", decade)
                                       : fmt::format("{} kHz", decade / 1000),
                         "middle");
        }
        std::string steps;
        double before = HUGE_VAL;
        for (const ResponsePoint& point : curve) {
            const double y = (point.*value)();
            const bool has_wrapped =
                value == &ResponsePoint::degrees && std::fabs(y - std::exchange(before, y)) > 270;
            steps += fmt::format("{}{:.1f} {:.1f}", steps.empty() || has_wrapped ? 'M' : 'L',
                                 x_of(point.hz), y_of(y));
        }
        return svg +
               path("frame", fmt::format("M{} {}h{}v{}h{}z", left, top, width, height, -width)) +
               path("curve", steps);
    }
};

std::string pole_zero_map(const Transfer& transfer) {
    constexpr double x = 830;
    constexpr double y = 250;
    constexpr double half = 170;
    std::string svg = label(x - half, y - half - 7, "Poles (×) and zeros (○)", "start", "name") +
                      path("frame", fmt::format("M{} {}h{}v{}h{}z", x - half, y - half, 2 * half,
                                                2 * half, -2 * half));
    if (transfer.is_too_large) {
        return svg + label(x, y, fmt::format("Not computed: the order is past {}.", highest_order),
                           "middle");
    }
    const double reach = map_reach(transfer);
    const double unit = half / reach;
    const double size = transfer.poles.size() + transfer.zeros.size() > 100 ? 1.8 : 4.5;
    svg += path("grid",
                fmt::format("M{} {}h{}M{} {}v{}", x - half, y, 2 * half, x, y - half, 2 * half));
    svg += fmt::format("<circle class='frame' cx='{}' cy='{}' r='{:.1f}'/>\n", x, y, unit);
    svg += label(x + unit + 6, y + 15, "1") + label(x + 5, y - unit - 6, "i");
    std::size_t outside = 0;
    for (const auto* roots : {&transfer.zeros, &transfer.poles}) {
        for (const std::complex<double> root : *roots) {
            const double across = x + unit * root.real();
            const double down = y - unit * root.imag();
            if (std::max(std::fabs(root.real()), std::fabs(root.imag())) > reach) {
                ++outside;
            } else if (roots == &transfer.zeros) {
                svg += fmt::format("<circle class='zero' cx='{:.1f}' cy='{:.1f}' r='{}'/>\n",
                                   across, down, size);
            } else {
                svg += path("pole", fmt::format("M{0:.1f} {1:.1f}l{2} {2}m0 -{2}l-{2} {2}",
                                                across - size, down - size, 2 * size));
            }
        }
    }
    return svg +
           label(x, y + half + 15,
                 fmt::format("poles: {}, zeros: {}{}", transfer.poles.size(), transfer.zeros.size(),
                             outside > 0 ? fmt::format(", off the map: {}", outside) : ""),
                 "middle");
}

} // namespace

double map_reach(const Transfer& transfer) {
    double farthest = 1;
    for (const auto* roots : {&transfer.zeros, &transfer.poles}) {
        for (const std::complex<double> root : *roots) {
            farthest = std::abs(root) < 2.5 ? std::max(farthest, std::abs(root)) : farthest;
        }
    }
    return 1.17 * farthest;
}

std::string report_svg(const Transfer& transfer, std::span<const ResponsePoint> curve,
                       std::string_view title) {
    const std::pair<double, double> decibels = decibel_range(curve);
    return fmt::format(
               "<svg xmlns='http://www.w3.org/2000/svg' width='1020' height='450' viewBox='0 0 "
               "1020 450'>\n<style>{}</style>\n<rect width='1020' height='450' fill='white'/>\n",
               style) +
           label(Chart::left, 26, title, "start", "title") +
           label(Chart::left, 46, subject_text(transfer) + ". " + stability_text(transfer)) +
           Chart{"Magnitude (dB)",
                 80,
                 190,
                 decibels,
                 decibels.second - decibels.first > 60 ? 20.0 : 10.0,
                 &ResponsePoint::decibels}
               .draw(curve, transfer.rate) +
           Chart{"Phase (degrees)", 316, 104, {-180, 180}, 90, &ResponsePoint::degrees}.draw(
               curve, transfer.rate) +
           pole_zero_map(transfer) + "</svg>\n";
}

} // namespace rondo::analysis
