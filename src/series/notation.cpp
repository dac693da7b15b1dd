#include "series/notation.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::series {
namespace {

bool is_polynomial(const Coefficient& value) {
    return value.kind() == Coefficient::Kind::polynomial;
}

std::string listed(std::span<const Coefficient> values, auto spell) {
    std::string text;
    for (const Coefficient& value : values) {
        text += (text.empty() ? "" : ", ") + spell(value);
    }
    return '[' + text + ']';
}

std::string beside(const std::string& left, const std::string& right) {
    return left.empty() || right.empty() ? left + right : left + ' ' + right;
}

} // namespace

std::string Notation::plain(const Coefficient& value) const {
    if (is_polynomial(value)) {
        return listed(value.parts(), [this](const Coefficient& part) { return plain(part); });
    }
    if (!as_floats_) {
        return value.to_string();
    }
    return value.is_zero() ? "0.0" : value.to_float().to_string();
}

/// Exact numbers are strings, since most readers of JSON would round them.
std::string Notation::json(const Coefficient& value) const {
    if (is_polynomial(value)) {
        return listed(value.parts(), [this](const Coefficient& part) { return json(part); });
    }
    const bool is_float = as_floats_ || value.kind() == Coefficient::Kind::real;
    return is_float ? plain(value) : '"' + plain(value) + '"';
}

std::string Notation::json_opening() const {
    return fmt::format(R"({{"form": "{}", {}"terms": [)",
                       form_ == Form::horner ? "horner" : "maclaurin",
                       first_ < 0 ? fmt::format(R"("offset": {}, )", first_) : "");
}

std::string Notation::power(char variable, std::int64_t exponent) const {
    if (exponent == 0 || exponent == 1) {
        return std::string(static_cast<std::size_t>(exponent), variable);
    }
    return format_ == Format::latex ? fmt::format("{}^{{{}}}", variable, exponent)
                                    : fmt::format("{}^{}", variable, exponent);
}

std::string Notation::number(const Coefficient& positive) const {
    std::string text = plain(positive);
    const std::size_t mark = text.find_first_of("/e");
    if (format_ != Format::latex || mark == std::string::npos) {
        return text;
    }
    const std::string before = text.substr(0, mark);
    const std::string after = text.substr(mark + 1);
    return text[mark] == '/' ? fmt::format(R"(\frac{{{}}}{{{}}})", before, after)
                             : fmt::format(R"({} \cdot 10^{{{}}})", before, std::stol(after));
}

std::string Notation::summand(const Coefficient& value, const std::string& monomial,
                              bool is_first) const {
    const std::span<const Coefficient> parts = value.parts();
    if (parts.empty()) {
        return "";
    }
    if (!std::ranges::all_of(parts.first(parts.size() - 1), &Coefficient::is_zero)) {
        const bool is_latex = format_ == Format::latex;
        return (is_first ? "" : " + ") + beside((is_latex ? R"(\left()" : "(") + sum(parts, 'y') +
                                                    (is_latex ? R"(\right))" : ")"),
                                                monomial);
    }
    const Coefficient size = abs(parts.back());
    const std::string letters = beside(power('y', std::ssize(parts) - 1), monomial);
    const char* sign = parts.back().sign() < 0 ? (is_first ? "-" : " - ") : (is_first ? "" : " + ");
    return sign + (size == 1 && !letters.empty() ? letters : beside(number(size), letters));
}

std::string Notation::sum(std::span<const Coefficient> terms, char variable) const {
    std::string text;
    for (std::size_t n = 0; n < terms.size(); ++n) {
        text += summand(terms[n], power(variable, static_cast<std::int64_t>(n)), text.empty());
    }
    return text.empty() ? "0" : text;
}

std::string Notation::term(const Coefficient& value) {
    const std::int64_t n = first_ + count_++;
    if (format_ == Format::lines) {
        return plain(value) + '\n';
    }
    if (format_ == Format::bfile) {
        return fmt::format("{} {}\n", n, plain(value));
    }
    if (format_ == Format::json) {
        return (n == first_ ? json_opening() : ", ") + json(value);
    }
    std::string monomial = power('x', n);
    if (form_ == Form::maclaurin && n >= 2) {
        monomial = format_ == Format::latex ? fmt::format(R"(\frac{{{}}}{{{}!}})", monomial, n)
                                            : fmt::format("{}/{}!", monomial, n);
    }
    std::string text = summand(value, monomial, is_blank_);
    is_blank_ = is_blank_ && text.empty();
    return text;
}

std::string Notation::ending(bool is_whole) const {
    if (format_ == Format::lines || format_ == Format::bfile) {
        return "";
    }
    if (format_ == Format::json) {
        return fmt::format("{}], \"complete\": {}}}\n", count_ == 0 ? json_opening() : "",
                           is_whole);
    }
    if (is_whole) {
        return is_blank_ ? "0\n" : "\n";
    }
    return fmt::format("{} + O({})\n", is_blank_ ? "0" : "",
                       first_ + count_ == 0 ? "1" : power('x', first_ + count_));
}

std::string Notation::ending_at_fault() const {
    const bool has_begun = format_ == Format::json ? count_ > 0 : !is_blank_;
    return has_begun ? ending(false) : "";
}

std::string Notation::ratio(const Ratio& ratio) const {
    const std::vector<Coefficient> above =
        ratio.numerator.empty() ? std::vector<Coefficient>(1) : ratio.numerator;
    const std::vector<Coefficient>& below = ratio.denominator;
    if (format_ == Format::json) {
        const auto spell = [this](const Coefficient& value) { return json(value); };
        return fmt::format("{{\"numerator\": {}, \"denominator\": {}}}\n", listed(above, spell),
                           listed(below, spell));
    }
    if (format_ == Format::latex) {
        return fmt::format("\\frac{{{}}}{{{}}}\n", sum(above, 'x'), sum(below, 'x'));
    }
    if (format_ == Format::text) {
        return fmt::format("({}) / ({})\n", sum(above, 'x'), sum(below, 'x'));
    }
    const auto spell = [this](const Coefficient& value) { return plain(value); };
    return fmt::format("{}\n{}\n", listed(above, spell), listed(below, spell));
}

} // namespace rondo::series
