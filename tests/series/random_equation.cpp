#include "series/random_equation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

namespace rondo::test {
namespace {

enum class Kind {
    number,
    x,
    unknown,
    at_square,
    add,
    subtract,
    multiply,
    divide,
    power,
    exp,
    log,
    integral
};

std::int64_t inverse(std::int64_t a) {
    std::int64_t result = 1;
    for (std::int64_t exponent = prime - 2; exponent > 0; exponent /= 2, a = a * a % prime) {
        result = exponent % 2 == 1 ? result * a % prime : result;
    }
    return result;
}

Residues plus(Residues a, const Residues& b, std::int64_t factor) {
    for (std::size_t n = 0; n < a.size(); ++n) {
        a[n] = (a[n] + (factor + prime) % prime * b[n]) % prime;
    }
    return a;
}

Residues times(const Residues& a, const Residues& b) {
    Residues product(a.size());
    for (std::size_t n = 0; n < a.size(); ++n) {
        for (std::size_t k = 0; k <= n; ++k) {
            product[n] = (product[n] + a[k] * b[n - k]) % prime;
        }
    }
    return product;
}

/// The sum of `weight(k)` u^k, for a `u` whose first term is left out.
template <class Weight> Residues taylor(Residues u, Weight weight) {
    u[0] = 0;
    Residues sum(u.size());
    Residues power(u.size());
    power[0] = 1;
    for (std::size_t k = 0; k < u.size(); ++k, power = times(power, u)) {
        sum = plus(sum, power, weight(static_cast<std::int64_t>(k)));
    }
    return sum;
}

Residues exp_of(const Residues& small) {
    return taylor(small, [weight = std::int64_t{1}](std::int64_t k) mutable {
        return weight = k == 0 ? 1 : weight * inverse(k) % prime;
    });
}

Residues log_of(const Residues& unit) {
    return taylor(unit, [](std::int64_t k) { return k % 2 == 1 ? inverse(k) : -inverse(k); });
}

} // namespace

struct RandomEquation::Formula {
    Kind kind;
    Tree a{};
    Tree b{};
    int number = 0;
};

namespace {

template <class Formula, class... Parts> auto node(Parts... parts) {
    return std::make_shared<const Formula>(Formula{std::move(parts)...});
}

} // namespace

std::int64_t residue_of(const std::string& rational) {
    if (const std::size_t slash = rational.find('/'); slash != std::string::npos) {
        return residue_of(rational.substr(0, slash)) *
               inverse(residue_of(rational.substr(slash + 1))) % prime;
    }
    std::int64_t value = 0;
    for (const char digit : rational) {
        value = digit == '-' ? 0 : (10 * value + digit - '0') % prime;
    }
    return rational.starts_with('-') ? (prime - value) % prime : value;
}

RandomEquation::RandomEquation(unsigned seed) : random_(seed) {
    const Tree x = node<Formula>(Kind::x);
    const Tree unknown = node<Formula>(Kind::unknown);
    // The last two need their own first term, and so start with 0.
    const int family = roll(4);
    const Tree start = family < 2 ? node<Formula>(Kind::number, Tree(), Tree(), roll(3))
                                  : node<Formula>(Kind::multiply, unknown, unknown);
    const Tree rest = node<Formula>(Kind::multiply, x, unit(3));
    right_side_ = node<Formula>(Kind::add, start,
                                family % 2 == 0 ? rest : node<Formula>(Kind::add, rest, small(3)));
}

RandomEquation::Tree RandomEquation::any(int depth) {
    switch (roll(depth <= 0 ? 4 : 9)) {
    case 0:
        return node<Formula>(Kind::number, Tree(), Tree(), 1 + roll(4));
    case 1:
        return node<Formula>(roll(3) == 0 ? Kind::at_square : Kind::unknown);
    case 2:
    case 3:
        return node<Formula>(Kind::unknown);
    case 4:
        return unit(depth - 1);
    case 5:
        return node<Formula>(Kind::divide, any(depth - 1), unit(depth - 1));
    default:
        return node<Formula>(
            std::array{Kind::add, Kind::subtract, Kind::multiply}.at(random_() % 3), any(depth - 1),
            any(depth - 1));
    }
}

/// It starts with 0, and each of its terms needs only earlier ones of the unknown.
RandomEquation::Tree RandomEquation::small(int depth) {
    switch (roll(depth <= 0 ? 1 : 5)) {
    case 1:
        return node<Formula>(Kind::integral, any(depth - 1));
    case 2:
        return node<Formula>(Kind::log, unit(depth - 1));
    case 3:
        return node<Formula>(Kind::divide, small(depth - 1), unit(depth - 1));
    default:
        return node<Formula>(Kind::multiply, node<Formula>(Kind::x), any(depth - 1));
    }
}

/// The same, but it starts with 1.
RandomEquation::Tree RandomEquation::unit(int depth) {
    switch (roll(depth <= 0 ? 1 : 4)) {
    case 1:
        return node<Formula>(Kind::exp, small(depth - 1));
    case 2:
        return node<Formula>(Kind::power, unit(depth - 1), any(depth - 1));
    default:
        return node<Formula>(roll(2) == 0 ? Kind::add : Kind::subtract,
                             node<Formula>(Kind::number, Tree(), Tree(), 1), small(depth - 1));
    }
}

Residues RandomEquation::value_of(const Formula& formula, const Residues& unknown) {
    Residues result(unknown.size());
    const Residues a = formula.a ? value_of(*formula.a, unknown) : result;
    const Residues b = formula.b ? value_of(*formula.b, unknown) : result;
    switch (formula.kind) {
    case Kind::number:
        result[0] = formula.number;
        return result;
    case Kind::x:
        result[1] = 1;
        return result;
    case Kind::unknown:
        return unknown;
    case Kind::at_square:
        for (std::size_t n = 0; n < result.size(); n += 2) {
            result[n] = unknown[n / 2];
        }
        return result;
    case Kind::add:
    case Kind::subtract:
        return plus(a, b, formula.kind == Kind::add ? 1 : -1);
    case Kind::multiply:
        return times(a, b);
    case Kind::divide:
        return times(a, taylor(b, [](std::int64_t k) { return k % 2 == 0 ? 1 : -1; }));
    case Kind::power:
        return exp_of(times(b, log_of(a)));
    case Kind::exp:
        return exp_of(a);
    case Kind::log:
        return log_of(a);
    case Kind::integral:
        break;
    }
    for (std::size_t n = 1; n < result.size(); ++n) {
        result[n] = a[n - 1] * inverse(static_cast<std::int64_t>(n)) % prime;
    }
    return result;
}

Residues RandomEquation::solution(std::size_t count) const {
    Residues terms(count);
    for (std::size_t round = 0; round <= count; ++round) {
        terms = value_of(*right_side_, terms);
    }
    return terms;
}

std::string RandomEquation::spell_operation(const Formula& formula) {
    const std::string a = formula.a ? spell(formula.a) : "";
    const std::string b = formula.b ? spell(formula.b) : "";
    const auto one_of = [&](std::initializer_list<const char*> ways) {
        return fmt::format(fmt::runtime(ways.begin()[random_() % ways.size()]), a, b);
    };
    switch (formula.kind) {
    case Kind::number:
        return std::to_string(formula.number);
    case Kind::x:
        return one_of({"x", "x", "x", "[0, 1]", "integral 1", "log (exp x)", "x^3/x^2"});
    case Kind::unknown:
        return is_function_of_x_ ? one_of({"A(x)", "A(x)", "A"}) : "A";
    case Kind::at_square:
        return is_function_of_x_ ? one_of({"A(x^2)", "A(x*x)"}) : "compose A (x^2)";
    case Kind::add:
        return one_of({"{0} + {1}", "{1} + {0}", "{0} - (-{1})", "sum [{1}, {0}]"});
    case Kind::subtract:
        return one_of({"{0} - {1}", "-{1} + {0}", "-({1} - {0})"});
    case Kind::multiply:
        return one_of({"{0}*{1}", "{1}*{0}", "{0}*{1}", "{1}*{0}", "product [{0}, {1}]",
                       "{0}*({1} + 1) - {0}", "({0}/x)*(x*{1})"});
    case Kind::divide:
        return one_of(
            {"{0}/{1}", "{0}*recip {1}", "{1}^-1*{0}", "(x*{0})/(x*{1})", "{0}*exp (-log {1})"});
    case Kind::power:
        return one_of({"{0}^{1}", "{0}^{1}", "exp ({1}*log {0})", "(1/{0})^(-{1})"});
    case Kind::exp:
        return one_of({"exp {0}", "1/exp (-{0})", "cosh {0} + sinh {0}", "sqrt (exp (2*{0}))"});
    case Kind::log:
        return one_of({"log {0}", "-log (1/{0})", "integral (deriv {0}/{0})"});
    case Kind::integral:
        break;
    }
    return one_of({"integral {0}", "sint 0 {0}"});
}

std::string RandomEquation::spell(const Tree& tree) {
    std::string plain = "(" + spell_operation(*tree) + ")";
    if (disguises_left_ == 0 || roll(5) != 0) {
        return plain;
    }
    --disguises_left_;
    std::string name = fmt::format("B{}", equations_.size());
    switch (roll(8)) {
    case 0:
        return fmt::format("(x^{1}*({0}*x^-{1}))", plain, 1 + roll(20));
    case 1:
        return fmt::format("(1/sin x + {} - 1/sin x)", plain);
    case 2:
        return fmt::format("({} + A - A)", plain);
    case 3:
        return fmt::format("(deriv (integral {}))", plain);
    case 4:
        return fmt::format("(v where v = {})", plain);
    case 5:
        equations_.push_back(fmt::format("{}(x) = {}", name, plain));
        return "(" + name + "(x))";
    default:
        equations_.push_back(fmt::format("{} = {}", name, plain));
        return name;
    }
}

std::string RandomEquation::spelling() {
    equations_.clear();
    disguises_left_ = roll(5);
    is_function_of_x_ = roll(2) == 0;
    const std::string right_side = spell(right_side_);
    equations_.push_back((is_function_of_x_ ? "A(x) = " : "A = ") + right_side);
    equations_.emplace_back(roll(2) == 0 ? "out = A" : "out = x^-2*A*x^2");
    std::ranges::shuffle(equations_, random_);
    return fmt::format("{}", fmt::join(equations_, "\n"));
}

} // namespace rondo::test
