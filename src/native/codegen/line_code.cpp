#include "native/codegen/stage_code.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// Of a whole number that is not huge.
Val as_integer(Val whole) {
    const Val shifter = whole.real(0x1.8p52);
    return (whole + shifter).bits() - shifter.bits();
}

std::uint64_t offset_of(const Unit& tap) {
    return static_cast<std::uint64_t>(static_cast<std::int64_t>(tap.value));
}

} // namespace

LineCode::Ring LineCode::ring_of(UnitId line) {
    Ring& ring = rings_[line];
    if (ring.start.ref == nullptr) {
        const std::size_t first = scope_.plan.slot_of[line];
        Code& code = scope_.code;
        ring.start = code.before_loop([&] { return load_address(scope_.slot_address(first)); });
        ring.mask =
            code.before_loop([&] { return load(scope_.slot_address(first + 1), 1).bits(); });
    }
    return ring;
}

bool LineCode::is_read_at_once(UnitId line) const {
    const Plan& plan = scope_.plan;
    return std::ranges::any_of(scope_.stage.units, [&](UnitId id) {
        const Unit& unit = plan.circuit[id];
        return unit.kind == Kind::tap && unit.operands[1] == line &&
               unit.lengths.lowest < static_cast<double>(plan.stretch);
    });
}

/// Blocks end on a grid that divides every ring, so a stretch never wraps round, and only its
/// first vector can be one that must be repeated at the ring's end.
void LineCode::write(UnitId line, Val value) {
    Code& code = scope_.code;
    const Ring ring = ring_of(line);
    const Val index = code.before_loop([&] { return scope_.clock & ring.mask; });
    const Val first = code.before_loop([&] { return advance(ring.start, index); });
    store(advance(first, scope_.frame), value);
    if (!is_read_at_once(line)) {
        repeated_later_.push_back(line);
        return;
    }
    const Val repeated_frame = code.before_loop([&] {
        return select(is_less(index, code.whole(scope_.width)), code.whole(0), scope_.frames);
    });
    code.rarely(is_equal(scope_.frame, repeated_frame), {}, [&] {
        store(advance(first, ring.mask + code.whole(1)), value);
        return std::vector<Val>{};
    });
}

void LineCode::after_loop() {
    Code& code = scope_.code;
    if (repeated_later_.empty()) {
        return;
    }
    const Val into_block = scope_.clock & code.whole(block_frames - 1);
    code.rarely(is_less(into_block, code.whole(scope_.width)), {}, [&] {
        for (const UnitId line : repeated_later_) {
            const Ring ring = ring_of(line);
            store(advance(ring.start, ring.mask + code.whole(1)), load(ring.start, scope_.width));
        }
        return std::vector<Val>{};
    });
}

Val LineCode::load_at(const Unit& tap, Val clock) {
    const Ring ring = ring_of(tap.operands[1]);
    return load(advance(ring.start, clock & ring.mask), scope_.width);
}

/// What a steady tap would read from before the note has been cleared for it.
Val LineCode::read(UnitId tap, Val length) {
    const Plan& plan = scope_.plan;
    const Unit& unit = plan.circuit[tap];
    if (plan.circuit[unit.operands[0]].rate == Rate::audio) {
        if (!moving_taps_.contains(tap)) {
            read_moving(unit, length);
        }
        return moving_taps_.at(tap);
    }
    Code& code = scope_.code;
    const Val first = code.before_loop(
        [&] { return scope_.clock - as_integer(scope_.held_value(unit.operands[0])); });
    return load_at(unit, first + scope_.frame - code.whole(offset_of(unit)));
}

/// Reads all the taps that share the length. Usually it is the same for a whole vector, and does
/// not reach back to an earlier note, whose samples the ring still holds.
void LineCode::read_moving(const Unit& like, Val length) {
    const Circuit& circuit = scope_.plan.circuit;
    Code& code = scope_.code;
    const std::size_t width = scope_.width;
    const Val now = scope_.clock + scope_.frame;
    const Val first = now - as_integer(lane_of(length, code.whole(0)));
    std::vector<UnitId> taps;
    std::vector<Val> values;
    double farthest = like.value;
    for (const UnitId id : scope_.stage.units) {
        const Unit& tap = circuit[id];
        if (tap.kind == Kind::tap && tap.operands == like.operands && tap.is_cut == like.is_cut) {
            taps.push_back(id);
            values.push_back(load_at(tap, first - code.whole(offset_of(tap))));
            farthest = std::max(farthest, tap.value);
        }
    }
    const Val earliest = code.before_loop([&] {
        return as_integer(load(scope_.slot_address(FixedSlot::birth), 1) + code.real(farthest));
    });
    const Val is_uneven = holds_in_some_lane(
        differs(length, pick_lanes(length, length, std::vector<std::size_t>(width))));
    const auto gathered = [&] {
        const Ring ring = ring_of(like.operands[1]);
        const Val clocks = broadcast(now, width) + as_integer(code.ramp(width) - length);
        std::vector<Val> samples(taps.size());
        std::ranges::transform(taps, samples.begin(), [&](UnitId id) {
            const Val late = clocks - clocks.whole(offset_of(circuit[id]));
            return gather(ring.start, late & broadcast(ring.mask, width));
        });
        return samples;
    };
    values = code.rarely(is_uneven | is_less(first, earliest), values, [&] {
        std::vector<Val> samples = code.rarely(is_uneven, values, gathered);
        const Val age = scope_.time_now() - length;
        for (std::size_t n = 0; n < taps.size(); ++n) {
            samples[n] =
                select(is_less(age, age.real(circuit[taps[n]].value)), age.real(0), samples[n]);
        }
        return samples;
    });
    for (std::size_t n = 0; n < taps.size(); ++n) {
        moving_taps_[taps[n]] = values[n];
    }
}

} // namespace rondo::native
