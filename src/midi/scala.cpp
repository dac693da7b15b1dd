#include "midi/scala.hpp"

#include "language/diagnostic.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr int middle_c = 60;
constexpr int highest_key = key_count - 1;
constexpr int most_degrees = 1000000;

/// The value that starts `word`, without a remark that touches it, as in `701.955cents`. A word
/// such as `701,9` or `7\12` stays whole, to be refused: its start is not what was meant.
std::string_view without_remark(std::string_view word) {
    constexpr std::string_view digits = "0123456789";
    const auto past_number = [&](std::size_t start) {
        start += word.substr(start).starts_with('+') ? 1U : 0U;
        double ignored = 0;
        const auto form = word.find('.') == std::string_view::npos
                              ? std::chars_format::fixed // 5/4E4
                              : std::chars_format::general;
        const char* const first = word.data() + start;
        return start +
               static_cast<std::size_t>(
                   std::from_chars(first, std::to_address(word.end()), ignored, form).ptr - first);
    };
    std::size_t end = word.starts_with('x') || word.starts_with('X') ? 1 : past_number(0);
    const std::size_t slash = word.find_first_not_of(" \t", end);
    if (slash != std::string_view::npos && word[slash] == '/') {
        end = past_number(std::min(word.find_first_not_of(" \t", slash + 1), word.size()));
    }
    const std::string_view rest = word.substr(end);
    const bool goes_on = rest.find_first_of(",./\\:^*") == 0 &&
                         (rest.find_first_of(digits) == 1 || rest.find('(') == 1);
    return end == 0 || goes_on ? word : word.substr(0, end);
}

/// Both kinds of file have one value a line. What follows the value is a remark.
class ScalaLines {
public:
    explicit ScalaLines(const Source& source) : source_(source), rest_(source.text) {}

    /// The next line that is no comment, even if it is blank.
    std::optional<std::string_view> line() {
        while (!rest_.empty()) {
            std::string_view text = rest_.substr(0, rest_.find_first_of("\r\n"));
            rest_.remove_prefix(text.size());
            rest_.remove_prefix(rest_.starts_with('\r') ? 1 : 0);
            rest_.remove_prefix(rest_.starts_with('\n') ? 1 : 0);
            text.remove_prefix(std::min(text.find_first_not_of(" \t"), text.size()));
            if (!text.starts_with('!')) {
                return text;
            }
        }
        return std::nullopt;
    }

    std::optional<std::string_view> optional_value() {
        std::optional<std::string_view> text = line();
        while (text && text->empty()) {
            text = line();
        }
        if (!text) {
            return std::nullopt;
        }
        std::size_t end = text->find_first_of(" \t!/");
        const std::size_t slash = text->find_first_not_of(" \t", end);
        if (slash != std::string_view::npos && (*text)[slash] == '/') { // as in "3 / 2"
            end = text->find_first_of(" \t!", text->find_first_not_of(" \t", slash + 1));
        }
        last_ = without_remark(text->substr(0, end));
        remark_ = text->substr(last_.size());
        return last_;
    }

    std::string_view value(std::string_view what) {
        if (!optional_value()) {
            last_ = rest_;
            refuse(fmt::format("the file ends before {}", what));
        }
        return last_;
    }

    int whole_number(std::string_view what, int lowest, int highest) {
        const std::optional<int> number = read_number<int>(value(what));
        if (!number || *number < lowest || *number > highest) {
            refuse(fmt::format("{} must be a whole number from {} to {}", what, lowest, highest));
        }
        return *number;
    }

    /// The latest value.
    [[nodiscard]] Span span() const {
        const auto begin = static_cast<std::uint32_t>(last_.data() - source_.text.data());
        return {&source_, begin, static_cast<std::uint32_t>(begin + last_.size())};
    }

    /// What follows it on its line.
    [[nodiscard]] std::string_view remark() const {
        return remark_.substr(std::min(remark_.find_first_not_of(" \t"), remark_.size()));
    }

    [[nodiscard]] std::string warning(std::string_view text) const {
        const Place place(span());
        return fmt::format("{}:{}:{}: {}", source_.name, place.line, place.column, text);
    }

    [[noreturn]] void refuse(std::string cause, std::string hint = {}) const {
        fail(span(), std::move(cause), std::move(hint));
    }

private:
    const Source& source_;
    std::string_view rest_;
    std::string_view last_;
    std::string_view remark_;
};

/// How many whole rounds of `size` are in `steps`, rounded down, and what is left.
std::pair<int, std::size_t> wrap(int steps, std::size_t size) {
    const int length = static_cast<int>(size);
    const int left = (steps % length + length) % length;
    return {(steps - left) / length, static_cast<std::size_t>(left)};
}

/// Pitches are in octaves above degree 0.
struct Scale {
    std::vector<double> pitches; // of degrees 1 and up; the last is where the scale repeats

    [[nodiscard]] double pitch(int degree) const {
        const auto [rounds, step] = wrap(degree, pitches.size());
        return rounds * pitches.back() + (step == 0 ? 0 : pitches[step - 1]);
    }
};

struct KeyboardMap {
    int first_key = 0;
    int last_key = highest_key;
    int middle_key = middle_c;
    int reference_key = middle_c;
    double reference_freq = note_frequency(middle_c);
    int repeat_degree = 0;
    std::vector<std::optional<int>> degrees; // none: each key plays the next degree
    Span reference_span;

