// Copies a circuit through a rule. The copy is in topological order, with constants folded, common
// subexpressions shared and dead units removed.
#pragma once

#include "native/ir/circuit.hpp"

#include <functional>
#include <unordered_map>

namespace rondo::native {

class Rewrite {
public:
    /// Gets an old unit's number and a copy of it with new operands. Returns its replacement.
    using Rule = std::function<UnitId(Rewrite&, UnitId, Unit)>;

    /// Throws ProgramError for a loop without a delay.
    static Circuit apply(const Circuit& old, const Rule& rule);
    static Circuit tidy(const Circuit& old);

    /// A new unit. An operand whose past alone is read may not exist yet: do not look it up.
    [[nodiscard]] const Unit& operator[](UnitId id) const { return made_[id]; }
    [[nodiscard]] UnitId replacement_of(UnitId old) const { return replacements_[old]; }
    [[nodiscard]] bool is_constant(UnitId id, double value) const;

    UnitId add(Unit unit);
    /// These inherit the source location of the unit that is being replaced.
    UnitId make(Kind kind, std::vector<UnitId> operands);
    UnitId constant(double value);
    UnitId arithmetic(Arithmetic operation, std::vector<UnitId> operands);

private:
    explicit Rewrite(const Circuit& old);
    /// Also says whether another copy would be no smaller.
    static std::pair<Circuit, bool> copy(const Circuit& old, const Rule& rule);
    [[nodiscard]] std::optional<UnitId> same_as_operand(const Unit& unit) const;
    void derive_rate_and_range(Unit& unit) const;

    Circuit made_;
    std::vector<UnitId> replacements_;
    std::unordered_multimap<std::uint64_t, UnitId> known_; // by hash
    NodeId node_ = 0;
};

} // namespace rondo::native
