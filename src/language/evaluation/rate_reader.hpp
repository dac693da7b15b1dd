// Reads the block of an `oversample` at the higher rate. The equations and arguments that it can
// see get images, each evaluated when it is first needed:
//
// - One that depends on `sr` is evaluated again, and so keeps its speed and its tuning.
// - Any other would only run faster, so it is the outer stream with each sample held. A count of
//   samples is the exception, since it is there to be divided by `sr`.
// - The one that the call is part of is held too, or reading it would never end.
#pragma once

#include "language/evaluation/evaluator.hpp"
#include "language/evaluation/name_search.hpp"

namespace rondo {

class RateReader {
public:
    /// `primitives` take the place of those of their names. `call` is that of `oversample`.
    RateReader(Evaluator& evaluator, int factor, std::vector<Primitive> primitives,
               const Origin& call);
    RateReader(const RateReader&) = delete;
    RateReader& operator=(const RateReader&) = delete;
    ~RateReader() = default;

    Thunk* read(Thunk* thunk);

private:
    Thunk* image_of(Thunk* thunk);
    Environment* image_of(Environment* frame);
    Function* image_of(const Function& function);
    const Primitive* image_of(const Primitive& primitive);
    void complete_images();
    void complete(Thunk& thunk, Thunk& image);

    Value evaluate(Thunk& thunk, const Thunk& image);
    Value again(const Thunk& image);
    Value held(const Value& value, const Thunk* image = nullptr);
    Thunk* held(Thunk* thunk);
    Value held_cell(const Cons& cell);
    Value held_stream(NodeId node, const Thunk* image);

    [[nodiscard]] const Primitive* replacement_of(const Primitive& primitive) const;
    [[nodiscard]] bool holds_call(const Thunk& thunk) const;

    Evaluator& evaluator_;
    int factor_;
    std::vector<Primitive> replacements_;
    Origin call_;
    NameSearch rate_search_;
    std::unordered_map<const Thunk*, Thunk*> thunks_;
    std::unordered_map<const Environment*, Environment> frames_;
    std::unordered_map<const Thunk*, Thunk*> held_;
    std::deque<Function> functions_;
    std::deque<Primitive> sources_;
    // Those whose images are still empty. Filling them in at once could recurse too deep.
    std::vector<Thunk*> empty_thunks_;
    std::vector<const Environment*> empty_frames_;
};

} // namespace rondo
