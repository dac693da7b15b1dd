// Superword-level parallelism: finds loops of one shape that do not depend on each other, such as
// the modes of a bell, and grows them into sections by the matching units before and after them.
#include "native/passes/stage_forms.hpp"

#include <map>
#include <set>

namespace rondo::native {
namespace {

constexpr std::size_t largest_bank_section = 48; // units
/// Even two such loops are worth a vector, since in turn they would be too long to overlap.
constexpr std::size_t long_loop = 12;

/// A unit from each section.
using Column = std::vector<UnitId>;

std::size_t place_in(const Section& section, UnitId id) {
    return static_cast<std::size_t>(std::ranges::find(section, id) - section.begin());
}

/// A loop's units in an order that depends only on its shape.
Section canonical_order(const Circuit& circuit, const std::vector<UnitId>& loop) {
    std::vector<Section> orders;
    for (const UnitId root : loop) {
        if (circuit[root].kind != Kind::previous) {
            continue;
        }
        Section& order = orders.emplace_back(1, root);
        for (std::size_t n = 0; n < order.size(); ++n) {
            for (const UnitId operand : circuit[order[n]].operands) {
                if (place_in(loop, operand) < loop.size() &&
                    place_in(order, operand) == order.size()) {
                    order.push_back(operand);
                }
            }
        }
    }
    return std::ranges::min(orders, {},
                            [&](const Section& order) { return wiring_of(circuit, order); });
}

class BankFinder {
public:
    BankFinder(const Circuit& circuit, ByUnit<bool>& is_taken)
        : circuit_(circuit), users_(circuit.users()), is_in_loop_(circuit.size()),
          is_taken_(is_taken) {}

    /// Loops that come after the same number of other loops cannot depend on each other.
    std::vector<std::vector<Section>> alike_loops() {
        std::map<std::pair<std::size_t, std::vector<std::size_t>>, std::vector<Section>> groups;
        ByUnit<std::size_t> loops_before(circuit_.size());
        for (const Component& part : circuit_.components_past_cuts()) {
            std::size_t depth = 0;
            for (const UnitId id : part.members) {
                for (const UnitId operand : circuit_[id].operands_in_sub_block()) {
                    depth = std::max(depth, loops_before[operand]);
                }
            }
            for (const UnitId id : part.members) {
                loops_before[id] = depth + (part.is_loop ? 1 : 0);
                is_in_loop_[id] = part.is_loop;
            }
            if (part.is_loop && part.members.size() <= largest_bank_section &&
                std::ranges::all_of(part.members, [&](UnitId id) { return can_join(id); })) {
                Section loop = canonical_order(circuit_, part.members);
                groups[{depth, wiring_of(circuit_, loop)}].push_back(std::move(loop));
            }
        }
        std::vector<std::vector<Section>> result;
        result.reserve(groups.size());
        for (auto& [shape, loops] : groups) {
            result.push_back(std::move(loops));
        }
        return result;
    }

    Bank grown(std::vector<Section> loops) {
        sections_ = std::move(loops);
        for (std::size_t place = 0; place < places(); ++place) {
            mark(column_at(place), true);
        }
        grow_backwards();
        grow_forwards();
        return finished();
    }

private:
    [[nodiscard]] std::size_t places() const { return sections_.front().size(); }

    [[nodiscard]] bool can_join(UnitId id) const {
        const Unit& unit = circuit_[id];
        return unit.rate == Rate::audio && is_arithmetic_or_previous(unit) && !is_taken_[id] &&
               std::ranges::none_of(unit.operands,
                                    [&](UnitId in) { return circuit_[in].kind == Kind::time; });
    }

    [[nodiscard]] Column column_at(std::size_t place) const {
        Column column;
        for (const Section& section : sections_) {
            column.push_back(section[place]);
        }
        return column;
    }

    [[nodiscard]] Column operands_of(Column column, std::size_t n) const {
        for (UnitId& id : column) {
            id = circuit_[id].operands[n];
        }
        return column;
    }

    void mark(const Column& column, bool is_taken) {
        for (const UnitId id : column) {
            is_taken_[id] = is_taken;
        }
    }

    /// The operands that are signals from outside, and not the same for all sections.
    [[nodiscard]] std::size_t own_inputs(const Column& column) const {
        std::size_t count = 0;
        for (std::size_t n = 0; n < circuit_[column.front()].operands.size(); ++n) {
            const Column inputs = operands_of(column, n);
            const bool is_outside = circuit_[inputs.front()].rate == Rate::audio &&
                                    place_in(sections_.front(), inputs.front()) == places();
            count += is_outside && std::ranges::count(inputs, inputs.front()) < std::ssize(inputs)
                         ? 1U
                         : 0U;
        }
        return count;
    }

    /// Adds the column if the sections still have one shape with it.
    bool add(const Column& column, std::size_t most_inputs) {
        const auto fits = [&](UnitId id) {
            return can_join(id) && !is_in_loop_[id] && !is_costly(circuit_[id]) &&
                   circuit_[id].operands.size() == circuit_[column.front()].operands.size();
        };
        if (places() == largest_bank_section || !std::ranges::all_of(column, fits) ||
            std::set(column.begin(), column.end()).size() < column.size() ||
            own_inputs(column) > most_inputs) {
            return false;
        }
        for (std::size_t n = 0; n < column.size(); ++n) {
            sections_[n].push_back(column[n]);
        }
        mark(column, true);
        const std::vector<std::size_t> wiring = wiring_of(circuit_, sections_.front());
        if (!std::ranges::all_of(sections_, [&](const Section& section) {
                return wiring_of(circuit_, section) == wiring;
            })) {
            drop_last_column();
            return false;
        }
        return true;
    }

