// Three ways to multiply, chosen by the look of the terms and chosen again each time they double:
// a plain sum for sparse or inexact factors, a binomial sum of integers where the denominators
// are factorials, and otherwise FLINT's polynomial product on ever larger blocks.
#include "series/operators/convolution.hpp"

#include "series/numbers/memory.hpp"
#include "series/numbers/numbers.hpp"
#include "series/operators/node.hpp"

#include <flint/fmpz_poly.h>

#include <bit>
#include <deque>

namespace rondo::series {

using Factor = Convolution::Factor;

class Convolution::Method {
public:
    Method() = default;
    Method(const Method&) = delete;
    Method& operator=(const Method&) = delete;
    virtual ~Method() = default;

    /// The first call may be for any n.
    virtual Coefficient term(std::size_t n, const Factor& a, const Factor& b,
                             CancelFlag cancel) = 0;
};

namespace {

constexpr std::size_t smallest_block = 16;
constexpr std::size_t fewest_dense_terms = 24;
constexpr std::size_t furthest_factorial_start = 4096;
/// FLINT cannot be interrupted, so a larger product is made in parts.
constexpr std::size_t most_bits_at_once = std::size_t{1} << 27U;

/// A factor's terms, each times the factorial of its index, as integers over one denominator.
class Derivatives {
public:
    explicit Derivatives(const Factor& factor)
        : start(factor.start <= furthest_factorial_start ? factor.start : 0) {
        fmpz_fac_ui(factorial_, start);
    }

    void extend(const View& terms, std::size_t count) {
        while (numerators.size() < count) {
            append(fraction_of(terms[numerators.size()]));
            fmpz_mul_ui(factorial_, factorial_, start + numerators.size());
        }
    }

    std::size_t start;
    std::vector<Integer> numerators;
    Integer denominator{1};

private:
    void append(const fmpq& term) {
        Integer whole;
        Integer weight;
        Integer missing;
        fmpz_mul(whole, factorial_, denominator);
        fmpz_fdiv_qr(weight, missing, whole, &term.den);
        if (fmpz_is_zero(missing) == 0) {
            Integer common;
            fmpz_gcd(common, missing, &term.den);
            fmpz_divexact(missing, &term.den, common);
            fmpz_divexact(weight, whole, common);
            fmpz_mul(denominator, denominator, missing);
            for (Integer& numerator : numerators) {
                note_allocation(bytes_of(missing));
                fmpz_mul(numerator, numerator, missing);
            }
        }
        note_allocation(bytes_of(weight) + bytes_of(&term.num));
        fmpz_mul(numerators.emplace_back(), weight, &term.num);
    }

    Integer factorial_;
};

/// Leibniz's rule. Its numbers are far shorter than those over a common denominator of n!.
class BinomialSum final : public Convolution::Method {
public:
    BinomialSum(const Factor& a, const Factor& b) : a_(a), b_(b) {}

    /// Whether factorials account for most of the denominators of the first `count` terms.
    bool suits(const Factor& a, const Factor& b, std::size_t count) {
        const auto plain_bits = [count](const View& terms) {
            Integer common(1);
            for (std::size_t n = 0; n < count; ++n) {
                const fmpq term = fraction_of(terms[n]);
                fmpz_lcm(common, common, &term.den);
            }
            return fmpz_bits(common);
        };
        const std::size_t plain = plain_bits(a.terms) + plain_bits(b.terms);
        if (plain < 2 * count) {
            return false;
        }
        a_.extend(a.terms, count);
        b_.extend(b.terms, count);
        const std::size_t factorial_bits = count * (std::bit_width(count) - 2);
        return plain >= fmpz_bits(a_.denominator) + fmpz_bits(b_.denominator) + factorial_bits / 2;
    }

