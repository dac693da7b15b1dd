// Unsaved work is copied to a file that the running app keeps locked. A copy that is not locked was
// left by an app that was killed.
#pragma once

#include "io/files/file.hpp"
#include "playback/notices.hpp"

#include <optional>

namespace rondo {

struct UnsavedWork {
    std::string text;
    std::string title;
    std::string path; // empty if it was never saved
    bool is_series = false;
    bool is_behind_file = false; // another program has changed the file since
};

/// Creates the file if need be. Nothing if another app, or this one, has it locked.
std::optional<File> open_locked(const std::filesystem::path& path);
/// Makes the folder, and gives a name in it that no other app would choose.
std::filesystem::path new_copy_in(const std::filesystem::path& folder, std::string_view ending);
/// Newest first.
std::vector<std::filesystem::path> copies_in(const std::filesystem::path& folder,
                                             std::string_view ending);
/// Takes `first_line` off `bytes`, and then fields that each end in a zero byte. Throws
/// UnreadableFile.
std::vector<std::string> take_heading(std::string_view& bytes, std::string_view first_line,
                                      std::size_t fields, const std::string& name);

class Recovery {
public:
    explicit Recovery(std::filesystem::path folder) : folder_(std::move(folder)) {}

    /// The newest work that was left, of those with this path if one is given. Its copy takes
    /// the place of this app's own. One that cannot be read is a notice.
    std::optional<UnsavedWork> adopt(const std::optional<std::string>& path, NoticeBoard& notices);

    /// Whether there is any to adopt.
    [[nodiscard]] bool has_work_left() const;

    void keep(const UnsavedWork& work);
    void discard();

private:
    std::filesystem::path folder_;
    std::filesystem::path copy_; // empty until there is one
    std::optional<File> lock_;
};

} // namespace rondo
