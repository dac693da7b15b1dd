#include "language/graph.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace rondo {
namespace {

std::uint32_t hash_of(const Shape& shape) {
    constexpr std::uint64_t odd_multiplier = 0x9E3779B97F4A7C15;
    std::uint64_t hash = std::rotl(shape.value_bits, 32) ^ static_cast<std::uint64_t>(shape.op) ^
                         (static_cast<std::uint64_t>(shape.arithmetic) << 8U) ^
                         (std::uint64_t{shape.exact} << 16U);
    for (const NodeId id : shape.operand) {
        hash = std::rotl(hash * odd_multiplier, 32) ^ id;
    }
    return static_cast<std::uint32_t>((hash * odd_multiplier) >> 32U);
}

} // namespace

std::string Origin::equation() const {
    for (const NamePath* step = path; step != nullptr; step = step->outer) {
        if (step->in_program) {
            return fmt::format("`{}`", step->name);
        }
    }
    return "the result";
}

std::string Origin::stream() const {
    for (const NamePath* step = path; step != nullptr; step = step->outer) {
        if (step->in_program && !step->is_function) {
            return fmt::format("`{}`", step->name);
        }
    }
    return equation();
}

Shape::Shape(const Node& node)
    : op(node.op), arithmetic(node.arithmetic), operand(node.operand), exact(node.exact),
      value_bits(std::bit_cast<std::uint64_t>(node.value)) {}

NodeId ShapeIndex::find_or_add(const Shape& shape, NodeId fresh) {
    if (2 * entries_.size() >= slots_.size()) {
        grow();
    }
    const std::uint32_t hash = hash_of(shape);
    for (std::size_t at = hash;; ++at) {
        Slot& slot = slots_[at & (slots_.size() - 1)];
        if (slot.entry == 0) {
            entries_.emplace_back(shape, fresh);
            slot = {hash, static_cast<std::uint32_t>(entries_.size())};
            return fresh;
        }
        if (slot.hash == hash && entries_[slot.entry - 1].first == shape) {
            return entries_[slot.entry - 1].second;
        }
    }
}

void ShapeIndex::grow() {
    constexpr std::size_t fewest_slots = 256;
    std::vector<Slot> larger(std::max(2 * slots_.size(), fewest_slots));
    const std::size_t mask = larger.size() - 1;
    for (const Slot& slot : slots_) {
        if (slot.entry != 0) {
            std::size_t at = slot.hash & mask;
            while (larger[at].entry != 0) {
                at = (at + 1) & mask;
            }
            larger[at] = slot;
        }
    }
    slots_ = std::move(larger);
}

bool can_be_shared(const Node& node) {
    return node.op != Op::pending && std::isfinite(node.value);
}

NodeId Graph::append(Node node, std::span<const NodeId> operands) {
    node.arity = static_cast<std::uint8_t>(operands.size());
    std::ranges::copy(operands, node.operand.begin());
    const auto fresh = static_cast<NodeId>(nodes_.size());
    const NodeId id = can_be_shared(node) ? shared_.find_or_add(Shape(node), fresh) : fresh;
    if (id == fresh) {
        nodes_.push_back(node);
    } else if (!nodes_[id].origin.span.in_program()) {
        nodes_[id].origin = node.origin;
    }
    return id;
}

NodeId Graph::leaf(Op op, double value, const Origin& origin) {
    const bool is_scalar = op == Op::constant || op == Op::velocity;
    return append({.op = op, .is_scalar = is_scalar, .value = value, .origin = origin}, {});
}

NodeId Graph::constant(const Number& number, const Origin& origin) {
    return append(
        {.is_scalar = true, .exact = number.exact, .value = number.value, .origin = origin}, {});
}

NodeId Graph::add(Op op, const std::vector<NodeId>& operands, const Origin& origin, double value) {
    const NodeId last = operands.back();
    // As a series a number goes on with zeros, and a coefficient may have terms of its own.
    const bool is_unchanged = algebra == nullptr
                                  ? nodes_[last].is_scalar && (op == Op::first || op == Op::drop)
                                  : nodes_[last].op == Op::constant && op == Op::first;
    numbers_taken_apart += op == Op::drop && nodes_[last].is_scalar ? 1U : 0U;
    if (is_unchanged) {
        return last;
    }
    return append({.op = op, .is_scalar = op == Op::first, .value = value, .origin = origin},
                  operands);
}

