#include "studio/documents/catalog.hpp"

#include "language/shipped.hpp"
#include "reading/input_file.hpp"
#include "studio/text/text_view.hpp"

#include <algorithm>
#include <cctype>

namespace rondo {

std::string description_of(std::string_view text) {
    const std::string_view line = text.substr(0, text.find_first_of("\r\n"));
    return line.starts_with("--") && !line.starts_with("--@")
               ? std::string(line.substr(std::min(line.find_first_not_of("- "), line.size())))
               : "";
}

std::string describe_file(const std::filesystem::path& path) {
    constexpr std::size_t longest = 160;
    std::string description;
    try {
        if (std::error_code ignored; std::filesystem::is_regular_file(path, ignored)) {
            description = description_of(read_text(path, FileKind::program).text);
        }
    } catch (const UnreadableFile& error) {
        description = error.cause();
    }
    if (description.size() > longest) {
        description.replace(previous_character(description, longest), std::string::npos, "…");
    }
    return description.empty() ? "In " + path.parent_path().string() : description;
}

std::vector<CatalogEntry> catalog() {
    constexpr std::string_view effect_mark = "An effect: ";
    std::vector<CatalogEntry> entries;
    for (const ShippedFile& file : shipped_instruments()) {
        CatalogEntry& entry = entries.emplace_back(CatalogEntry{
            Shelf::instruments, std::string(file.name), description_of(file.text), file.text});
        if (entry.description.starts_with(effect_mark)) {
            entry.shelf = Shelf::effects;
            entry.description.erase(0, effect_mark.size());
            entry.description[0] = static_cast<char>(std::toupper(entry.description[0]));
        }
    }
    for (const ShippedFile& file : shipped_series()) {
        entries.push_back(
            {Shelf::series, std::string(file.name), description_of(file.text), file.text});
    }
    return entries;
}

} // namespace rondo
