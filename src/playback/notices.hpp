// What the threads of live play have to tell the user. They post it, and a client shows it.
#pragma once

#include "language/diagnostic.hpp"

#include <mutex>
#include <utility>

namespace rondo {

struct Notice {
    enum class Kind : std::uint8_t { news, warning, error };

    Kind kind = Kind::news;
    Diagnostic content; // it has a place if the patch is at fault
};

/// For any thread but the audio thread.
class NoticeBoard {
public:
    void post(Notice::Kind kind, Diagnostic content) {
        const std::scoped_lock lock(mutex_);
        notices_.push_back({kind, std::move(content)});
    }
    void tell(std::string message) { post(Notice::Kind::news, {{}, std::move(message)}); }
    void warn(std::string message) { post(Notice::Kind::warning, {{}, std::move(message)}); }

    std::vector<Notice> take() {
        const std::scoped_lock lock(mutex_);
        return std::exchange(notices_, {});
    }

private:
    std::mutex mutex_;
    std::vector<Notice> notices_;
};

} // namespace rondo
