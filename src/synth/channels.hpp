#pragma once

#include <array>
#include <cstddef>

namespace rondo {

/// The same channels, `frames` further on. An absent channel stays absent.
template <typename Sample>
std::array<Sample*, 2> skip_frames(std::array<Sample*, 2> channels, std::size_t frames) {
    for (Sample*& channel : channels) {
        channel = channel == nullptr ? nullptr : channel + frames;
    }
    return channels;
}

} // namespace rondo
