#include "native/passes/linear_loop.hpp"

#include <algorithm>

namespace rondo::native {
namespace {

using Form = LinearLoop::Form;

Form combined(const Form& a, const Form& b, auto combine) {
    return {{combine(a.gains[0], b.gains[0]), combine(a.gains[1], b.gains[1])},
            combine(a.rest, b.rest),
            std::max(a.depth, b.depth) + 1};
}

} // namespace

std::array<double, 2> TrialValues::of(UnitId id) {
    constexpr std::array<double, 2> shares{0.1, 1};
    while (values_.size() <= id) {
        const Unit& unit = circuit_.units[values_.size()];
        std::array<double, 2> both{};
        for (std::size_t setting = 0; setting < both.size(); ++setting) {
            const auto operand = [&](std::size_t n) {
                return n < unit.operands.size() ? values_[unit.operands[n]].at(setting) : 0;
            };
            both.at(setting) =
                unit.kind == Kind::arithmetic
                    ? compute(unit.arithmetic, operand(0), operand(1), operand(2))
                    : std::lerp(unit.range.lowest, unit.range.highest, shares.at(setting));
        }
        if (input_ == values_.size()) {
            both.fill(1);
        } else if (input_ && unit.rate == Rate::audio && unit.kind != Kind::arithmetic) {
            both.fill(std::nan(""));
        }
        values_.push_back(both);
    }
    return values_[id];
}

LinearLoop::LinearLoop(Circuit& circuit, std::vector<UnitId> members, Rate fastest,
                       std::optional<Case> assumed)
    : circuit_(circuit), node_(circuit[std::ranges::max(members)].node), assumed_(assumed) {
    std::ranges::sort(members);
    for (const UnitId id : members) {
        const std::optional<Form> form =
            circuit_[id].is_exact ? std::nullopt : form_of_member(id, fastest);
        if (!form) {
            states_.clear();
            return;
        }
        forms_[id] = *form;
    }
}

Term LinearLoop::determinant() {
    if (states_.size() < 2) {
        return std::nullopt;
    }
    const Row second = next_form(states_[1]).gains;
    return dot(next_form(states_[0]).gains, {second[1], negated(second[0])});
}

bool LinearLoop::is_lossless(TrialValues& trial) {
    const Term kept = determinant();
    return kept && !std::ranges::all_of(trial.of(*kept), [](double k) { return k < 1 - 1e-4; });
}

bool LinearLoop::is_rotation(TrialValues& trial) {
    const Term kept = determinant();
    const auto is_copy = [&](UnitId state) {
        return circuit_[circuit_[state].operands[1]].kind == Kind::previous;
    };
    return kept && std::ranges::none_of(states_, is_copy) &&
           std::ranges::all_of(trial.of(*kept), [](double k) { return std::fabs(k - 1) < 1e-12; });
}

void LinearLoop::replace_next(UnitId state, UnitId next) {
    const UnitId old = circuit_[state].operands[1];
    if (circuit_[old].kind != Kind::previous) {
        circuit_.units[old] = {
            .kind = Kind::alias, .operands = {next}, .node = node_, .rate = Rate::audio};
    }
}

UnitId LinearLoop::make(Kind kind, std::vector<UnitId> operands, double value) {
    circuit_.units.push_back(
        {.kind = kind, .operands = std::move(operands), .value = value, .node = node_});
    return circuit_.size() - 1;
}

UnitId LinearLoop::constant(double value) {
    const UnitId id = make(Kind::constant, {}, value);
    circuit_.units[id].range = {value, value};
    return id;
}

UnitId LinearLoop::apply(Arithmetic operation, std::vector<UnitId> operands) {
    const UnitId id = make(Kind::arithmetic, std::move(operands));
    Unit& unit = circuit_.units[id];
    unit.arithmetic = operation;
    unit.rate = std::max(circuit_[unit.operands.front()].rate, circuit_[unit.operands.back()].rate);
    unit.range = range_of(operation, circuit_[unit.operands.front()].range,
                          circuit_[unit.operands.back()].range, {});
    return id;
}

Term LinearLoop::plus(Term a, Term b) {
    return a && b ? apply(Arithmetic::add, {*a, *b}) : a ? a : b;
}

Term LinearLoop::times(Term a, Term b) {
    return a && b ? Term(apply(Arithmetic::multiply, {*a, *b})) : std::nullopt;
}

Term LinearLoop::negated(Term a) {
    return a ? Term(apply(Arithmetic::negate, {*a})) : a;
}

Form LinearLoop::form_of(UnitId id) const {
    const auto found = forms_.find(id);
    return found != forms_.end() ? found->second : Form{.rest = id};
}

std::optional<Form> LinearLoop::form_of_member(UnitId id, Rate fastest) {
    const Unit unit = circuit_[id];
    if (unit.kind == Kind::previous && states_.size() < Row().size()) {
        Form form;
        form.gains.at(states_.size()) = constant(1);
        states_.push_back(id);
        return form;
    }
    if (unit.kind == Kind::fused) {
        const std::optional<Form> product = product_of(unit.operands[0], unit.operands[1], fastest);
        return product ? std::optional(combined(*product, form_of(unit.operands[2]),
                                                [&](Term a, Term b) { return plus(a, b); }))
                       : product;
    }
    if (unit.kind != Kind::arithmetic) {
        return std::nullopt;
    }
    if (assumed_ && id == assumed_->comparison) {
        return Form{.rest = constant(assumed_->holds ? 1 : 0)};
    }
    if (assumed_ && unit.is(Arithmetic::select) && unit.operands[0] == assumed_->comparison) {
        return form_of(unit.operands[assumed_->holds ? 1 : 2]);
    }
    const Form first = form_of(unit.operands.front());
    const Form last = form_of(unit.operands.back());
    if (unit.is(Arithmetic::add) || unit.is(Arithmetic::subtract)) {
        return combined(first, last, [&](Term a, Term b) {
            return plus(a, unit.is(Arithmetic::add) ? b : negated(b));
        });
    }
    if (unit.is(Arithmetic::negate)) {
        return combined(first, {}, [&](Term a, Term) { return negated(a); });
    }
    return unit.is(Arithmetic::multiply) ? product_of(unit.operands[0], unit.operands[1], fastest)
                                         : std::nullopt;
}

std::optional<Form> LinearLoop::product_of(UnitId a, UnitId b, Rate fastest) {
    for (const UnitId factor : {a, b}) {
        const Form gain = form_of(factor);
        if (gain.gains == Row() && gain.rest && circuit_[*gain.rest].rate <= fastest) {
            return combined(form_of(factor == a ? b : a), {},
                            [&](Term term, Term) { return times(term, gain.rest); });
        }
    }
    return std::nullopt;
}

} // namespace rondo::native