    [[nodiscard]] std::optional<double> pitch(int key, const Scale& scale) const {
        if (degrees.empty()) {
            return scale.pitch(key - middle_key);
        }
        const auto [rounds, step] = wrap(key - middle_key, degrees.size());
        if (!degrees[step]) {
            return std::nullopt;
        }
        const double repeat =
            repeat_degree == 0 ? scale.pitches.back() : scale.pitch(repeat_degree);
        return rounds * repeat + scale.pitch(*degrees[step]);
    }
};

std::optional<double> octaves_in(std::string_view text) {
    if (text.find('.') != std::string_view::npos) {
        const std::optional<double> cents = read_number<double>(text);
        return cents ? std::optional(*cents / 1200) : std::nullopt;
    }
    const std::size_t slash = text.find('/');
    // Published scales have terms too long for any integer type.
    const auto above = read_number<double>(text.substr(0, text.find_first_of(" \t/")));
    const auto below = slash == std::string_view::npos
                           ? std::optional(1.0)
                           : read_number<double>(text.substr(text.find_last_of(" \t/") + 1));
    const bool is_ratio = above > 0 && below > 0 && std::ranges::count(text, '/') <= 1;
    return is_ratio ? std::optional(std::log2(*above / *below)) : std::nullopt;
}

Source made_plain(const Source& source) {
    return {source.name, plain_text(source.text)};
}

Scale parse_scale(const Source& source, std::vector<std::string>& warnings) {
    ScalaLines lines(source);
    lines.line(); // the description
    const int count = lines.whole_number("the number of pitches", 1, most_degrees);
    Scale scale;
    for (int degree = 1; degree <= count; ++degree) {
        const std::string_view text = lines.value(fmt::format("pitch {} of {}", degree, count));
        const std::optional<double> pitch = octaves_in(text);
        if (!pitch) {
            lines.refuse(fmt::format("`{}` is not a pitch", text),
                         "write cents with a point, as in 701.955, or a ratio above 0, as in 3/2");
        }
        if (warnings.empty() && text.find_first_of("./") == std::string_view::npos &&
            (lines.remark().starts_with("cent") || lines.remark() == "c")) {
            warnings.push_back(lines.warning(fmt::format(
                "a pitch with no point is a ratio, {0}/1; for cents write {0}.0", text)));
        }
        scale.pitches.push_back(*pitch);
    }
    if (octaves_in(lines.optional_value().value_or(""))) {
        warnings.push_back(lines.warning(
            fmt::format("the scale counts {} pitches, so those from here on are ignored", count)));
    }
    return scale;
}

KeyboardMap parse_keyboard_map(const Source& source) {
    ScalaLines lines(source);
    KeyboardMap map;
    const int size = lines.whole_number("the size of the map", 0, most_degrees);
    map.first_key = lines.whole_number("the first key", 0, highest_key);
    map.last_key = lines.whole_number("the last key", map.first_key, highest_key);
    map.middle_key = lines.whole_number("the middle key", 0, highest_key);
    map.reference_key = lines.whole_number("the reference key", 0, highest_key);
    map.reference_span = lines.span();
    map.reference_freq = read_number<double>(lines.value("the reference frequency")).value_or(0);
    if (map.reference_freq <= 0) {
        lines.refuse("the reference frequency must be a number of Hz above 0");
    }
    map.repeat_degree = lines.whole_number("the degree at which the map repeats", 0, most_degrees);
    map.degrees.resize(static_cast<std::size_t>(size));
    for (std::optional<int>& degree : map.degrees) {
        const std::string_view text = lines.optional_value().value_or("x");
        degree = read_number<int>(text);
        if (degree ? *degree < -most_degrees || *degree > most_degrees
                   : text != "x" && text != "X") {
            lines.refuse(fmt::format("`{}` is not a degree of the scale", text),
                         "write a whole number, or x for a silent key");
        }
    }
    return map;
}

} // namespace

Tuning parse_scala(const Source& scale, const std::optional<Source>& keyboard_map,
                   const std::function<void(const std::string&)>& warn) {
    std::vector<std::string> warnings;
    const Scale degrees = parse_scale(made_plain(scale), warnings);
    if (warn) {
        std::ranges::for_each(warnings, warn);
    }
    const Source map_text = made_plain(keyboard_map.value_or(Source{}));
    const KeyboardMap map = keyboard_map ? parse_keyboard_map(map_text) : KeyboardMap{};
    const std::optional<double> reference = map.pitch(map.reference_key, degrees);
    if (!reference) {
        fail(map.reference_span, "the map leaves its reference key silent");
    }
    Tuning::Table frequencies;
    for (int key = map.first_key; key <= map.last_key; ++key) {
        if (const std::optional<double> pitch = map.pitch(key, degrees)) {
            // A scale of few degrees runs far out of hearing at the ends of the keyboard.
            const double octaves = std::fmin(std::fmax(*pitch - *reference, -100), 100);
            frequencies[static_cast<std::size_t>(key)] = map.reference_freq * std::exp2(octaves);
        }
    }
    return Tuning(frequencies);
}

} // namespace rondo
