// What a short program comes to.
#pragma once

#include "signal/lazy/lazy_voices.hpp"
#include "signal/patch.hpp"

namespace rondo::test {

/// The left side of one note at full velocity.
inline std::vector<double> samples_of(const std::string& text, std::size_t count) {
    const std::unique_ptr<Voices> voices =
        make_lazy_voices(unfold_patch({"t", text}, 48000, 0).voice);
    voices->reserve(1);
    voices->start(0, {.velocity = 1});
    std::vector<double> left(count);
    std::vector<double> right(count);
    voices->render({}, {left.data(), right.data()}, count);
    return left;
}

/// The nth piece of code that a hint has in backquotes, from 0.
inline std::string quoted(const std::string& hint, int n) {
    std::size_t begin = hint.find('`') + 1;
    for (int skipped = 0; skipped < 2 * n; ++skipped) {
        begin = hint.find('`', begin) + 1;
    }
    return hint.substr(begin, hint.find('`', begin) - begin);
}

} // namespace rondo::test
