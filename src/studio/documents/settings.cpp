#include "studio/documents/settings.hpp"

#include "io/files/output_file.hpp"
#include "playback/notices.hpp"
#include "reading/input_file.hpp"
#include "reading/utf8.hpp"
#include "studio/documents/folder_listing.hpp"

#include <fmt/core.h>
#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdlib>
#include <sstream>

namespace rondo {
namespace {

using Json = nlohmann::json;

constexpr int format_version = 1;

/// A file as it was found.
struct Found {
    Json json = Json::object();
    Settings settings{};
    std::vector<std::string> flaws{}; // for the user
};

bool is_utf8(std::string_view text) {
    while (!text.empty() && first_sequence(text).code) {
        text.remove_prefix(first_sequence(text).bytes);
    }
    return text.empty();
}

/// Nothing in a file says which code page it is in, so its letters may be read as the wrong ones.
std::optional<std::string> code_page_flaw(const std::string& name, const DecodedText& file) {
    const bool is_guessed = !file.form.encoding.starts_with("UTF");
    const auto is_ascii = [](unsigned char byte) { return byte < 0x80; };
    std::istringstream lines(file.text);
    int number = 1;
    for (std::string line; std::getline(lines, line); ++number) {
        if (is_guessed ? !std::ranges::all_of(line, is_ascii) : !is_utf8(line)) {
            return fmt::format("{}:{}: this is not UTF-8, {}; save the file as UTF-8", name, number,
                               is_guessed ? "and is misread unless its code page is Windows-1252"
                                          : "but a code page that Rondo does not read");
        }
    }
    return std::nullopt;
}

/// Names each setting once, for reading and for writing.
template <class Visit> void for_each_setting(auto& settings, Visit visit) {
    visit("output", settings.device.output);
    visit("input", settings.device.input);
    visit("rate", settings.device.rate, 8000, 384000);
    visit("block_frames", settings.device.block_frames, 0, 8192);
    visit("midi_port", settings.midi_port);
    visit("learned", settings.learned);
    visit("volume_db", settings.volume_db, -60, 12);
    visit("bpm", settings.bpm, lowest_bpm, highest_bpm);
    visit("recent_files", settings.recent_files);
    visit("width", settings.layout.width, 0, 16000);
    visit("height", settings.layout.height, 0, 16000);
    visit("zoom", settings.layout.zoom, 0.5, 4);
    visit("browser_width", settings.layout.browser_width, 0, 16000);
    visit("editor_width", settings.layout.editor_width, 0, 16000);
    visit("scopes_height", settings.layout.scopes_height, 0, 16000);
    visit("analysis_height", settings.layout.analysis_height, 0, 16000);
    visit("series_height", settings.layout.series_height, 0, 16000);
    visit("shows_browser", settings.layout.shows_browser);
    visit("shows_editor", settings.layout.shows_editor);
    visit("shows_scopes", settings.layout.shows_scopes);
    visit("shows_analysis", settings.layout.shows_analysis);
}

struct Reader {
    const std::string& name;
    Found& found;

    template <class T> void operator()(const char* key, T& value) const {
        try {
            value = found.json.value(key, value);
        } catch (const Json::type_error&) {
            pass_over(key, Json(value).is_boolean() ? "true or false"
                           : Json(value).is_array() ? "a list of paths in quotes"
                           : Json(value).is_object()
                               ? "names in quotes, each with a number not in quotes"
                               : "a name in quotes");
        }
    }
    void operator()(const char* key, std::optional<std::string>& value) const {
        const Json given = found.json.value(key, value ? Json(*value) : Json());
        if (given.is_string() || given.is_null() || given == false) {
            value = given.is_string() ? std::optional(given.get<std::string>()) : std::nullopt;
        } else {
            pass_over(key, "a name in quotes, or null");
        }
    }
    template <class T>
    void operator()(const char* key, T& value, double lowest, double highest) const {
        Json number = found.json.value(key, Json(value));
        if (number.is_string()) { // as someone may type it, in quotes
            number = Json::parse(number.get<std::string>(), nullptr, false);
        }
        if (number.is_number() && number >= lowest && number <= highest) {
            value = static_cast<T>(number.get<double>());
        } else {
            pass_over(key, fmt::format("a number from {} to {}", lowest, highest));
        }
    }

