#pragma once

#include <chrono>
#include <thread>

namespace rondo::test {

/// Asks until it is so. The limit is only there to end a test that has failed.
bool eventually(const auto& is_so) {
    for (int tries = 0; tries < 6000; ++tries) {
        if (is_so()) {
            return true;
        }
        std::this_thread::sleep_for(std::chrono::milliseconds(5));
    }
    return false;
}

} // namespace rondo::test
