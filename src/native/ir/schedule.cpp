#include "native/ir/schedule.hpp"

#include <ranges>

namespace rondo::native {

std::vector<UnitId> units_of(const StageForm& form) {
    std::vector<UnitId> all;
    const auto add = [&](const std::vector<UnitId>& units) {
        all.insert(all.end(), units.begin(), units.end());
    };
    if (const auto* cascade = std::get_if<Cascade>(&form)) {
        std::ranges::for_each(cascade->sections, add);
    } else if (const auto* bank = std::get_if<Bank>(&form)) {
        std::ranges::for_each(bank->sections, add);
        std::ranges::for_each(bank->sums, add, &WeightedSum::units);
    } else if (const auto* fir = std::get_if<Fir>(&form)) {
        for (const WeightedSum& sum : fir->sums) {
            add(sum.units);
            std::ranges::copy(std::views::keys(sum.terms), std::back_inserter(all));
        }
    }
    std::ranges::sort(all);
    all.erase(std::unique(all.begin(), all.end()), all.end());
    return all;
}

} // namespace rondo::native
