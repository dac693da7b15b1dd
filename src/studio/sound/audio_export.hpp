// Renders a patch to a file while the app goes on.
#pragma once

#include "playback/notices.hpp"
#include "playback/renderer.hpp"

namespace rondo {

struct ExportRequest {
    RendererOptions sound;
    std::filesystem::path path;
    bool normalizes = false;
};

/// Destroying one that is not done cancels it, and leaves any earlier file as it was.
class AudioExport {
public:
    AudioExport(ExportRequest request, NoticeBoard& notices);

    [[nodiscard]] bool is_done() const { return is_done_; }
    [[nodiscard]] double seconds_done() const { return seconds_done_; }
    /// Without the tail.
    [[nodiscard]] double seconds_expected() const { return seconds_expected_; }

private:
    void write(const ExportRequest& request, const std::stop_token& stop);

    NoticeBoard& notices_;
    std::atomic<bool> is_done_ = false;
    std::atomic<double> seconds_done_ = 0;
    std::atomic<double> seconds_expected_ = 0;
    std::jthread thread_; // last: it uses all the rest
};

} // namespace rondo
