#include "language/evaluation/series_primitives.hpp"

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/primitives.hpp"
#include "language/shipped.hpp"
#include "language/syntax/parser.hpp"
#include "reading/plain_text.hpp"

#include <algorithm>
#include <set>

namespace rondo {
namespace {

struct NamedOperation {
    std::string_view name;
    SeriesOperation operation;
    std::size_t arity;
};

constexpr auto operations = std::to_array<NamedOperation>({
    {"x", SeriesOperation::variable, 0},
    {"deriv", SeriesOperation::deriv, 1},
    {"integral", SeriesOperation::integral, 1},
    {"compose", SeriesOperation::compose, 2},
    {"revert", SeriesOperation::revert, 1},
    {"toMaclaurin", SeriesOperation::to_maclaurin, 1},
    {"toHorner", SeriesOperation::to_horner, 1},
    {"_coefficients", SeriesOperation::coefficients, 1},
    {"_fromCoefficients", SeriesOperation::from_coefficients, 1},
    {"_opened", SeriesOperation::opened, 1},
    {"_padeNumerator", SeriesOperation::pade_numerator, 3},
    {"_padeDenominator", SeriesOperation::pade_denominator, 3},
});

Value apply_operation(SeriesOperation operation, Evaluator& evaluator, Arguments arguments,
                      const Origin& origin) {
    // An integral gives a term first, so that a recursion may go on through it.
    std::vector<NodeId> operands;
    for (Thunk* argument : arguments) {
        operands.push_back(operation == SeriesOperation::integral
                               ? evaluator.lazy_node_of(argument, origin)
                               : evaluator.node_of(argument, origin));
    }
    const auto value = static_cast<double>(operation);
    return Signal{operands.empty() ? evaluator.graph.leaf(Op::series, value, origin)
                                   : evaluator.graph.add(Op::series, operands, origin, value)};
}

std::set<std::string, std::less<>> series_names() {
    const ShippedFile& file = *std::ranges::find(shipped_library(), "series", &ShippedFile::name);
    const Source library{"", std::string(file.text), true, true};
    Syntax syntax;
    parse(library, syntax);
    std::set<std::string, std::less<>> names;
    for (const Definition& definition : syntax.equations.definitions) {
        names.emplace(definition.name);
    }
    for (const NamedOperation& named : operations) {
        names.emplace(named.name);
    }
    return names;
}

} // namespace

std::vector<Primitive> series_primitives() {
    std::vector<Primitive> primitives = core_primitives();
    for (const NamedOperation& named : operations) {
        primitives.push_back(
            {named.name, named.arity, std::bind_front(apply_operation, named.operation)});
    }
    return primitives;
}

bool is_series_name(std::string_view name) {
    static const auto names = series_names();
    return names.contains(name);
}

bool mentions_terms(std::string_view text) {
    constexpr std::string_view name = "terms";
    for (std::size_t at = 0; (at = text.find(name, at)) != std::string_view::npos;) {
        const std::string_view next = first_character(text.substr(at += name.size())).plain;
        if (next == " " || next == "\t" || next == "(") {
            return true;
        }
    }
    return text.find("maclaurinTerms") != std::string_view::npos;
}

} // namespace rondo
