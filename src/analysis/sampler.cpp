#include "analysis/sampler.hpp"

#include "series/translation/constants.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo::analysis {
namespace {

constexpr std::size_t most_steps = 20'000'000;
constexpr double longest_length = 1e9;
constexpr std::size_t most_exact_samples = 256; // each may be longer than the last

bool is_computed(const Vertex& vertex) {
    return vertex.op == Op::arithmetic && vertex.arithmetic != Arithmetic::select;
}

bool is_exact(const Vertex& vertex) {
    using enum Arithmetic;
    const Arithmetic operation = vertex.arithmetic;
    if (vertex.table != nullptr) {
        return false;
    }
    return !is_computed(vertex) || operation == add || operation == subtract ||
           operation == negate || operation == multiply || operation == divide;
}

/// Sample n of a lookup or a convolution, from those of its operand up to n.
double read_table(const Vertex& vertex, std::span<const double> operand, std::size_t n) {
    if (vertex.op == Op::lookup) {
        return vertex.table->at(operand[n]);
    }
    double sum = 0;
    for (std::size_t k = 0; k < vertex.table->size() && k + convolution_hop <= n; ++k) {
        sum += vertex.table->numbers()[k] * operand[n - convolution_hop - k];
    }
    return sum;
}

} // namespace

Rational rational_of(double value) {
    // A fraction this simple is this near by chance once in thousands, and then does no harm.
    constexpr double greatest_height = 1e9;
    constexpr double nearness = 1e-13;
    std::array<double, 2> tops{0, 1};
    std::array<double, 2> bottoms{1, 0};
    for (long double rest = std::fabs(value); std::isfinite(rest);
         rest = 1 / (rest - std::floor(rest))) {
        const auto whole = static_cast<double>(std::floor(rest));
        tops = {tops[1], whole * tops[1] + tops[0]};
        bottoms = {bottoms[1], whole * bottoms[1] + bottoms[0]};
        if (std::max(tops[1], 1.0) * bottoms[1] > greatest_height) {
            break;
        }
        if (std::fabs(tops[1] / bottoms[1] - std::fabs(value)) <= nearness * std::fabs(value)) {
            return Rational(std::llround(std::copysign(tops[1], value))) / std::llround(bottoms[1]);
        }
    }
    const Rational decimal = Rational::parse(fmt::format("{:.11g}", value));
    return std::fabs(decimal.to_double() - value) <= 4e-16 * std::fabs(value)
               ? decimal
               : Rational::exactly(value);
}

std::size_t Sampler::length_of(VertexId id, std::size_t n) {
    const double length = at(flow_.operands[id][0], flow_.vertices[id].op == Op::delay ? n : 0);
    return static_cast<std::size_t>(samples_within(length, {0, longest_length}));
}

std::optional<Sampler::Cell> Sampler::selector_of(Cell cell) const {
    const Vertex& vertex = flow_.vertices[cell.first];
    if (vertex.op == Op::prefix || vertex.op == Op::drop) {
        return Cell{flow_.operands[cell.first][0], 0};
    }
    if (vertex.op == Op::delay || (vertex.op == Op::arithmetic && !is_computed(vertex))) {
        return Cell{flow_.operands[cell.first][0], cell.second};
    }
    return std::nullopt;
}

std::vector<Sampler::Cell> Sampler::sources_of(Cell cell) {
    const auto [id, n] = cell;
    const Vertex& vertex = flow_.vertices[id];
    const std::vector<VertexId>& operands = flow_.operands[id];
    switch (vertex.op) {
    case Op::first:
        return {{operands[0], 0}};
    case Op::convolve:
        return n < convolution_hop ? std::vector<Cell>{}
                                   : std::vector{Cell{operands[0], n - convolution_hop}};
    case Op::cons:
        return {n == 0 ? Cell{operands[0], 0} : Cell{operands[1], n - 1}};
    case Op::prefix:
        return {n < length_of(id) ? Cell{operands[1], n} : Cell{operands[2], n - length_of(id)}};
    case Op::drop:
        return {{operands[1], n + length_of(id)}};
    case Op::delay:
        return n < length_of(id, n) ? std::vector<Cell>{}
                                    : std::vector{Cell{operands[1], n - length_of(id, n)}};
    default:
        break;
    }
    if (vertex.op == Op::arithmetic && !is_computed(vertex)) {
        return {{operands[known({operands[0], n}) != 0 ? 1 : 2], n}};
    }
    std::vector<Cell> sources;
    sources.reserve(operands.size());
    for (const VertexId operand : operands) {
        sources.emplace_back(operand, n);
    }
    return sources;
}

double Sampler::at(VertexId id, std::size_t n) {
    if (has({id, n})) {
        return known({id, n});
    }
    for (std::vector<Cell> wanted{{id, n}}; !wanted.empty();) {
        const Cell next{wanted.back().first, samples_[wanted.back().first].size()};
        const Vertex& vertex = flow_.vertices[next.first];
        if (++steps_ > most_steps) {
            fail(vertex.origin.span, fmt::format("{} takes too long to settle for an analysis",
                                                 vertex.origin.equation()));
        }
        if (has(wanted.back())) {
            wanted.pop_back();
        } else if (const std::optional<Cell> selector = selector_of(next);
                   selector && !has(*selector)) {
            wanted.push_back(*selector);
        } else if (const std::vector<Cell> sources = sources_of(next);
                   !std::ranges::all_of(sources, [&](Cell cell) { return has(cell); })) {
            wanted.insert(wanted.end(), sources.begin(), sources.end());
        } else if (vertex.table != nullptr) {
            samples_[next.first].push_back(
                read_table(vertex, samples_[flow_.operands[next.first][0]], next.second));
        } else if (is_computed(vertex)) {
            samples_[next.first].push_back(
                compute(vertex.arithmetic, known(sources.front()), known(sources.back())));
        } else {
            samples_[next.first].push_back(vertex.op == Op::constant ? vertex.value
                                           : sources.empty()         ? 0
                                                                     : known(sources[0]));
        }
    }
    return known({id, n});
}

Rational Sampler::exactly(VertexId id, std::size_t n) {
    at(id, n);
    for (std::vector<Cell> wanted{{id, n}}; !wanted.empty();) {
        const Cell cell = wanted.back();
        const Vertex& vertex = flow_.vertices[cell.first];
        if (!std::isfinite(known(cell))) {
            fail(vertex.origin.span,
                 fmt::format("{} is not a finite number", vertex.origin.equation()));
        }
        std::vector<Cell> sources = is_exact(vertex) && cell.second < most_exact_samples
                                        ? sources_of(cell)
                                        : std::vector<Cell>{};
        if (!std::ranges::all_of(sources,
                                 [&](Cell source) { return std::isfinite(known(source)); })) {
            sources.clear(); // as in 1/infinity
        }
        std::vector<Rational> values;
        for (const Cell& source : sources) {
            const auto found = exact_.find(source);
            found != exact_.end() ? values.push_back(found->second) : wanted.push_back(source);
        }
        if (values.size() == sources.size()) {
            exact_[cell] = sources.empty()       ? rational_of(known(cell))
                           : is_computed(vertex) ? series::compute(vertex.arithmetic, values)
                                                 : values[0];
            wanted.pop_back();
        }
    }
    return exact_.at({id, n});
}

} // namespace rondo::analysis
