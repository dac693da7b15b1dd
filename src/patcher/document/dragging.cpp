#include "patcher/document/dragging.hpp"

#include "patcher/document/text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace rondo::patcher {
namespace {

bool is_logarithmic(const Literal& literal) {
    return literal.lowest > 0 && literal.highest > 20 * literal.lowest;
}

/// A wide range from 0 gives more room to its low end.
double power_of(const Literal& literal) {
    return literal.lowest == 0 && literal.highest >= 10 && !literal.is_whole ? 3 : 1;
}

} // namespace

double share_of(const Literal& literal, double value) {
    if (!(literal.lowest < literal.highest)) {
        return 0;
    }
    value = std::clamp(value, literal.lowest, literal.highest);
    if (is_logarithmic(literal)) {
        return std::log(value / literal.lowest) / std::log(literal.highest / literal.lowest);
    }
    return std::pow((value - literal.lowest) / (literal.highest - literal.lowest),
                    1 / power_of(literal));
}

double value_at(const Literal& literal, double share, int digits) {
    if (!(literal.lowest < literal.highest)) {
        return literal.value;
    }
    share = std::clamp(share, 0.0, 1.0);
    const double width = literal.highest - literal.lowest;
    double value = is_logarithmic(literal)
                       ? literal.lowest * std::pow(literal.highest / literal.lowest, share)
                       : literal.lowest + width * std::pow(share, power_of(literal));
    if (!is_logarithmic(literal) && power_of(literal) == 1) {
        const double step = std::pow(10, std::ceil(std::log10(width)) - digits);
        value = step * std::round(value / step);
    }
    const std::string text =
        fmt::format("{:.{}g}", literal.is_whole ? std::round(value) : value, digits);
    std::from_chars(text.data(), text.data() + text.size(), value);
    return std::clamp(value + 0.0, literal.lowest, literal.highest);
}

std::string text_at(const Literal& literal, double value) {
    return literal.words.empty()
               ? number_text(value)
               : literal.words[static_cast<std::size_t>(std::clamp(value, 0.0, literal.highest))];
}

} // namespace rondo::patcher
