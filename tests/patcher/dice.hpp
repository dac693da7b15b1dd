// Seeded runs of random edits. RONDO_EDIT_RUNS sets how many.
#pragma once

#include <cstdlib>
#include <random>
#include <string>

namespace rondo::test {

inline unsigned runs() {
    const char* const asked = std::getenv("RONDO_EDIT_RUNS");
    return asked != nullptr ? static_cast<unsigned>(std::stoul(asked)) : 60;
}

class Dice {
public:
    explicit Dice(unsigned seed) : random_(seed) {}

    std::size_t below(std::size_t count) { return random_() % count; }
    template <class List> auto pick(const List& list) { return list[below(list.size())]; }

private:
    std::mt19937 random_;
};

} // namespace rondo::test
