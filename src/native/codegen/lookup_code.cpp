#include "native/codegen/stage_code.hpp"
#include "native/codegen/transpose.hpp"
#include "native/codegen/vector_math.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// Every index that is outside the table, NaN too, reads the 0 that follows it.
Val place_in(const Table& table, Val index) {
    const Val size = index.real(static_cast<double>(table.size()));
    return to_index(select(is_at_most(index.real(0), index) & is_less(index, size), index, size));
}

Val emit_lookup(const Table& table, Val index) {
    const Val start = index.code->address(table.numbers().data());
    const Val place = place_in(table, index);
    return index.width() == 1 ? load(advance(start, place), 1) : gather(start, place);
}

/// One load gives a lane both points. The cold path is for an index at an end of the table or
/// outside it, and for one so near a whole number that adding 1 has rounded it up.
std::vector<Val> emit_neighbouring_lookups(const Table& table, Val index, Val next) {
    const Val last = index.real(static_cast<double>(table.size() - 1));
    const Val low = emit_arithmetic(Arithmetic::floor, {index});
    const Val bounded = emit_arithmetic(
        Arithmetic::min, {emit_arithmetic(Arithmetic::max, {low, low.real(0)}), last});
    const Val is_odd = differs(bounded + low.real(1), emit_arithmetic(Arithmetic::floor, {next})) |
                       differs(bounded, low);
    const Val start = index.code->address(table.numbers().data());
    const Val places = to_index(bounded);
    std::array<std::vector<Val>, 2> pairs; // of the even lanes, and of the odd
    for (std::size_t lane = 0; lane < index.width(); ++lane) {
        pairs.at(lane % 2).push_back(load(advance(start, slice(places, lane, 1)), 2));
    }
    for (std::vector<Val>& parts : pairs) {
        for (std::size_t n = 0; n + 1 < parts.size(); n += 2) {
            parts.push_back(concatenate(parts[n], parts[n + 1]));
        }
    }
    const Val even = pairs[0].back();
    const Val odd = pairs[1].back();
    return index.code->if_unlikely(
        any_lane(is_odd), {blocks_of(even, odd, 1, false), blocks_of(even, odd, 1, true)},
        [&] { return std::vector{emit_lookup(table, index), emit_lookup(table, next)}; });
}

/// A lookup's index, as `base` plus a constant.
struct Index {
    UnitId base = 0;
    double offset = 0;
};

Index index_of(const StageScope& scope, UnitId lookup) {
    const Circuit& circuit = scope.plan.circuit;
    const UnitId id = circuit[lookup].operands[0];
    const Unit& sum = circuit[id];
    if ((sum.is(Arithmetic::add) || sum.is(Arithmetic::subtract)) &&
        circuit[sum.operands[1]].kind == Kind::constant && scope.is_here(id)) {
        const double offset = circuit[sum.operands[1]].value;
        return {sum.operands[0], sum.is(Arithmetic::add) ? offset : -offset};
    }
    return {id, 0};
}

} // namespace

Val LookupCode::read(UnitId lookup, const std::function<Val(UnitId)>& value_of) {
    const Circuit& circuit = scope_.plan.circuit;
    const Table& table = *circuit[lookup].table;
    if (const auto known = read_early_.extract(lookup)) {
        return known.mapped();
    }
    const Index own = index_of(scope_, lookup);
    const std::vector<UnitId>& units = scope_.stage.units;
    const auto neighbour =
        std::find_if(std::ranges::find(units, lookup), units.end(), [&](UnitId id) {
            return circuit[id].kind == Kind::lookup && circuit[id].table == &table &&
                   !read_early_.contains(id) && index_of(scope_, id).base == own.base &&
                   std::fabs(index_of(scope_, id).offset - own.offset) == 1;
        });
    const Val index = value_of(circuit[lookup].operands[0]);
    if (neighbour == units.end() || scope_.width == 1 || table.size() == 0) {
        return emit_lookup(table, index);
    }
    const double offset = index_of(scope_, *neighbour).offset;
    const Val other = value_of(own.base) + index.real(offset);
    const bool is_first = own.offset < offset;
    const std::vector<Val> points =
        emit_neighbouring_lookups(table, is_first ? index : other, is_first ? other : index);
    read_early_[*neighbour] = is_first ? points.back() : points.front();
    return is_first ? points.front() : points.back();
}

} // namespace rondo::native
