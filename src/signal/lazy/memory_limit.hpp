// A lazy patch may keep ever more of its past, in cells that nothing counts. So the limit is on the
// growth of the process itself.
#pragma once

#include "language/diagnostic.hpp"

#include <unistd.h>

#include <fstream>

namespace rondo {

class MemoryLimit {
public:
    /// Checks now and then, and throws ProgramError if the limit is passed.
    void note_step(const Span& place) {
        if (++steps_ % steps_between_checks == 0 && resident_bytes() > at_start_ + most_growth) {
            fail(place, "this patch keeps ever more of its past, and is over the limit of 2 GiB",
                 "bound each delay and `drop`, and write an endless recursion as a loop");
        }
    }

private:
    static constexpr std::size_t steps_between_checks = 1U << 20U;
    static constexpr std::size_t most_growth = std::size_t{2} << 30U;

    static std::size_t resident_bytes() {
        std::size_t mapped = 0;
        std::size_t resident = 0;
        std::ifstream("/proc/self/statm") >> mapped >> resident;
        return resident * static_cast<std::size_t>(::sysconf(_SC_PAGESIZE));
    }

    std::size_t at_start_ = resident_bytes();
    std::size_t steps_ = 0;
};

} // namespace rondo
