#include "studio/documents/folder_listing.hpp"

#include "reading/file_kind.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

namespace rondo {
namespace {

namespace fs = std::filesystem;

std::string lower_case(std::string text) {
    std::ranges::transform(text, text.begin(),
                           [](unsigned char letter) { return std::tolower(letter); });
    return text;
}

} // namespace

bool has_ending(const fs::path& path, std::span<const std::string> endings) {
    return std::ranges::any_of(
        endings, [&](const std::string& ending) { return has_ending(path.native(), ending); });
}

std::vector<FolderEntry> list_folder(const fs::path& folder, std::span<const std::string> endings) {
    std::error_code error;
    std::vector<FolderEntry> entries;
    for (const fs::directory_entry& entry : fs::directory_iterator(folder, error)) {
        std::error_code ignored;
        const FolderEntry listed{entry.path().filename(), entry.is_directory(ignored)};
        if (!listed.name.starts_with('.') &&
            (listed.is_folder || has_ending(entry.path(), endings))) {
            entries.push_back(listed);
        }
    }
    if (error) {
        throw std::system_error(error, "cannot read " + folder.string());
    }
    std::ranges::sort(entries, {}, [](const FolderEntry& entry) {
        return std::pair(!entry.is_folder, lower_case(entry.name));
    });
    return entries;
}

fs::path home_folder() {
    const char* const home = std::getenv("HOME");
    return home != nullptr ? home : "/";
}

fs::path typed_path(const fs::path& folder, const std::string& typed) {
    const bool is_at_home = typed == "~" || typed.starts_with("~/");
    const fs::path path =
        (is_at_home ? fs::path(home_folder().string() + typed.substr(1)) : folder / typed)
            .lexically_normal();
    return path.has_filename() ? path : path.parent_path();
}

fs::path name_to_write(fs::path typed, std::span<const std::string> endings) {
    if (has_ending(typed, endings)) {
        return typed;
    }
    // `take.2` and `song.final` are only names.
    const std::string ending = typed.extension();
    if (ending.size() >= 3 && ending.size() <= 5 &&
        std::isalpha(static_cast<unsigned char>(ending[1])) != 0) {
        throw std::runtime_error(fmt::format("Rondo cannot write this as {}, only as {}.", ending,
                                             fmt::join(endings, ", ")));
    }
    return typed += endings.front();
}

} // namespace rondo
