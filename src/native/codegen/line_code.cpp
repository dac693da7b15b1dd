#include "native/codegen/stage_code.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

/// Converts a double that holds an integer below 2^51, by a rounding addition.
Val as_integer(Val x) {
    const Val shifter = x.real(0x1.8p52);
    return (x + shifter).bits() - shifter.bits();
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
               unit.lengths.lowest < static_cast<double>(plan.max_sub_block);
    });
}

/// Blocks end on a grid that divides every ring, so a sub-block never wraps round, and only its
/// first vector can be the one that is mirrored at the ring's end.
void LineCode::write(UnitId line, Val value) {
    Code& code = scope_.code;
    const Ring ring = ring_of(line);
    const Val index = code.before_loop([&] { return scope_.clock & ring.mask; });
    const Val first = code.before_loop([&] { return advance(ring.start, index); });
    store(advance(first, scope_.frame), value);
    if (!is_read_at_once(line)) {
        mirrored_later_.push_back(line);
        return;
    }
    const Val mirrored_frame = code.before_loop([&] {
        return select(is_less(index, code.integer(scope_.width)), code.integer(0), scope_.frames);
    });
    code.if_unlikely(is_equal(scope_.frame, mirrored_frame), {}, [&] {
        store(advance(first, ring.mask + code.integer(1)), value);
        return std::vector<Val>{};
    });
}

void LineCode::after_loop() {
    Code& code = scope_.code;
    if (mirrored_later_.empty()) {
        return;
    }
    const Val into_block = scope_.clock & code.integer(block_frames - 1);
    code.if_unlikely(is_less(into_block, code.integer(scope_.width)), {}, [&] {
        for (const UnitId line : mirrored_later_) {
            const Ring ring = ring_of(line);
            store(advance(ring.start, ring.mask + code.integer(1)), load(ring.start, scope_.width));
        }
        return std::vector<Val>{};
    });
}

Val LineCode::load_at(const Unit& tap, Val clock) {
    const Ring ring = ring_of(tap.operands[1]);
    return load(advance(ring.start, clock & ring.mask), scope_.width);
}

/// An unmodulated tap is a plain load: `clear_ahead_of_taps` has zeroed what precedes the note.
Val LineCode::read(UnitId tap, Val length) {
    const Plan& plan = scope_.plan;
    const Unit& unit = plan.circuit[tap];
    if (plan.circuit[unit.operands[0]].rate == Rate::audio) {
        if (!modulated_taps_.contains(tap)) {
            read_modulated(unit, length);
        }
        return modulated_taps_.at(tap);
    }
    Code& code = scope_.code;
    const Val first = code.before_loop(
        [&] { return scope_.clock - as_integer(scope_.scalar_value(unit.operands[0])); });
    return load_at(unit, first + scope_.frame - code.integer(offset_of(unit)));
}

/// Reads all the taps that share the length, by plain loads. The cold path gathers if the length
/// varies within the vector, and masks any samples that an earlier note left in the ring.
void LineCode::read_modulated(const Unit& like, Val length) {
    const Circuit& circuit = scope_.plan.circuit;
    Code& code = scope_.code;
    const std::size_t width = scope_.width;
    const Val now = scope_.clock + scope_.frame;
    const Val first = now - as_integer(extract_lane(length, code.integer(0)));
    std::vector<UnitId> taps;
    std::vector<Val> values;
    double farthest = like.value;
    for (const UnitId id : scope_.stage.units) {
        const Unit& tap = circuit[id];
        if (tap.kind == Kind::tap && tap.operands == like.operands && tap.is_cut == like.is_cut) {
            taps.push_back(id);
            values.push_back(load_at(tap, first - code.integer(offset_of(tap))));
            farthest = std::max(farthest, tap.value);
        }
    }
    const Val earliest = code.before_loop([&] {
        return as_integer(load(scope_.slot_address(FixedSlot::birth), 1) + code.real(farthest));
    });
    const Val is_uneven =
        any_lane(differs(length, shuffle_lanes(length, length, std::vector<std::size_t>(width))));
    const auto gathered = [&] {
        const Ring ring = ring_of(like.operands[1]);
        const Val clocks = broadcast(now, width) + as_integer(code.ramp(width) - length);
        std::vector<Val> samples(taps.size());
        std::ranges::transform(taps, samples.begin(), [&](UnitId id) {
            const Val late = clocks - clocks.integer(offset_of(circuit[id]));
            return gather(ring.start, late & broadcast(ring.mask, width));
        });
        return samples;
    };
    values = code.if_unlikely(is_uneven | is_less(first, earliest), values, [&] {
        std::vector<Val> samples = code.if_unlikely(is_uneven, values, gathered);
        const Val age = scope_.time_now() - length;
        for (std::size_t n = 0; n < taps.size(); ++n) {
            samples[n] =
                select(is_less(age, age.real(circuit[taps[n]].value)), age.real(0), samples[n]);
        }
        return samples;
    });
    for (std::size_t n = 0; n < taps.size(); ++n) {
        modulated_taps_[taps[n]] = values[n];
    }
}

} // namespace rondo::native
