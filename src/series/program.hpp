// A program in the language, read as a power series.
#pragma once

#include "language/diagnostic.hpp"
#include "series/notation.hpp"

namespace rondo {
class Evaluator;
struct Thunk;
} // namespace rondo

namespace rondo::series {

/// Maclaurin if the text has the line `-- form: maclaurin`.
Form declared_form(std::string_view text);

/// A fault in the program is thrown as ProgramError, with its place. A raised flag throws
/// Cancelled. After either, the terms in hand remain and more can be asked for.
class SeriesProgram {
public:
    SeriesProgram(Source source, Form form);
    /// An expression of a signal program, whose evaluator must outlive this.
    SeriesProgram(Evaluator& signals, Thunk* expression, Form form);
    SeriesProgram(const SeriesProgram&) = delete;
    SeriesProgram& operator=(const SeriesProgram&) = delete;
    ~SeriesProgram();

    /// Called before any term is read, it lets the result have negative powers, which are otherwise
    /// a fault. Gives the order p of its pole, or 0. Element n is then that of x^(n - p).
    std::size_t allow_pole(CancelFlag cancel = nullptr);

    /// As Series::compute_more: works for a moment, and gives how many of `count` are in hand.
    std::size_t compute_more(std::size_t count, CancelFlag cancel = nullptr);
    /// Element n of the result, in the program's form.
    Coefficient term(std::size_t n, CancelFlag cancel = nullptr);
    /// As Series::end.
    [[nodiscard]] std::size_t end() const;

    Ratio pade(std::size_t numerator_degree, std::size_t denominator_degree,
               CancelFlag cancel = nullptr);

    /// What is allowed but was likely not meant, in as much of the program as has been needed.
    [[nodiscard]] std::vector<Diagnostic> warnings() const;

private:
    class State;
    std::unique_ptr<State> state_;
};

} // namespace rondo::series
