// Noise is a hash of a counter, so any sample can be had without those before it.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

namespace rondo {

/// SplitMix64, from Steele, Lea and Flood, "Fast Splittable Pseudorandom Number Generators": for
/// each round, multiply and then fold the high bits down.
struct HashRound {
    std::uint64_t multiplier;
    unsigned shift;
};
constexpr std::array<HashRound, 3> hash_rounds{
    {{0x9E3779B97F4A7C15, 30}, {0xBF58476D1CE4E5B9, 27}, {0x94D049BB133111EB, 31}}};

constexpr std::uint64_t hash_bits(std::uint64_t bits) {
    for (const HashRound& round : hash_rounds) {
        bits *= round.multiplier;
        bits ^= bits >> round.shift;
    }
    return bits;
}

/// The seed of a note's noise, from its place among the notes. `seed` is mixed first, or the second
/// note of seed 0 would be the first note of seed 1.
constexpr std::uint64_t noise_seed(std::uint64_t seed, std::uint64_t ordinal) {
    const auto mix = [](std::uint64_t bits) {
        bits += hash_rounds[0].multiplier;
        bits = (bits ^ (bits >> hash_rounds[0].shift)) * hash_rounds[1].multiplier;
        bits = (bits ^ (bits >> hash_rounds[1].shift)) * hash_rounds[2].multiplier;
        return bits ^ (bits >> hash_rounds[2].shift);
    };
    return mix(mix(seed) + ordinal);
}

/// Where the counter starts: a whole number small enough for a double to count on from.
inline double noise_start(std::uint64_t seed, double key) {
    return static_cast<double>(
        hash_bits(hash_bits(seed + 1) ^ hash_bits(std::bit_cast<std::uint64_t>(key))) >> 13U);
}

/// Uniform in [-1, 1). The hash fills the fraction of a double in [2, 4).
inline double noise_at(double counter) {
    const std::uint64_t fraction = hash_bits(std::bit_cast<std::uint64_t>(counter + 0x1p52)) >> 12U;
    return std::bit_cast<double>(fraction | std::bit_cast<std::uint64_t>(2.0)) - 3;
}

} // namespace rondo
