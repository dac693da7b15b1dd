#include "language/evaluation/evaluator.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <utility>

namespace rondo {
namespace {

constexpr int no_circularity = std::numeric_limits<int>::max();

class Trial {
public:
    Trial(CircularLists& lists, int depth)
        : lists_(lists), depth_(depth), outer_depth_(std::exchange(lists.trial_depth, depth)),
          first_guess_(lists.guesses.size()) {
        ++lists_.open_trials;
    }
    Trial(const Trial&) = delete;
    Trial& operator=(const Trial&) = delete;
    ~Trial() {
        lists_.trial_depth = outer_depth_;
        if (--lists_.open_trials == 0) {
            for (Thunk* thunk : lists_.finished) {
                thunk->closure.reset();
            }
            lists_.finished.clear();
        }
    }

    /// False if it led back to a thunk that was running before the trial.
    template <class Action> bool completes(Action action) {
        try {
            action();
            return true;
        } catch (const Circularity& circularity) {
            reached_ = std::min(reached_, circularity.depth);
            return false;
        }
    }

    /// The depth of the outermost such thunk, also where an inner trial met it.
    [[nodiscard]] int reached() const {
        int outermost = reached_;
        for (const LengthGuess& guess : std::span(lists_.guesses).subspan(first_guess_)) {
            outermost = std::min(outermost, guess.depth);
        }
        return outermost;
    }
    [[nodiscard]] bool is_circular() const { return reached() <= depth_; }
    /// Whether the circle also goes through the trial round this one.
    [[nodiscard]] bool is_in_wider_circle() const { return reached() <= outer_depth_; }

    /// Forgets the inner trials' guesses, which knew less of the circle, and all that followed
    /// them.
    void undo_guesses() {
        if (first_guess_ == lists_.guesses.size()) {
            return;
        }
        const std::size_t kept = lists_.guesses[first_guess_].finished_before;
        for (Thunk* thunk : std::span(lists_.finished).subspan(kept)) {
            thunk->state = Thunk::State::waiting;
        }
        lists_.finished.resize(kept);
        lists_.guesses.resize(first_guess_);
    }

private:
    CircularLists& lists_;
    int depth_;
    int outer_depth_;
    std::size_t first_guess_;
    int reached_ = no_circularity;
};

} // namespace

void Evaluator::unwind_trial_at(const Thunk& running) const {
    if (running.depth <= circular_.trial_depth) {
        throw Circularity(running.depth);
    }
}

Value Evaluator::inspect(Thunk* thunk, const Origin* taken_apart_at) {
    constexpr int longest_chain = 100; // `resolve` reports names that only lead to each other
    const Value first = force(thunk);
    Value value = first;
    for (int step = 0; step < longest_chain; ++step) {
        const auto* signal = std::get_if<Signal>(&value);
        if (signal == nullptr) {
            return value;
        }
        if (!graph[signal->node].closes_loop) {
            break;
        }
        Thunk* named = pending_[static_cast<std::size_t>(graph[signal->node].value)];
        if (named->state == Thunk::State::running) {
            unwind_trial_at(*named);
            if (taken_apart_at != nullptr) {
                circular_.taken_for_streams.emplace_back(named, *taken_apart_at);
            }
            break;
        }
        value = force(named);
    }
    return first;
}

bool Evaluator::is_circular(Arguments lists, const Origin& origin) {
    Trial trial(circular_, depth_);
    trial.completes([&] {
        for (Thunk* list : lists) {
            if (std::holds_alternative<Nil>(list_form(list, origin))) {
                break;
            }
        }
    });
    if (!trial.is_circular()) {
        return false;
    }
    trial.undo_guesses();
    return true;
}

Value Evaluator::least_length(Thunk* one, Thunk* other, const Origin& origin) {
    Trial trial(circular_, depth_);
    const auto bound = [&](Thunk* length) {
        std::optional<NodeId> known;
        trial.completes([&] { known = node_of(inspect(length), origin); });
        return known ? *known : constant(endless, origin).node;
    };
    const std::array bounds{bound(one), bound(other)};
    const Signal least{graph.arithmetic(Arithmetic::min, bounds, origin)};
    if (!trial.is_circular()) {
        return least;
    }
    const int reached = trial.reached();
    const std::optional<double> length = constant_of(least);
    if (!trial.is_in_wider_circle()) {
        trial.undo_guesses();
    } else if (length == endless) {
        throw Circularity(reached);
    }
    circular_.guesses.push_back(
        {length.value_or(endless), {one, other}, origin, reached, circular_.finished.size()});
    return least;
}

/// Whether it is a list whose elements are more than samples.
bool Evaluator::is_list_of_signals(Thunk* list, const Origin& origin) {
    constexpr int furthest_look = 256;
    if (!std::holds_alternative<Cons*>(force(list)) &&
        constant_of(length_of(list, origin)).value_or(endless) == endless) {
        return false;
    }
    for (int look = 0;
         look < furthest_look && std::holds_alternative<Cons*>(list_form(list, origin)); ++look) {
        const auto cell = uncons(list, origin);
        if (cell && varies(force(cell->first))) {
            return true;
        }
        list = cell ? cell->second : list;
    }
    return false;
}

void Evaluator::check_circular_lists() {
    // Checking may add to either list, and a check that fails stays, to fail again.
    while (!circular_.guesses.empty()) {
        const std::size_t last = circular_.guesses.size() - 1;
        const LengthGuess guess = circular_.guesses[last];
        for (Thunk* bound : std::span(guess.bounds).first(guess.length == endless ? 0 : 2)) {
            const double actual = constant_of(force(bound)).value_or(endless);
            if (actual < guess.length) {
                fail(guess.origin.span,
                     fmt::format("{} is a list of {} that feeds itself, but only {} come{} back",
                                 guess.origin.stream(), guess.length, actual,
                                 actual == 1 ? "s" : ""),
                     "the list that is fed back needs an element for each: `list ++ [0]` adds one");
            }
        }
        circular_.guesses.erase(circular_.guesses.begin() + static_cast<std::ptrdiff_t>(last));
    }
    auto& taken = circular_.taken_for_streams;
    for (std::size_t left = taken.size(); left > 0; --left) {
        const auto [list, origin] = taken[left - 1];
        if (is_list_of_signals(list, origin)) {
            fail(origin.span,
                 fmt::format("this takes apart a list of {}{} while that list is being defined",
                             noun(), graph.algebra != nullptr ? "" : "s"),
                 "a list that feeds itself takes its length from `zipWith` with a finite list, or "
                 "from `take`: put `take n` before the list where it is fed back");
        }
    }
    taken.clear();
}

} // namespace rondo
