#include "native/random_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>

namespace rondo::test {
namespace {

using fmt::format;

struct List {
    std::string text;
    std::vector<std::string> elements; // names in the program that has no lists

    [[nodiscard]] std::size_t size() const { return elements.size(); }
    /// Counts round and round.
    [[nodiscard]] const std::string& operator[](std::size_t k) const {
        return elements[k % size()];
    }
    [[nodiscard]] std::string sum() const { return format("({})", fmt::join(elements, " + ")); }
};

class Bank {
public:
    Bank(Dice& dice, std::string name) : dice_(dice), name_(std::move(name)) {}

    TwoSpellings write(const std::vector<std::string>& lengths, const std::string& input) {
        define_in_both(
            format("{0}in = {1}\n{0}line n a = delayBy n (0.4*{0}in + 0.5*a)\n", name_, input));
        List lines{name_ + "lines", {}};
        for (std::size_t k = 0; k < lengths.size(); ++k) {
            lines.elements.push_back(format("{}line{}", name_, k));
        }
        const List back = mixed(lines, dice_.between(0, 4));
        const bool is_reversed = dice_.one_in(4);
        const std::string bank = closed(format("[{}]", fmt::join(lengths, ", ")), back);
        text_.with_lists +=
            format("{} = {}{}\n", lines.text, is_reversed ? "reverse $ " : "", bank);
        for (std::size_t k = 0; k < lines.size(); ++k) {
            text_.spelled_out +=
                format("{} = {}line {} {}\n", lines[is_reversed ? lines.size() - 1 - k : k], name_,
                       lengths[k], back[k]);
        }
        const auto [folded, spelled] =
            heard(mixed(dice_.one_in(3) ? back : lines, dice_.between(0, 1)));
        return {format("{}{} = {}\n", text_.with_lists, name_, folded),
                format("{}{} = {}\n", text_.spelled_out, name_, spelled)};
    }

private:
    void define_in_both(const std::string& equations) {
        text_.with_lists += equations;
        text_.spelled_out += equations;
    }

    std::string fresh_name() { return format("{}t{}", name_, names_++); }
    std::size_t under(std::size_t count) {
        return static_cast<std::size_t>(dice_.between(0, static_cast<int>(count) - 1));
    }

    /// The list `text`, whose element k is `spell k`.
    template <class Spell> List made(const std::string& text, std::size_t size, Spell spell) {
        List list{dice_.one_in(2) ? fresh_name() : "(" + text + ")", {}};
        if (list.text.front() != '(') {
            text_.with_lists += format("{} = {}\n", list.text, text);
        }
        for (std::size_t k = 0; k < size; ++k) {
            list.elements.push_back(fresh_name());
            text_.spelled_out += format("{} = {}\n", list.elements.back(), spell(k));
        }
        return list;
    }

    /// A line for each length, whose input is the element of `back` beside it.
    std::string closed(const std::string& lengths, const List& back) {
        switch (dice_.between(0, 6)) {
        case 0:
            return format("zipWith {}line {} {}", name_, lengths, back.text);
        case 1:
            return format("zipWith (flip {}line) {} {}", name_, back.text, lengths);
        case 2:
            return format("[{}line n a | (n, a) <- zip {} {}]", name_, lengths, back.text);
        case 3:
            return format("map (\\(a, n) -> {}line n a) (zip {} {})", name_, back.text, lengths);
        case 4:
            return format("[{}line ({} !! k) ({} !! k) | k <- [0..{}]]", name_, lengths, back.text,
                          back.size() - 1);
        case 5:
            return format("take {} (zipWith {}line (cycle {}) {})", back.size(), name_, lengths,
                          back.text);
        default:
            return format("zipWith ($) (map {}line {}) {}", name_, lengths, back.text);
        }
    }

    /// As long as `v`, and hardly louder.
    List mixed(List v, int steps) {
        for (; steps > 0; --steps) {
            v = dice_.one_in(2) ? reordered(v) : combined(v);
        }
        return v;
    }

