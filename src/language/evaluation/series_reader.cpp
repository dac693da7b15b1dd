#include "language/evaluation/series_reader.hpp"

#include <fmt/core.h>

namespace rondo {

Thunk* SeriesReader::as_series(Thunk* thunk) {
    use_ = thunks_.empty() ? thunk->origin : use_;
    Thunk*& image = thunks_[thunk];
    if (image == nullptr) {
        const Origin origin = thunk->origin.span.in_program() ? thunk->origin : use_;
        image = series_.defer(origin, [this, thunk, origin] {
            return thunk->expr != nullptr
                       ? series_.force(series_.defer(*thunk->expr, as_series(thunk->frame), origin))
                       : as_series(signals_.force(thunk), origin);
        });
    }
    return image;
}

Environment* SeriesReader::copy_of(const Environment& frame) {
    Environment& copy = frames_[&frame] = {nullptr, frame.scope, {}, nullptr, frame.clause};
    for (Thunk* slot : frame.slots) {
        copy.slots.push_back(slot != nullptr ? as_series(slot) : nullptr);
    }
    return &copy;
}

Environment* SeriesReader::as_series(Environment* frame) {
    // The outermost frame holds the primitives, and the next the library.
    const bool is_library = frame->outer->outer == nullptr;
    if (is_library && !frames_.contains(frame)) {
        (library_->outer->outer = copy_of(*frame))->outer = copy_of(*frame->outer);
    } else if (!frames_.contains(frame)) {
        copy_of(*frame)->outer = as_series(frame->outer);
    }
    return is_library ? library_ : &frames_.at(frame);
}

Value SeriesReader::as_series(const Function& function, const Origin& origin) {
    std::vector<Thunk*> arguments;
    arguments.reserve(function.arguments.size());
    for (Thunk* argument : function.arguments) {
        arguments.push_back(as_series(argument));
    }
    if (function.definition != nullptr && function.definition->is_generating_function) {
        return series_.generating_function(*function.definition, as_series(function.frame), origin);
    }
    if (function.definition != nullptr) {
        return &functions_.emplace_back(Function{function.definition, as_series(function.frame),
                                                 nullptr, arguments, function.call});
    }
    const Primitive& primitive = *function.primitive;
    const Environment& primitives = *library_->outer;
    if (const auto found = primitives.scope->find(primitive.name);
        found != primitives.scope->end() && primitive.arity > 0) {
        Function& same =
            functions_.emplace_back(*std::get<Function*>(primitives.slots[found->second]->value));
        same.arguments = arguments;
        return &same;
    }
    if (primitive.arity > 0) {
        fail(origin.span, fmt::format("`{}` has no meaning in a series", primitive.name),
             "the terms are fixed before the sound starts, so they cannot follow a knob or a "
             "signal");
    }
    return as_series(primitive.run(signals_, {}, origin), origin);
}

Value SeriesReader::as_series(const Value& value, const Origin& origin) {
    if (const auto* function = std::get_if<Function*>(&value)) {
        return as_series(**function, origin);
    }
    if (const auto* cell = std::get_if<Cons*>(&value)) {
        const Value image =
            series_.cons(as_series((*cell)->head), as_series((*cell)->tail), origin);
        std::get<Cons*>(image)->is_bracketed = (*cell)->is_bracketed;
        return image;
    }
    if (const auto* sequence = std::get_if<Sequence*>(&value)) {
        return series_.force(as_series((*sequence)->as_list));
    }
    if (const auto* tuple = std::get_if<Tuple*>(&value)) {
        std::vector<Thunk*> parts;
        parts.reserve((*tuple)->parts.size());
        for (Thunk* part : (*tuple)->parts) {
            parts.push_back(as_series(part));
        }
        return series_.tuple(std::move(parts), origin);
    }
    if (!std::holds_alternative<Signal>(value)) {
        return value;
    }
    const std::optional<double> known = signals_.constant_of(value);
    const std::optional<Number> number =
        known && std::isfinite(*known) ? series_.graph.algebra->literal(fmt::format("{}", *known))
                                       : std::nullopt;
    if (!number) {
        fail(origin.span, "a series cannot depend on the note, a knob or a signal",
             "its terms are fixed before the sound starts");
    }
    return Signal{series_.graph.constant(*number, origin)};
}

} // namespace rondo
