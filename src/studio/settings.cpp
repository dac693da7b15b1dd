#include "studio/settings.hpp"

#include "io/output_file.hpp"
#include "reading/input_file.hpp"
#include "studio/folder_listing.hpp"

#include <nlohmann/json.hpp>

#include <algorithm>
#include <cstdlib>

namespace rondo {
namespace {

using Json = nlohmann::json;

constexpr int format_version = 1;

Json read_json(const std::filesystem::path& path) {
    std::error_code ignored;
    if (!std::filesystem::exists(path, ignored)) {
        return Json::object();
    }
    const std::string text = read_text(path, FileKind::own_data).text;
    try {
        return text.find_first_not_of(" \t\r\n") == std::string::npos
                   ? Json::object()
                   : Json(Json::parse(text, nullptr, true, true).get<Json::object_t>());
    } catch (const Json::exception& error) {
        const std::string_view cause = error.what();
        throw std::runtime_error(path.string() + ":" +
                                 std::string(cause.substr(cause.find(']') + 1)));
    }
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
    visit("recent_files", settings.recent_files);
    visit("width", settings.layout.width, 640, 16000);
    visit("height", settings.layout.height, 400, 16000);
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
    const Json& json;

    template <class T> void operator()(const char* key, T& value) const {
        try {
            value = json.value(key, value);
        } catch (const Json::type_error&) { // NOLINT(bugprone-empty-catch): the default stands
        }
    }
    void operator()(const char* key, std::optional<std::string>& value) const {
        if (const auto found = json.find(key); found != json.end()) {
            value = found->is_string() ? std::optional(found->get<std::string>()) : std::nullopt;
        }
    }
    template <class T>
    void operator()(const char* key, T& value, double lowest, double highest) const {
        Json number = json.value(key, Json());
        if (number.is_string()) { // as someone may type it, in quotes
            number = Json::parse(number.get<std::string>(), nullptr, false);
        }
        const double read = number.is_number() ? number.get<double>() : value;
        value = read >= lowest && read <= highest ? static_cast<T>(read) : value;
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

} // namespace

std::filesystem::path xdg_folder(const char* variable, const char* fallback) {
    const char* const named = std::getenv(variable);
    return (named != nullptr && named[0] == '/' ? named : home_folder() / fallback) / "rondo";
}

Settings load_settings(const std::filesystem::path& path) {
    Settings settings;
    for_each_setting(settings, Reader{read_json(path)});
    return settings;
}

void save_settings(const std::filesystem::path& path, const Settings& settings) {
    Json json = Json::object();
    try {
        json = read_json(path);
    } catch (const std::runtime_error&) {
        std::filesystem::rename(path, path.string() + ".damaged");
    }
    json.emplace("version", format_version);
    for_each_setting(settings, Writer{json});
    std::filesystem::create_directories(path.parent_path());
    write_whole_file(path, json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n");
}

} // namespace rondo
