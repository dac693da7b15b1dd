// Terms as text, in pieces that can be printed as the terms come.
#pragma once

#include "series/pade.hpp"

namespace rondo::series {

class Notation {
public:
    /// The first term is that of x^-pole. `lines` has no place to say so.
    Notation(Format format, Form form, bool as_floats, std::size_t pole = 0)
        : format_(format), form_(form), as_floats_(as_floats),
          first_(-static_cast<std::int64_t>(pole)) {}

    /// What the next term adds to the text.
    std::string term(const Coefficient& value);
    /// Ends the text. `is_whole` if every later term is known to be zero.
    [[nodiscard]] std::string ending(bool is_whole) const;
    /// Ends a text whose next term does not exist. Nothing if it has not begun.
    [[nodiscard]] std::string ending_at_fault() const;

    /// A whole text. `lines` has the numerator's list and then the denominator's.
    [[nodiscard]] std::string ratio(const Ratio& ratio) const;

private:
    [[nodiscard]] std::string plain(const Coefficient& value) const;
    [[nodiscard]] std::string json(const Coefficient& value) const;
    [[nodiscard]] std::string json_opening() const;
    [[nodiscard]] std::string power(char variable, std::int64_t exponent) const;
    [[nodiscard]] std::string number(const Coefficient& positive) const;
    [[nodiscard]] std::string summand(const Coefficient& value, const std::string& monomial,
                                      bool is_first) const;
    [[nodiscard]] std::string sum(std::span<const Coefficient> terms, char variable) const;

    Format format_;
    Form form_;
    bool as_floats_;
    std::int64_t first_;
    std::int64_t count_ = 0;
    bool is_blank_ = true;
};

} // namespace rondo::series