    void drop_last_column() {
        mark(column_at(places() - 1), false);
        for (Section& section : sections_) {
            section.pop_back();
        }
    }

    [[nodiscard]] bool is_read_outside(const Column& column) const {
        for (std::size_t n = 0; n < column.size(); ++n) {
            if (std::ranges::any_of(users_[column[n]], [&](UnitId user) {
                    return place_in(sections_[n], user) == places();
                })) {
                return true;
            }
        }
        return false;
    }

    /// Each input of a section's own costs a transpose. One that all share costs none.
    void grow_backwards() {
        for (std::size_t place = 0; place < places(); ++place) {
            const Column column = column_at(place);
            for (std::size_t n = 0; n < circuit_[column.front()].operands.size(); ++n) {
                if (const Column inputs = operands_of(column, n); !is_read_outside(inputs)) {
                    add(inputs, 0);
                }
            }
        }
    }

    /// In each section, a user of that place that does what `model` does in the first.
    [[nodiscard]] Column users_like(UnitId model, std::size_t place) const {
        const auto wiring_with = [&](Section section, UnitId id) {
            section.push_back(id);
            return wiring_of(circuit_, section);
        };
        const std::vector<std::size_t> wanted = wiring_with(sections_.front(), model);
        Column column;
        for (const Section& section : sections_) {
            const std::vector<UnitId>& users = users_[section[place]];
            const auto found = std::ranges::find_if(users, [&](UnitId user) {
                return !is_taken_[user] && wiring_with(section, user) == wanted;
            });
            if (found == users.end()) {
                return {};
            }
            column.push_back(*found);
        }
        return column;
    }

    [[nodiscard]] std::size_t count_outputs() const {
        std::size_t count = 0;
        for (std::size_t place = 0; place < places(); ++place) {
            count += is_read_outside(column_at(place)) ? 1U : 0U;
        }
        return count;
    }

    /// Keeps as many of the units that follow as leave the fewest outputs.
    void grow_forwards() {
        std::pair best{count_outputs(), places()};
        for (std::size_t place = 0; place < places(); ++place) {
            for (const UnitId user : users_[sections_.front()[place]]) {
                const Column column = is_taken_[user] ? Column() : users_like(user, place);
                if (!column.empty() && add(column, 0)) {
                    best = std::min(best, {count_outputs(), places()});
                }
            }
        }
        while (places() > best.second) {
            drop_last_column();
        }
    }

    Bank finished() {
        Section order = sections_.front();
        std::ranges::sort(order);
        Bank bank;
        for (const Section& section : sections_) {
            Section& sorted = bank.sections.emplace_back();
            for (const UnitId id : order) {
                sorted.push_back(section[place_in(sections_.front(), id)]);
            }
        }
        constexpr std::size_t fewest_terms = 4;
        for (WeightedSum& sum : find_weighted_sums(circuit_, users_, units_of(bank), is_taken_)) {
            if (sum.terms.size() >= fewest_terms) {
                mark(sum.units, true);
                bank.sums.push_back(std::move(sum));
            }
        }
        return bank;
    }

    const Circuit& circuit_;
    AdjacencyList users_;
    ByUnit<bool> is_in_loop_;
    ByUnit<bool>& is_taken_;
    std::vector<Section> sections_;
};

/// A unit that one section reads from another would not be there in time.
bool reads_across(const Circuit& circuit, const Bank& bank) {
    const std::vector<UnitId> units = units_of(bank);
    return std::ranges::any_of(bank.sections, [&](const Section& section) {
        return std::ranges::any_of(section, [&](UnitId id) {
            return std::ranges::any_of(circuit[id].operands, [&](UnitId operand) {
                return place_in(section, operand) == section.size() &&
                       std::ranges::binary_search(units, operand);
            });
        });
    });
}

} // namespace

std::vector<std::size_t> wiring_of(const Circuit& circuit, const Section& section) {
    constexpr std::size_t control = ~std::size_t{0};
    constexpr std::size_t signal = control - 1;
    std::vector<std::size_t> wiring;
    for (const UnitId id : section) {
        const Unit& unit = circuit[id];
        wiring.push_back(static_cast<std::size_t>(unit.kind));
        wiring.push_back(static_cast<std::size_t>(unit.arithmetic));
        for (const UnitId operand : unit.operands) {
            const std::size_t place = place_in(section, operand);
            wiring.push_back(place < section.size()                 ? place
                             : circuit[operand].rate == Rate::audio ? signal
                                                                    : control);
        }
    }
    return wiring;
}

std::vector<Bank> find_banks(const Circuit& circuit, const Vectorisation& vectors,
                             ByUnit<bool>& is_taken) {
    BankFinder finder(circuit, is_taken);
    std::vector<Bank> banks;
    for (std::vector<Section>& loops : finder.alike_loops()) {
        const bool is_long = vectors.is_monophonic && loops.front().size() >= long_loop;
        if (loops.size() >= (is_long ? 2 : vectors.fewest_in_bank)) {
            if (Bank bank = finder.grown(std::move(loops)); !reads_across(circuit, bank)) {
                banks.push_back(std::move(bank));
            }
        }
    }
    return banks;
}

} // namespace rondo::native