NodeId Graph::arithmetic(Arithmetic operation, std::span<const NodeId> operands,
                         const Origin& origin) {
    std::array<Number, 3> numbers{};
    bool is_constant = true;
    bool is_exact = algebra != nullptr; // unless the length of an endless list is among them
    bool is_scalar = true;
    const Origin* at_fault = &origin; // if the result is not finite
    for (std::size_t n = 0; n < operands.size(); ++n) {
        const Node& operand = nodes_[operands[n]];
        numbers.at(n) = {operand.value, operand.exact};
        is_exact = is_exact && std::isfinite(operand.value);
        is_constant = is_constant && operand.op == Op::constant;
        is_scalar = is_scalar && operand.is_scalar;
        if (!std::isfinite(operand.value) && operand.origin.span.in_program()) {
            at_fault = &operand.origin;
        }
    }
    if (is_constant && is_exact) {
        if (const auto folded =
                algebra->fold(operation, std::span(numbers).first(operands.size()))) {
            return constant(*folded, origin);
        }
    } else if (is_constant) {
        const double value =
            compute(operation, numbers[0].value, numbers[1].value, numbers[2].value);
        return leaf(Op::constant, value, std::isfinite(value) ? origin : *at_fault);
    }
    return append(
        {.op = Op::arithmetic, .arithmetic = operation, .is_scalar = is_scalar, .origin = origin},
        operands);
}

NodeId Graph::lookup(std::size_t table, NodeId index, const Origin& origin) {
    if (nodes_[index].op == Op::constant) {
        return leaf(Op::constant, tables_[table]->at(nodes_[index].value), origin);
    }
    return append({.op = Op::lookup,
                   .is_scalar = nodes_[index].is_scalar,
                   .value = static_cast<double>(table),
                   .origin = origin},
                  std::array{index});
}

std::size_t Graph::add_table(std::shared_ptr<const Table> table, const Origin& origin) {
    constexpr std::size_t most_numbers = std::size_t{1} << 28U;
    const std::tuple key(table->size(), table->lowest(), table->highest());
    for (auto [like, end] = tables_by_size_and_bounds_.equal_range(key); like != end; ++like) {
        const std::shared_ptr<const Table>& known = tables_[like->second];
        if (known == table || std::ranges::equal(known->numbers(), table->numbers())) {
            return like->second;
        }
    }
    if (numbers_in_tables_ + table->size() > most_numbers) {
        fail(origin.span,
             fmt::format("a patch's tables and sounds may hold at most {} numbers in all",
                         most_numbers));
    }
    numbers_in_tables_ += table->size();
    tables_.push_back(std::move(table));
    return tables_by_size_and_bounds_.emplace(key, tables_.size() - 1)->second;
}

void fail_runaway(const Origin& origin, std::string_view element) {
    fail(origin.span,
         fmt::format("{} recurses too far without giving a {}", origin.equation(), element),
         "a recursion needs a case that ends it, or a `:` before it calls itself");
}

Diagnostic describe_loop(const std::vector<Origin>& loop) {
    constexpr std::size_t most_shown = 8;
    std::vector<Origin> steps;
    for (const Origin& origin : loop) {
        if (origin.span.in_program() &&
            (steps.empty() || steps.back().stream() != origin.stream())) {
            steps.push_back(origin);
        }
    }
    if (steps.empty()) {
        steps.push_back(loop.front());
    } else if (steps.size() > 1 && steps.back().stream() == steps.front().stream()) {
        steps.pop_back();
    }
    const std::string start = steps.front().stream();
    Diagnostic diagnostic{steps.front().span, start + " needs its own present value: ",
                          "a loop needs a delay: `0 : s` is `s` one sample late"};
    for (std::size_t n = 0; n < std::min(steps.size(), most_shown); ++n) {
        diagnostic.message += steps[n].stream() + " -> ";
        if (n > 0) {
            diagnostic.remarks.push_back(
                {steps[n].span, fmt::format("{} needs {} with no delay", steps[n].stream(),
                                            steps[(n + 1) % steps.size()].stream())});
        }
    }
    diagnostic.message += (steps.size() > most_shown ? "... -> " : "") + start;
    return diagnostic;
}

} // namespace rondo
