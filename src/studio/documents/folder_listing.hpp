// What a file dialog shows, and what a name typed into it means.
#pragma once

#include <filesystem>
#include <span>
#include <string>
#include <vector>

namespace rondo {

struct FolderEntry {
    std::string name;
    bool is_folder = false;
};

/// In any case. The endings are in lower case, with their dots.
bool has_ending(const std::filesystem::path& path, std::span<const std::string> endings);

/// Folders, and then the files with these endings; none that is hidden. Throws if it is unreadable.
std::vector<FolderEntry> list_folder(const std::filesystem::path& folder,
                                     std::span<const std::string> endings);

std::filesystem::path home_folder();

/// `typed` may be absolute, relative to `folder`, or begin with `~`.
std::filesystem::path typed_path(const std::filesystem::path& folder, const std::string& typed);

/// `typed`, with the first of `endings` if it has none. Throws if it ends as another kind of file.
std::filesystem::path name_to_write(std::filesystem::path typed,
                                    std::span<const std::string> endings);

} // namespace rondo