    void pass_over(const char* key, const std::string& wanted) const {
        constexpr std::size_t longest = 60;
        found.flaws.push_back(fmt::format("{}: `{}` takes {}, and not `{}`", name, key, wanted,
                                          found.json[key].dump(-1, ' ', true).substr(0, longest)));
    }
};

struct Writer {
    Json& json;

    void operator()(const char* key, const auto& value, auto... /*range*/) const {
        json[key] = value;
    }
    void operator()(const char* key, const std::optional<std::string>& value) const {
        json[key] = value ? Json(*value) : Json();
    }
};

Found read_settings(const std::filesystem::path& path) {
    const std::string name = path;
    Found found;
    if (std::error_code ignored; !std::filesystem::exists(path, ignored)) {
        return found;
    }
    try {
        const DecodedText file = read_text(name, FileKind::own_data);
        if (std::optional<std::string> flaw = code_page_flaw(name, file)) {
            found.flaws.push_back(std::move(*flaw));
        }
        if (file.text.find_first_not_of(" \t\r\n") != std::string::npos) {
            found.json = Json::parse(file.text, nullptr, true, true).get<Json::object_t>();
        }
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        found.flaws.push_back(fmt::format("{}:{}", name, cause.substr(cause.find(']') + 1)));
    } catch (const std::runtime_error& error) {
        found.flaws.emplace_back(error.what());
    }
    for_each_setting(found.settings, Reader{name, found});
    // A small window that was zoomed far in measures less than the panels need.
    found.settings.layout.width = std::max(found.settings.layout.width, 640);
    found.settings.layout.height = std::max(found.settings.layout.height, 400);
    return found;
}

/// One that no earlier copy has.
std::filesystem::path name_for_copy(const std::filesystem::path& path) {
    std::filesystem::path copy = path.string() + ".damaged";
    std::error_code ignored;
    for (int number = 2; std::filesystem::exists(copy, ignored); ++number) {
        copy = fmt::format("{}.damaged-{}", path.string(), number);
    }
    return copy;
}

/// `rondo` under the folder that `variable` names, or else under `fallback` in the home folder.
std::filesystem::path xdg_folder(const char* variable, const char* fallback) {
    const char* const named = std::getenv(variable);
    return (named != nullptr && named[0] == '/' ? named : home_folder() / fallback) / "rondo";
}

Json json_of(const Settings& settings) {
    Json json;
    for_each_setting(settings, Writer{json});
    return json;
}

/// Makes in `json` the changes that lead from `before` to `after`.
void merge_changes(Json& json, const Json& before, const Json& after) {
    for (const auto& [key, value] : before.items()) {
        if (!after.contains(key)) {
            json.erase(key);
        }
    }
    for (const auto& [key, value] : after.items()) {
        if (value.is_object()) {
            merge_changes(json[key], before[key], value);
        } else if (!before.contains(key) || before[key] != value) {
            json[key] = value;
        }
    }
}

} // namespace

std::filesystem::path settings_file() {
    return xdg_folder("XDG_CONFIG_HOME", ".config") / "settings.json";
}

std::filesystem::path state_folder() {
    return xdg_folder("XDG_STATE_HOME", ".local/state");
}

Settings load_settings(const std::filesystem::path& path, NoticeBoard& notices) {
    const Found found = read_settings(path);
    std::string message;
    for (const std::string& flaw : found.flaws) {
        message += flaw + ".\n";
    }
    if (!message.empty()) {
        notices.post(Notice::Kind::error,
                     {{},
                      fmt::format("{}Before the file is next written, it is copied to {}.", message,
                                  name_for_copy(path).filename().string())});
    }
    return found.settings;
}

void save_settings(const std::filesystem::path& path, const Settings& settings,
                   const std::optional<Settings>& before) {
    Found found = read_settings(path);
    if (!found.flaws.empty()) {
        std::filesystem::copy_file(path, name_for_copy(path));
    }
    Json& json = found.json;
    if (before && json.empty()) { // the file has gone, or could not be read
        found.settings = *before;
    }
    json.emplace("version", format_version);
    json.update(json_of(found.settings));
    merge_changes(json, json_of(before.value_or(found.settings)), json_of(settings));
    std::filesystem::create_directories(path.parent_path());
    write_whole_file(path, json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

} // namespace rondo
