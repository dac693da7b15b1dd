#include "series/terms_primitive.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/primitives.hpp"
#include "series/deadline.hpp"
#include "series/program.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

constexpr double most_terms_in_sound = 4096;
constexpr std::chrono::seconds longest_wait{8};

Coefficient term_in_time(SeriesProgram& program, std::size_t n, const Deadline& deadline,
                         const Origin& origin) {
    try {
        return program.term(n, deadline.flag());
    } catch (const Cancelled&) {
        fail(origin.span,
             fmt::format("this series has taken over {} s, and given {} terms",
                         longest_wait.count(), n),
             "ask for fewer: exact terms can grow very long");
    }
}

/// A polynomial in the second variable becomes a list of its own.
Value value_of(const Coefficient& term, std::size_t index, Evaluator& evaluator,
               const Origin& origin) {
    if (term.kind() == Coefficient::Kind::polynomial) {
        std::vector<Thunk*> parts;
        for (const Coefficient& part : term.parts()) {
            parts.push_back(evaluator.ready(value_of(part, index, evaluator, origin)));
        }
        return evaluator.list(parts, origin);
    }
    if (!std::isfinite(term.to_double())) {
        fail(origin.span, fmt::format("term {} of this series is too large for a sample", index),
             "ask for fewer terms, or put `x/4` or the like in the place of `x`");
    }
    return evaluator.constant(term.to_double(), origin);
}

Primitive terms_primitive(std::string_view name, Form form) {
    return {name, 2, [form](Evaluator& evaluator, Arguments arguments, const Origin& origin) {
                const double count =
                    constant_argument(evaluator, arguments[0], origin, "the number of terms");
                if (!(count >= 0 && count <= most_terms_in_sound)) {
                    fail(origin.span,
                         fmt::format("a patch can take 0 to {} terms of a series, and not {}",
                                     most_terms_in_sound, count));
                }
                SeriesProgram program(evaluator, arguments[1], form);
                const Deadline deadline(longest_wait);
                std::vector<Thunk*> terms;
                for (std::size_t n = 0; n < static_cast<std::size_t>(count); ++n) {
                    const Coefficient term = term_in_time(program, n, deadline, origin);
                    terms.push_back(evaluator.ready(value_of(term, n, evaluator, origin)));
                }
                return evaluator.list(terms, origin);
            }};
}

} // namespace

std::vector<Primitive> terms_primitives() {
    return {terms_primitive("terms", Form::horner),
            terms_primitive("maclaurinTerms", Form::maclaurin)};
}

} // namespace rondo::series
