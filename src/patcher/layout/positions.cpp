#include "patcher/layout/positions.hpp"

#include "patcher/document/text.hpp"
#include "reading/number.hpp"
#include "reading/plain_text.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

namespace rondo::patcher {
namespace {

constexpr std::string_view marker = "--@";
constexpr float farthest = 1e6F;
constexpr std::size_t widest_line = 100;

using Entries = std::vector<std::pair<std::string, Point>>;

std::string_view take_word(std::string_view& text) {
    text = trimmed(text);
    const std::string_view word = text.substr(0, text.find_first_of(" \t"));
    text.remove_prefix(word.size());
    return word;
}

std::optional<float> take_coordinate(std::string_view& text) {
    const std::optional<float> value = read_number<float>(take_word(text));
    return value && std::fabs(*value) <= farthest ? value : std::nullopt;
}

Entries entries_in(std::string_view text, std::size_t offset) {
    const Extent extent = line_at(text, offset);
    const std::string plain = plain_text(text.substr(extent.begin, extent.size()));
    std::string_view line = trimmed(plain);
    Entries entries;
    if (!line.starts_with(marker)) {
        return entries;
    }
    for (line.remove_prefix(marker.size()); !line.empty();) {
        std::string_view entry = line.substr(0, line.find(','));
        line.remove_prefix(std::min(entry.size() + 1, line.size()));
        const std::string_view key = take_word(entry);
        const std::optional<float> x = take_coordinate(entry);
        const std::optional<float> y = take_coordinate(entry);
        if (x && y) {
            entries.emplace_back(key, Point{*x, *y});
        }
    }
    return entries;
}

std::string key_of(const Path& scope, const std::string& id) {
    std::string key;
    for (const std::string& name : scope) {
        key += name + "/";
    }
    return key + id;
}

} // namespace

Positions::Positions(std::string_view text) {
    for (std::size_t at = 0; at < text.size(); at = next_line(text, at)) {
        for (const auto& [key, point] : entries_in(text, at)) {
            places_[key] = point;
        }
    }
}

std::optional<Point> Positions::find(const Path& scope, const std::string& id) const {
    const auto found = places_.find(key_of(scope, id));
    return found == places_.end() ? std::nullopt : std::optional(found->second);
}

Ids Positions::ids_in(const Path& scope) const {
    const std::string prefix = key_of(scope, "");
    Ids ids;
    for (const auto& [key, point] : places_) {
        if (key.starts_with(prefix) && key.find('/', prefix.size()) == std::string::npos) {
            ids.push_back(key.substr(prefix.size()));
        }
    }
    return ids;
}

void Positions::set(const Path& scope, const std::string& id, Point position) {
    const auto whole = [](float value) {
        return std::isnan(value) ? 0 : std::round(std::clamp(value, -farthest, farthest)) + 0.0F;
    };
    places_[key_of(scope, id)] = {whole(position.x), whole(position.y)};
}

void Positions::erase(const Path& scope, const std::string& id) {
    places_.erase(key_of(scope, id));
}

void Positions::rename(const Path& scope, const std::string& id, const std::string& name) {
    const std::string old_key = key_of(scope, id);
    Entries moved;
    for (const auto& [key, point] : places_) {
        if (lies_in(key, old_key)) {
            moved.emplace_back(key_of(scope, name) + key.substr(old_key.size()), point);
        }
    }
    erase_with_inside(scope, id);
    for (const auto& [key, point] : moved) {
        places_[key] = point;
    }
}

void Positions::erase_with_inside(const Path& scope, const std::string& id) {
    std::erase_if(places_, [key = key_of(scope, id)](const auto& entry) {
        return lies_in(entry.first, key);
    });
}

std::string Positions::appended_to(std::string text) const {
    if (places_.empty()) {
        return text;
    }
    const std::string ending(line_ending(text));
    if (!text.empty()) {
        text += text.ends_with('\n') || text.ends_with('\r') ? ending : ending + ending;
    }
    std::string line;
    for (const auto& [key, point] : places_) {
        const std::string entry = fmt::format(" {} {} {}", key, point.x, point.y);
        if (!line.empty() && line.size() + entry.size() >= widest_line) {
            text += line + ending;
            line.clear();
        }
        line.append(line.empty() ? marker : ",").append(entry);
    }
    return text + line + ending;
}

std::string without_positions(std::string_view text) {
    std::string kept;
    std::size_t blank = std::string::npos; // where the last line kept begins, if it is empty
    for (std::size_t at = 0; at < text.size(); at = next_line(text, at)) {
        const Extent line = line_at(text, at);
        if (entries_in(text, at).empty()) {
            blank = line.end == at ? kept.size() : std::string::npos;
            kept += text.substr(at, next_line(text, at) - at);
        } else {
            kept += text.substr(at, line.begin - at);
            if (next_line(text, at) == text.size() && blank != std::string::npos) {
                kept.resize(blank);
            }
        }
    }
    return kept;
}

bool lies_in(std::string_view id, std::string_view whole) {
    return id.starts_with(whole) &&
           (id.size() == whole.size() || id[whole.size()] == '.' || id[whole.size()] == '/');
}

} // namespace rondo::patcher
