#pragma once

#include "series/series.hpp"

namespace rondo::test {

/// The first terms, separated by spaces.
inline std::string terms(const series::Series& f, std::size_t count) {
    std::string text;
    for (const series::Coefficient& term : f.take(count)) {
        text += (text.empty() ? "" : " ") + term.to_string();
    }
    return text;
}

} // namespace rondo::test
