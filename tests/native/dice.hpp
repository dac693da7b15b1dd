// Seeded choices that are the same with every standard library.
#pragma once

#include <cstdint>
#include <random>

namespace rondo::test {

class Dice {
public:
    explicit Dice(std::uint64_t seed) : bits_(seed) {}

    int between(int lowest, int highest) {
        return lowest +
               static_cast<int>(bits_() % static_cast<std::uint64_t>(highest - lowest + 1));
    }
    double fraction() { return static_cast<double>(bits_() >> 11U) * 0x1p-53; }
    bool one_in(int odds) { return between(1, odds) == 1; }

private:
    std::mt19937_64 bits_;
};

} // namespace rondo::test
