// Random programs that use every kind of node. Their loops all lose energy, so a difference in
// rounding stays small.
#pragma once

#include <cstdint>
#include <random>
#include <string>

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

/// It may read a knob from 0 to 1, and `input`.
std::string random_patch(Dice& dice, bool is_instrument);

} // namespace rondo::test
