// One name for an imported patch's sound, for the patch as an effect, and for a library block.
// A value changes its meaning only where the first would be an error.
#include "language/evaluation/evaluator.hpp"

namespace rondo {

Value Evaluator::as_function(const Value& value) const {
    if (!std::holds_alternative<Function*>(value)) {
        for (const ImportedPatch* patch : effects) {
            if (patch->result->state == Thunk::State::done && patch->result->value == value) {
                return patch->effect;
            }
        }
    }
    return value;
}

Value Evaluator::as_stream(const Value& value, const Origin& origin) {
    const auto* const* function = std::get_if<Function*>(&value);
    const ImportedPatch* patch = function != nullptr ? (*function)->patch : nullptr;
    if (patch != nullptr && (*function)->arguments.empty()) {
        return force(patch->result);
    }
    if (patch != nullptr && patch->effect != nullptr && (*function)->arguments.size() == 1) {
        return apply(patch->effect, (*function)->arguments, origin);
    }
    return value;
}

} // namespace rondo