    Coefficient term(std::size_t n, const Factor& a, const Factor& b, CancelFlag cancel) override {
        const bool is_square = a.terms == b.terms && a_.start == b_.start;
        a_.extend(a.terms, n + 1);
        b_.extend(b.terms, n + 1);
        const std::size_t order = n + a_.start + b_.start;
        advance_row(order);
        Integer sum;
        Integer weighted;
        for (std::size_t k = 0; k <= (is_square ? n / 2 : n); ++k) {
            const fmpz* smaller = a_.numerators[k];
            const fmpz* larger = b_.numerators[n - k];
            if (is_square && 2 * k == n) {
                fmpz_mul_2exp(sum, sum, 1);
            }
            if (*smaller == 0 || *larger == 0) {
                continue;
            }
            throw_if_raised(cancel);
            if (fmpz_size(smaller) > fmpz_size(larger)) {
                std::swap(smaller, larger);
            }
            const std::size_t chosen = k + a_.start;
            fmpz_mul(weighted, smaller, row_[std::min(chosen, order - chosen)]);
            fmpz_addmul(sum, weighted, larger);
        }
        if (is_square && n % 2 == 1) {
            fmpz_mul_2exp(sum, sum, 1);
        }
        Integer denominator;
        fmpz_mul(denominator, a_.denominator, b_.denominator);
        fmpz_mul(denominator, denominator, factorial_);
        return from_fraction(std::move(sum), std::move(denominator));
    }

private:
    void advance_row(std::size_t order) {
        if (row_.empty()) {
            row_.emplace_back(1);
            for (std::size_t k = 1; k <= order / 2; ++k) {
                note_allocation(order / 8);
                row_.emplace_back();
                fmpz_mul_ui(row_[k], row_[k - 1], order + 1 - k);
                fmpz_divexact_ui(row_[k], row_[k], k);
            }
            fmpz_fac_ui(factorial_, order);
            return;
        }
        if (order % 2 == 0) {
            row_.emplace_back();
            fmpz_set(row_.back(), row_[row_.size() - 2]);
        }
        for (std::size_t k = row_.size() - 1; k > 0; --k) {
            fmpz_add(row_[k], row_[k], row_[k - 1]);
        }
        fmpz_mul_ui(factorial_, factorial_, order);
    }

    Derivatives a_;
    Derivatives b_;
    std::vector<Integer> row_; // the left half of a row of Pascal's triangle
    Integer factorial_;
};

/// Some consecutive terms, as an integer polynomial over one denominator.
class Block {
public:
    Block() { fmpz_poly_init(numerators); }
    Block(const View& terms, std::size_t first, std::size_t count) : Block() {
        for (std::size_t n = first + count; n-- > first;) {
            const fmpq term = fraction_of(terms[n]);
            if (fmpz_divisible(denominator, &term.den) == 0) {
                fmpz_lcm(denominator, denominator, &term.den);
            }
        }
        Integer scaled;
        for (std::size_t n = count; n-- > 0;) {
            const fmpq term = fraction_of(terms[first + n]);
            fmpz_divexact(scaled, denominator, &term.den);
            fmpz_mul(scaled, scaled, &term.num);
            note_allocation(sizeof(fmpz) + bytes_of(scaled));
            fmpz_poly_set_coeff_fmpz(numerators, static_cast<slong>(n), scaled);
        }
    }
    Block(const Block&) = delete;
    Block& operator=(const Block&) = delete;
    ~Block() { fmpz_poly_clear(numerators); }

    [[nodiscard]] std::size_t height() const {
        return static_cast<std::size_t>(std::abs(fmpz_poly_max_bits(numerators)));
    }

    fmpz_poly_t numerators;
    Integer denominator{1};
};

/// Relaxed multiplication. The products a[i] b[j] are tiled by squares that double in size away
/// from the axes, and a square is multiplied out when the first of its sums is due.
class RelaxedBlocks final : public Convolution::Method {
public:
    Coefficient term(std::size_t n, const Factor& a, const Factor& b, CancelFlag cancel) override {
        const bool is_first = std::exchange(next_, n) == 0;
        const bool is_square = a.terms == b.terms;
        for (std::size_t size = smallest_block; 2 * size <= n; size *= 2) {
            // A first call catches up with the squares that began earlier and reach this far.
            const std::size_t earliest = is_first ? std::max(2 * size, n + 2 - 2 * size) : n;
            for (std::size_t due = n - n % size; due >= earliest; due -= size) {
                const bool is_diagonal = due == 2 * size;
                add_square({a.terms, b.terms, is_square && !is_diagonal, cancel}, size, due - size,
                           size);
                if (!is_diagonal && !is_square) {
                    add_square({a.terms, b.terms, false, cancel}, due - size, size, size);
                }
            }
        }
        Accumulator sum = std::move(sum_at(n));
        sums_.pop_front();
        for (std::size_t k = 0; k < smallest_block; ++k) {
            sum.add_product(a.terms[k], b.terms[n - k]);
            sum.add_product(a.terms[n - k], b.terms[k]);
        }
        return sum.total();
    }

private:
    struct Job {
        const View& a;
        const View& b;
        bool counts_twice;
        CancelFlag cancel;
    };

