// What can stop a series from giving its next term.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <stdexcept>
#include <vector>

namespace rondo::series {

/// A label given to `defer`. Errors carry it back, so that its owner can say where they arose.
using Label = std::uint32_t;

/// The term does not exist, or lies past a limit.
class SeriesError : public std::runtime_error {
public:
    explicit SeriesError(const std::string& cause, std::string advice = {})
        : std::runtime_error(cause), hint(std::move(advice)) {}

    std::string hint;
    std::optional<Label> label;
};

/// A term is needed in order to compute itself.
class UnproductiveSeries : public SeriesError {
public:
    UnproductiveSeries() : SeriesError("a series needs its own present term") {}

    std::vector<Label> loop; // each needs the next
};

/// The terms in hand are kept, and asking again goes on from them.
class Cancelled : public std::runtime_error {
public:
    Cancelled() : std::runtime_error("cancelled") {}
};

/// Any thread may raise it. Null is never raised.
using CancelFlag = const std::atomic<bool>*;

inline void throw_if_raised(CancelFlag flag) {
    if (flag != nullptr && flag->load(std::memory_order_relaxed)) {
        throw Cancelled();
    }
}

} // namespace rondo::series
