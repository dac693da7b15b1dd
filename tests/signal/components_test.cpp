#include "signal/components.hpp"

#include <catch2/catch.hpp>

#include <optional>
#include <random>
#include <utility>

using namespace rondo;

namespace {

/// Warshall's algorithm: whether a path of at least one step leads from one vertex to another.
std::vector<std::vector<bool>> closure_of(const AdjacencyList& needs) {
    std::vector reaches(needs.size(), std::vector<bool>(needs.size()));
    for (std::size_t from = 0; from < needs.size(); ++from) {
        for (const std::uint32_t to : needs[from]) {
            reaches[from][to] = true;
        }
    }
    for (std::size_t via = 0; via < needs.size(); ++via) {
        for (std::vector<bool>& row : reaches) {
            for (std::size_t to = 0; to < needs.size() && row[via]; ++to) {
                row[to] = row[to] || reaches[via][to];
            }
        }
    }
    return reaches;
}

} // namespace

TEST_CASE("components agree with the transitive closure of random graphs") {
    constexpr std::size_t size = 12;
    std::mt19937 random(GENERATE(range(0U, 200U)));
    AdjacencyList needs(size);
    for (int edge = 0; edge < 20; ++edge) {
        needs[random() % size].push_back(static_cast<std::uint32_t>(random() % size));
    }
    const auto reaches = closure_of(needs);
    const std::vector<Component> components = components_of(needs, {0});

    std::vector<std::optional<std::size_t>> place(size);
    for (std::size_t n = 0; n < components.size(); ++n) {
        for (const std::uint32_t member : components[n].members) {
            REQUIRE(!std::exchange(place[member], n));
            REQUIRE(components[n].is_loop == reaches[member][member]);
        }
    }
    for (std::size_t a = 0; a < size; ++a) {
        REQUIRE(place[a].has_value() == (a == 0 || reaches[0][a]));
        for (std::size_t b = 0; b < a && place[a]; ++b) {
            REQUIRE((place[a] == place[b]) == (reaches[a][b] && reaches[b][a]));
        }
        for (const std::uint32_t needed : needs[a]) {
            REQUIRE((!place[a] || place[needed] <= place[a]));
        }
    }
}

TEST_CASE("a loop of a million vertices does not overflow the stack") {
    constexpr std::uint32_t size = 1'000'000;
    AdjacencyList needs(size);
    for (std::uint32_t vertex = 0; vertex < size; ++vertex) {
        needs[vertex] = {(vertex + 1) % size};
    }
    const std::vector<Component> components = components_of(needs, {0});
    REQUIRE(components.size() == 1);
    CHECK(shortest_cycle(needs, components[0]).size() == size);
}

TEST_CASE("the cycle found in a loop is a shortest one") {
    const AdjacencyList needs{{1, 3}, {2}, {3}, {0}};
    CHECK(shortest_cycle(needs, components_of(needs, {0}).at(0)) ==
          std::vector<std::uint32_t>{0, 3});
}