    Accumulator& sum_at(std::size_t n) {
        sums_.resize(std::max(sums_.size(), n - next_ + 1));
        return sums_[n - next_];
    }

    void add_square(const Job& job, std::size_t i, std::size_t j, std::size_t size) {
        throw_if_raised(job.cancel);
        if (i >= job.a.end() || j >= job.b.end()) {
            return;
        }
        const Block left(job.a, i, size);
        const Block right(job.b, j, size);
        if (size > 1 && size * (left.height() + right.height()) > most_bits_at_once) {
            const std::size_t half = size / 2;
            for (std::size_t quarter = 0; quarter < 4; ++quarter) {
                add_square(job, i + quarter / 2 * half, j + quarter % 2 * half, half);
            }
            return;
        }
        note_allocation(working_bytes(size * (left.height() + right.height())));
        Block product;
        const bool is_same = i == j && job.a == job.b;
        fmpz_poly_mul(product.numerators, left.numerators, (is_same ? left : right).numerators);
        fmpz_mul(product.denominator, left.denominator, right.denominator);
        if (job.counts_twice) {
            fmpz_poly_scalar_mul_2exp(product.numerators, product.numerators, 1);
        }
        for (auto k = static_cast<std::size_t>(product.numerators->length); k-- > 0;) {
            if (const fmpz* part = product.numerators->coeffs + k;
                i + j + k >= next_ && *part != 0) {
                sum_at(i + j + k).add_fraction(part, product.denominator);
            }
        }
    }

    std::deque<Accumulator> sums_; // of the terms from `next_` on
    std::size_t next_ = 0;
};

} // namespace

Convolution::Convolution() = default;
Convolution::~Convolution() = default;

void Convolution::Survey::extend(const View& terms, std::size_t count) {
    for (; seen < count; ++seen) {
        if (!terms[seen].is_zero()) {
            nonzero.push_back(static_cast<std::uint32_t>(seen));
            is_rational = is_rational && terms[seen].kind() == Coefficient::Kind::rational;
        }
    }
}

Coefficient Convolution::term(std::size_t n, const Factor& a, const Factor& b, CancelFlag cancel) {
    a_.extend(a.terms, n + 1);
    b_.extend(b.terms, n + 1);
    const bool is_a_sparser = a_.nonzero.size() <= b_.nonzero.size();
    const std::vector<std::uint32_t>& nonzero = is_a_sparser ? a_.nonzero : b_.nonzero;
    // A method that an exception stops half way is thrown away.
    std::unique_ptr<Method> method = std::move(method_);
    const bool is_choosing = method == nullptr || std::has_single_bit(n);
    const bool is_sparse = n < 2 * smallest_block || nonzero.size() < fewest_dense_terms ||
                           nonzero.size() * nonzero.size() < 4 * n;
    if (!a_.is_rational || !b_.is_rational || (is_choosing && is_sparse)) {
        Accumulator sum;
        for (const std::size_t k : nonzero) {
            throw_if_raised(cancel);
            sum.add_product(a.terms[is_a_sparser ? k : n - k], b.terms[is_a_sparser ? n - k : k]);
        }
        return sum.total();
    }
    if (is_choosing) {
        if (auto binomial = std::make_unique<BinomialSum>(a, b); binomial->suits(a, b, n)) {
            method = std::move(binomial);
        } else if (dynamic_cast<RelaxedBlocks*>(method.get()) == nullptr) {
            method = std::make_unique<RelaxedBlocks>();
        }
    }
    Coefficient sum = method->term(n, a, b, cancel);
    method_ = std::move(method);
    return sum;
}

} // namespace rondo::series
