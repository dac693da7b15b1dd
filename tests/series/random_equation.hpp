// A random equation A = f(A) in which each term follows from earlier ones, its many spellings, and
// its solution by plain iteration modulo a prime, which shares no code with src/series.
#pragma once

#include <cstdint>
#include <memory>
#include <random>
#include <string>
#include <vector>

namespace rondo::test {

constexpr std::int64_t prime = 1'000'000'007;
using Residues = std::vector<std::int64_t>;

/// Of `-22/7` and the like.
std::int64_t residue_of(const std::string& rational);

class RandomEquation {
public:
    explicit RandomEquation(unsigned seed);

    [[nodiscard]] Residues solution(std::size_t count) const;
    /// A new one each time, for either form.
    std::string spelling();

private:
    struct Formula;
    using Tree = std::shared_ptr<const Formula>;

    int roll(int sides) { return static_cast<int>(random_() % static_cast<unsigned>(sides)); }
    Tree any(int depth);
    Tree small(int depth);
    Tree unit(int depth);
    static Residues value_of(const Formula& formula, const Residues& unknown);
    std::string spell(const Tree& tree);
    std::string spell_operation(const Formula& formula);

    std::mt19937 random_;
    Tree right_side_;
    int disguises_left_ = 0;
    bool is_function_of_x_ = false;
    std::vector<std::string> equations_;
};

} // namespace rondo::test
