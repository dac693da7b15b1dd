// What a user may choose when asking for terms.
#pragma once

#include <cstddef>
#include <cstdint>

namespace rondo::series {

/// What element n of a stream is: the coefficient of x^n, or the n-th derivative at 0.
enum class Form : std::uint8_t { horner, maclaurin };

enum class Format : std::uint8_t { text, lines, json, latex, bfile };

constexpr std::size_t most_terms = 10'000'000;
constexpr std::size_t highest_pade_degree = 1000;

} // namespace rondo::series
