// Unsaved work is copied to a file that the running app keeps locked. A copy that is not locked was
// left by an app that was killed.
#pragma once

#include "io/file.hpp"
#include "playback/notices.hpp"

#include <optional>

namespace rondo {

struct UnsavedWork {
    std::string text;
    std::string title;
    std::string path; // empty if it was never saved
    bool is_series = false;
};

class Recovery {
public:
    explicit Recovery(std::filesystem::path folder) : folder_(std::move(folder)) {}

    /// The newest work that was left, of those with this path if one is given. Its copy becomes
    /// this app's own. One that cannot be read is a notice.
    std::optional<UnsavedWork> adopt(const std::optional<std::string>& path, NoticeBoard& notices);

    void keep(const UnsavedWork& work);
    void discard();

private:
    bool lock(const std::filesystem::path& copy);

    std::filesystem::path folder_;
    std::filesystem::path copy_; // empty until there is one
    std::optional<File> lock_;
};

} // namespace rondo
