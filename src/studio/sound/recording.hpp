// A recording, with a backup copy of its samples that survives a crash. The running app keeps the
// copy locked, so that another app does not take it for an abandoned one.
#pragma once

#include "io/files/sound_writer.hpp"
#include "playback/notices.hpp"

namespace rondo {

class Recording {
public:
    /// Throws if `path` cannot be written. A copy that cannot be kept in `folder` is a notice.
    Recording(std::filesystem::path path, int rate, const std::filesystem::path& folder,
              NoticeBoard& notices);

    /// These throw if the file cannot be written. The copy is then left to be recovered.
    void write(std::array<const double*, 2> channels, std::size_t frames);
    void finish();

    [[nodiscard]] double seconds() const { return static_cast<double>(frames_) / rate_; }

private:
    std::filesystem::path path_;
    int rate_;
    NoticeBoard& notices_;
    SoundWriter writer_;
    std::optional<File> copy_;
    bool is_copying_ = false;
    std::uint64_t frames_ = 0;
};

/// Makes a sound file of each copy that was left in `folder`, and replaces no file.
void recover_recordings(const std::filesystem::path& folder, NoticeBoard& notices);

} // namespace rondo
