#pragma once

#include "playback/eventually.hpp"
#include "studio/studio.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>

namespace rondo::test {

/// A studio with settings of its own, which name no real device.
class Opened {
public:
    explicit Opened(const std::string& text,
                    patcher::ProgramKind kind = patcher::ProgramKind::signal) {
        folder.run(
            R"(mkdir rondo; echo '{"output": "no such card", "midi_port": null}' > rondo/settings.json)");
        for (const char* variable : {"XDG_CONFIG_HOME", "XDG_STATE_HOME", "HOME"}) {
            ::setenv(variable, (folder / "").c_str(), 1);
        }
        restart();
        studio_->workspace.open_text(text, untitled, kind);
    }

    Studio* operator->() { return &*studio_; }

    /// As after a signal to end, which leaves unsaved work in its copy.
    void restart() {
        studio_.emplace([] {});
    }

    bool comes_to(const auto& is_so) {
        return eventually([&] {
            studio_->update();
            return is_so();
        });
    }

    bool compiles() {
        return comes_to([&] { return !studio_->is_compiling() && !studio_->series.is_busy(); }) &&
               studio_->outcome().errors.empty();
    }

    bool comes_to_show(double level) {
        return comes_to([&] { return studio_->sound().monitor.recent(1)[0] == Approx(level); });
    }

    /// The highest sample of the next tenth of a second, once what is on its way has been heard.
    double next_peak() {
        const Monitor& monitor = studio_->sound().monitor;
        studio_->update();
        const std::uint64_t end = monitor.frames_heard() + 9600;
        REQUIRE(comes_to([&] { return monitor.frames_heard() >= end; }));
        return std::ranges::max(monitor.recent(4800));
    }

    Folder folder;

private:
    std::optional<Studio> studio_;
};

inline std::string said(NoticeBoard& notices) {
    std::string all;
    for (const Notice& notice : notices.take()) {
        all += notice.content.message;
    }
    return all;
}

} // namespace rondo::test