    List reordered(const List& v) {
        const std::size_t n = v.size();
        const std::size_t by = under(n);
        const auto rotated = [&](const std::string& text, std::size_t first) {
            return made(text, n, [&](std::size_t k) { return v[first + k]; });
        };
        switch (dice_.between(0, 7)) {
        case 0:
            return made("reverse " + v.text, n, [&](std::size_t k) { return v[n - 1 - k]; });
        case 1:
            return rotated(format("tail {0} ++ [head {0}]", v.text), 1);
        case 2:
            return rotated(format("drop {1} {0} ++ take {1} {0}", v.text, by), by);
        case 3:
            return rotated(format("take {2} (drop {1} (cycle {0}))", v.text, by, n), by);
        case 4:
            return rotated(format("last {0} : take (length {0} - 1) {0}", v.text), n - 1);
        case 5:
            return rotated(format("[{0} !! mod (k + {1}) {2} | k <- [0..{2} - 1]]", v.text, by, n),
                           by);
        case 6:
            return rotated(format("foldr (:) [] {}", v.text), 0);
        default:
            return made(format("take {} (concat [[a, -a] | a <- {}])", n, v.text), n,
                        [&](std::size_t k) { return (k % 2 == 0 ? "" : "-") + v[k / 2]; });
        }
    }

    List combined(const List& v) {
        const std::size_t n = v.size();
        switch (dice_.between(0, 7)) {
        case 0:
            return made("map (onePole 0.3) " + v.text, n,
                        [&](std::size_t k) { return "onePole 0.3 " + v[k]; });
        case 1:
            return made(format("[0 : tanh a | a <- {}]", v.text), n,
                        [&](std::size_t k) { return "0 : tanh " + v[k]; });
        case 2:
            return made(format("zipWith (/) {} [1..{}]", v.text, n + under(3)), n,
                        [&](std::size_t k) { return format("{}/{}", v[k], k + 1); });
        case 3: // Householder
            return made(format("map (\\a -> 0.5*a - sum {0}/length {0}) {0}", v.text), n,
                        [&](std::size_t k) { return format("0.5*{} - {}/{}", v[k], v.sum(), n); });
        case 4: {
            const List other = reordered(v);
            return made(format("zipWith (mix 0.3) {} {}", v.text, other.text), n,
                        [&](std::size_t k) { return format("mix 0.3 {} {}", v[k], other[k]); });
        }
        case 5:
            return made(format("map (/{}) (tail (scanl (+) 0 {}))", n, v.text), n,
                        [&](std::size_t k) {
                            return weighted(v, [&](std::size_t j) { return j <= k ? 1 : 0; });
                        });
        case 6:
            return made(format("[sum (zipWith (*) row {0})/{1} | row <- [[cos (r*c) | c <- "
                               "[1..{1}]] | r <- [1..{1}]]]",
                               v.text, n),
                        n, [&](std::size_t k) {
                            return weighted(v, [&](std::size_t j) {
                                return format("cos {}", (k + 1) * (j + 1));
                            });
                        });
        default:
            return std::has_single_bit(n) ? hadamard(v) : v;
        }
    }

    /// The mean, with element j multiplied by `weight j`.
    template <class Weight> static std::string weighted(const List& v, Weight weight) {
        std::string terms = "0";
        for (std::size_t j = 0; j < v.size(); ++j) {
            terms += format(" + ({})*{}", weight(j), v[j]);
        }
        return format("({})/{}", terms, v.size());
    }

    List hadamard(const List& v) {
        const std::string function = fresh_name();
        text_.with_lists += format("{0} [a] = [a]\n"
                                   "{0} v = map (/2) (zipWith (+) a b ++ zipWith (-) a b) where\n"
                                   "  a = {0} (take (length v/2) v)\n"
                                   "  b = {0} (drop (length v/2) v)\n",
                                   function);
        return made(function + " " + v.text, v.size(), [&](std::size_t k) {
            return weighted(v,
                            [&](std::size_t j) { return std::popcount(j & k) % 2 == 0 ? 1 : -1; });
        });
    }

    TwoSpellings heard(const List& v) {
        const std::size_t index = under(v.size());
        switch (dice_.between(0, 4)) {
        case 0:
            return {format("{} !! {}", v.text, index), v[index]};
        case 1:
            return {"last " + v.text, v.elements.back()};
        case 2:
            return {format("maximum (take 2 {})", v.text), format("max {} {}", v[0], v[1])};
        case 3:
            return {format("foldr (+) 0 {}/{}", v.text, v.size()),
                    format("{}/{}", v.sum(), v.size())};
        default:
            return {format("sum (zipWith (/) {} [1..])/{}", v.text, v.size()),
                    weighted(v, [](std::size_t j) { return format("1/{}", j + 1); })};
        }
    }

    Dice& dice_;
    std::string name_;
    TwoSpellings text_;
    int names_ = 0;
};

} // namespace

TwoSpellings random_bank(Dice& dice, const std::string& name,
                         const std::vector<std::string>& lengths, const std::string& input) {
    return Bank(dice, name).write(lengths, input);
}

} // namespace rondo::test
