// One term of a series: an exact rational, a float, or a polynomial in a second variable, y.
//
// It is one word, either a small integer or a share of an immutable box, so that tables of terms
// are dense and copies are cheap. The count of shares is not atomic.
#pragma once

#include <concepts>
#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace rondo::series {

/// Floats are this wide, and their exponent is all but unbounded, because series cancel heavily
/// and 1/n! soon underflows a double.
constexpr int float_bits = 1024;
/// Of a numerator or a denominator: about five million digits.
constexpr std::size_t most_bits = std::size_t{1} << 24U;

class Coefficient {
public:
    enum class Kind : std::uint8_t { rational, real, polynomial };

    struct Box {
        std::uint32_t owners = 1;
        Kind kind = Kind::rational;
    };

    Coefficient() = default;
    template <std::integral Integer>
    Coefficient(Integer value) // NOLINT(google-explicit-constructor): integers are coefficients
        : word_(std::cmp_less(value, small_limit) && std::cmp_greater(value, -small_limit)
                    ? static_cast<std::int64_t>(value) * 2 + 1
                    : large(value).release()) {}
    explicit Coefficient(Box* adopted) : word_(reinterpret_cast<std::intptr_t>(adopted)) {}
    Coefficient(const Coefficient& other) : word_(other.word_) {
        if (!is_small()) {
            ++box()->owners;
        }
    }
    Coefficient(Coefficient&& other) noexcept : word_(other.release()) {}
    Coefficient& operator=(Coefficient other) noexcept {
        std::swap(word_, other.word_);
        return *this;
    }
    ~Coefficient() {
        if (!is_small() && --box()->owners == 0) {
            destroy(box());
        }
    }

    /// The exact value of `12`, `-0.1`, `2.5e-3` or `22/7`.
    static Coefficient parse(std::string_view text);
    /// The exact value of a finite double.
    static Coefficient exactly(double value);
    /// The sum of `parts[k]` y^k. A constant polynomial is just that constant.
    static Coefficient polynomial(std::vector<Coefficient> parts);
    static Coefficient pi();

    [[nodiscard]] Kind kind() const { return is_small() ? Kind::rational : box()->kind; }
    [[nodiscard]] bool is_zero() const { return word_ == 1; }
    [[nodiscard]] bool is_integer() const;
    /// The coefficients of the powers of y. A number has one, and zero has none.
    [[nodiscard]] std::span<const Coefficient> parts() const;
    /// -1, 0 or 1. Like the functions below, it throws SeriesError for a polynomial.
    [[nodiscard]] int sign() const;
    [[nodiscard]] double to_double() const;
    [[nodiscard]] Coefficient to_float() const;
    /// `3`, `-25/8`, `2.718281828459045` or `[1, 2, 1]`.
    [[nodiscard]] std::string to_string() const;

    [[nodiscard]] bool is_small() const { return (word_ & 1) != 0; }
    [[nodiscard]] std::int64_t small() const { return word_ >> 1; }
    // NOLINTNEXTLINE(performance-no-int-to-ptr): the word is a tagged pointer
    [[nodiscard]] Box* box() const { return reinterpret_cast<Box*>(word_); }

private:
    static constexpr std::int64_t small_limit = std::int64_t{1} << 62; // as in FLINT

    /// Apart, so that the constructor is short enough to inline.
    template <class Integer> [[gnu::noinline]] static Coefficient large(Integer value) {
        return parse(std::to_string(value));
    }
    static void destroy(Box* box);
    std::int64_t release() { return std::exchange(word_, 1); }

    std::int64_t word_ = 1;
};

Coefficient add_boxed(const Coefficient& a, const Coefficient& b);

inline Coefficient operator+(const Coefficient& a, const Coefficient& b) {
    return a.is_small() && b.is_small() ? Coefficient(a.small() + b.small()) : add_boxed(a, b);
}
Coefficient operator-(const Coefficient& a);
Coefficient operator-(const Coefficient& a, const Coefficient& b);
Coefficient operator*(const Coefficient& a, const Coefficient& b);
/// A polynomial divisor must leave no remainder.
Coefficient operator/(const Coefficient& a, const Coefficient& b);
bool operator==(const Coefficient& a, const Coefficient& b);

// These are exact wherever the value is rational, and throw SeriesError where it is not real.
Coefficient pow(const Coefficient& base, const Coefficient& exponent);
Coefficient exp(const Coefficient& a);
Coefficient log(const Coefficient& a);
Coefficient sin(const Coefficient& a);
Coefficient cos(const Coefficient& a);
Coefficient tan(const Coefficient& a);
Coefficient atan(const Coefficient& a);
Coefficient tanh(const Coefficient& a);
Coefficient floor(const Coefficient& a);
Coefficient abs(const Coefficient& a);

/// Rounded to that many significant digits.
std::string decimal_of(const Coefficient& number, std::size_t digits);

/// Does nothing: arithmetic always throws std::bad_alloc shortly before memory runs out.
inline void throw_when_out_of_memory() {}

} // namespace rondo::series
