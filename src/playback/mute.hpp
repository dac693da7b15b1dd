#pragma once

#include <atomic>

namespace rondo {

/// Keeps the app silent after a panic, and while an effect waits to be started. For any thread.
struct Mute {
    std::atomic<bool> is_on = false;
    std::atomic<bool> ends_with_a_note = true; // the patch is an instrument

    void note_on() {
        if (ends_with_a_note) {
            is_on = false;
        }
    }
};

} // namespace rondo
