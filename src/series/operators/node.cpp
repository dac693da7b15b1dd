#include "series/operators/node.hpp"

#include "series/numbers/memory.hpp"
#include "series/operators/laurent.hpp"

#include <fmt/core.h>

#include <unordered_set>

namespace rondo::series {
namespace {

// A recursion may unfold a few nodes for each term, but not endlessly many.
constexpr std::size_t depth_for_free = 50'000;
constexpr std::size_t depth_per_term = 16;
constexpr std::uint32_t most_fruitless_asks = 100'000;
constexpr int most_nested_presumptions = 100;

[[noreturn]] void fail_runaway(std::optional<Label> label) {
    Runaway error("this recursion goes on and on without giving a term",
                  "each call must give a term before the next is needed, by `:`, `integral` "
                  "or a factor of `x`");
    error.label = label;
    throw Runaway(error);
}

View through(const View& outer, const View& inner) {
    return {inner.node, outer.shift + inner.shift,
            std::max(outer.zeros, moved(inner.zeros, outer.shift))};
}

} // namespace

Series Arena::adopt(std::unique_ptr<Node> node) {
    note_allocation(4 * sizeof(Node)); // with its cell, and what it was translated from
    const std::vector<std::shared_ptr<Arena>> joining = std::exchange(node->joining_, {});
    std::shared_ptr<Arena> arena = joining.empty() ? std::make_shared<Arena>() : joining.front();
    for (const std::shared_ptr<Arena>& other : joining) {
        merge(*arena, *other);
    }
    while (arena->merged_into_) {
        arena = arena->merged_into_;
    }
    node->arena_ = arena.get();
    return Series(View{arena->nodes_.emplace_back(std::move(node)).get()});
}

void Arena::merge(Arena& a, Arena& b) {
    if (a.merged_into_ || b.merged_into_) {
        merge(a.merged_into_ ? *a.merged_into_ : a, b.merged_into_ ? *b.merged_into_ : b);
    } else if (a.nodes_.size() < b.nodes_.size()) {
        merge(b, a);
    } else if (&a != &b) {
        for (std::unique_ptr<Node>& node : b.nodes_) {
            a.nodes_.push_back(std::move(node));
            a.nodes_.back()->arena_ = &a;
        }
        b.nodes_ = std::vector<std::unique_ptr<Node>>();
        b.merged_into_ = a.shared_from_this();
    }
}

void View::settle() {
    if (node->alias_.node == nullptr) {
        return;
    }
    View& first = node->alias_;
    while (first.node->alias_.node != nullptr) {
        first = through(first, first.node->alias_);
    }
    *this = through(*this, first);
}

View View::delayed(std::size_t count) const {
    if (count > highest_power - std::min(zeros, highest_power)) {
        throw SeriesError(fmt::format("a power of `x` here is over {}", highest_power));
    }
    return {node, shift + static_cast<std::ptrdiff_t>(count), zeros + count};
}

View View::dropped(std::size_t count) const {
    return {node, shift - static_cast<std::ptrdiff_t>(count), zeros - std::min(zeros, count)};
}

View Node::hold(const Series& operand) {
    Arena& other = *operand.view().node->arena_;
    if (arena_ != nullptr) {
        Arena::merge(*arena_, other);
    } else {
        joining_.push_back(other.shared_from_this());
    }
    return operand.view();
}

void Node::become(const Series& other) {
    View target = hold(other);
    if (target.node == this) { // `y = y`, or `y = x*y`: something must hold the terms
        target = hold(map_terms(other, std::identity()));
    }
    Node& heir = *target.node;
    heir.label = heir.label ? heir.label : label;
    heir.is_unknown = heir.is_unknown || (is_unknown && target.shift == 0);
    alias_ = target;
}

/// A table that is moved or left half empty costs page faults, so it aims at its final size.
void Node::make_room(std::size_t count) {
    const std::size_t expected = std::min(wanted_ + demand_->terms_to_follow, end_);
    const std::size_t room = std::max(std::min(expected, 8 * count), size() + size() / 2);
    note_allocation(room * sizeof(Coefficient));
    terms_.reserve(room);
}

void Node::borrow(std::size_t count, const View& lender, std::size_t start) {
    lender_ = through({nullptr, static_cast<std::ptrdiff_t>(start), start}, lender);
    borrowed_ = std::max(size(), std::min(count, wanted())) - terms_.size();
}

CancelFlag Node::cancel_flag() const {
    return demand_->cancel_;
}

Cell* Node::ask(View& operand, std::size_t count) {
    operand.settle();
    if (operand.known() >= count) {
        return nullptr;
    }
    Node& source = *operand.node;
    source.label = source.label ? source.label : label;
    if (source.is_running() || source.is_stalled_) {
        source.is_awaited_ = true;
        waits_for_ = waits_for_ != nullptr ? waits_for_ : &source;
        return nullptr;
    }
    if (depth_ > demand_->deepest_ || ++fruitless_asks_ > most_fruitless_asks) {
        fail_runaway(source.label);
    }
    const bool awaits_lead = awaits_lead_at() != nullptr;
    source.lead_for_ = awaits_lead ? this : lead_for_;
    source.lead_depth_ = lead_depth_ + (awaits_lead ? 1 : 0);
    return source.start(*demand_, moved(count, -operand.shift), depth_ + 1);
}

bool Node::awaits_endless_lead() const {
    const char* place = lead_depth_ >= deepest_lead ? awaits_lead_at() : nullptr;
    const Node* outer = lead_for_;
    for (std::size_t step = 0; place != nullptr && step < deepest_lead; ++step) {
        if (outer->awaits_lead_at() == place) {
            return true;
        }
        outer = outer->lead_for_;
    }
    return false;
}

Cell* Node::skip_zeros(View& operand, std::size_t& index, std::size_t limit) {
    for (;; ++index) {
        operand.settle();
        index = std::max(index, operand.zeros);
        if (index >= std::min(limit, operand.end())) {
            return nullptr;
        }
        if (Cell* needed = ask(operand, index + 1)) {
            return needed;
        }
        if (operand.known() <= index || !operand[index].is_zero()) {
            return nullptr;
        }
        fruitless_asks_ = 0;
    }
}

Cell* Node::find_order(View& operand, std::size_t& index, const char* role) {
    operand.settle();
    const std::size_t limit =
        operand.zeros + (operand.end() != endless ? most_terms : longest_search);
    Cell* needed = skip_zeros(operand, index, limit);
    if (index >= limit && index < operand.end()) {
        throw Singularity(fmt::format("the first {} terms of {} are all zero", limit, role),
                          "it may be zero for ever, so the search stops there");
    }
    return needed;
}

Cell* Node::start(Demand& demand, std::size_t count, std::size_t depth) {
    if (refuted_) {
        std::rethrow_exception(refuted_);
    }
    if (std::min(count, end_) > 2 * most_terms) {
        throw SeriesError(fmt::format("this needs over {} terms of a series", 2 * most_terms));
    }
    if (!next_run_) {
        next_run_ =
            produce<std::size_t>({}, [this](Cell& target, std::vector<CellRef>&) {
                Cell* needed = run();
                return needed != nullptr ? needed : ValueCell<std::size_t>::yield(target, size());
            }).cell();
    } else if (next_run_->ready()) {
        next_run_ = next_run_->next;
    }
    demand_ = &demand;
    wanted_ = count;
    depth_ = static_cast<std::uint32_t>(depth);
    fruitless_asks_ = 0;
    is_awaited_ = false;
    return next_run_.get();
}

Cell* Node::run() {
    for (;;) {
        throw_if_raised(cancel_flag());
        const std::pair before(size(), end_);
        waits_for_ = nullptr;
        Cell* needed = nullptr;
        try {
            needed = advance();
        } catch (SeriesError& error) {
            error.label = error.label ? error.label : label;
            throw;
        }
        const bool is_renamed = alias_.node != nullptr;
        const bool has_moved = is_renamed || before != std::pair(size(), end_);
        fruitless_asks_ = has_moved ? 0 : fruitless_asks_;
        if (has_moved && std::exchange(is_awaited_, false)) {
            demand_->wake();
            waits_for_ = nullptr;
        }
        if (needed != nullptr || is_renamed || size() >= wanted()) {
            return needed;
        }
        if (waits_for_ != nullptr) {
            is_stalled_ = true;
            demand_->stalled_.push_back(this);
            return nullptr;
        }
    }
}

/// What rests on a presumption that has not been borne out must never be read. The terms from
/// before it stay, since another node may have borrowed them.
void Node::refute(std::size_t sound_terms, const std::exception_ptr& refutation) {
    terms_.resize(std::min(terms_.size(), sound_terms));
    borrowed_ = std::min(borrowed_, sound_terms - terms_.size());
    end_ = endless;
    alias_ = {};
    is_presumed_zero_ = false;
    refuted_ = refutation;
}

void Demand::wake() {
    for (Node* node : stalled_) {
        node->is_stalled_ = false;
    }
    stalled_.clear();
}

void Demand::reach(View& series, std::size_t count) {
    if (count > most_terms) {
        throw SeriesError(fmt::format("at most {} terms can be computed", most_terms));
    }
    deepest_ = std::max(deepest_, depth_for_free + depth_per_term * count);
    std::uint32_t renamings = 0;
    for (series.settle(); series.known() < count; series.settle()) {
        if (++renamings > most_fruitless_asks) {
            fail_runaway(series.node->label);
        }
        force(*series.node, moved(count, -series.shift));
    }
}

/// Until it has `count` terms, or has become another node.
void Demand::force(Node& node, std::size_t count) {
    wake();
    if (node.is_running() || node.is_stalled_) {
        throw UnproductiveSeries();
    }
    while (node.alias_.node == nullptr && node.size() < std::min(count, node.end_)) {
        wake();
        node.lead_depth_ = 0;
        node.start(*this, count, 0)->force();
        if (node.is_stalled_) {
            break_deadlock(node);
        }
    }
}

/// `t = x/(1 - t)` and `t = x + t^2` need their own first term. It is taken to be 0, as when such
/// an equation is solved by iteration, and then computed to see that it is.
void Demand::break_deadlock(Node& root) {
    if (!breaks_deadlocks_) {
        throw UnproductiveSeries();
    }
    if (std::ranges::any_of(stalled_, [](Node* node) { return node->try_another_way(); })) {
        return;
    }
    std::vector<Node*> path;
    Node* repeated = &root;
    for (std::unordered_set<Node*> seen; repeated != nullptr && seen.insert(repeated).second;
         repeated = repeated->waits_for_) {
        path.push_back(repeated);
    }
    UnproductiveSeries error;
    error.label = root.label;
    for (auto step = std::ranges::find(path, repeated); step != path.end(); ++step) {
        if ((*step)->label) {
            error.loop.push_back(*(*step)->label);
        }
    }

    const std::vector<Node*> involved = stalled_;
    const auto first_that = [&](auto suits) -> Node* {
        const auto found = std::ranges::find_if(involved, [&](const Node* node) {
            return node->size() == 0 && !node->is_presumed_zero_ && suits(*node);
        });
        return found != involved.end() ? *found : nullptr;
    };
    Node* likely = first_that([](const Node& node) { return node.likely_starts_with_zero(); });
    Node* chosen = likely != nullptr ? likely : first_that(std::mem_fn(&Node::is_unknown));
    if (chosen == nullptr || presumptions_ >= most_nested_presumptions) {
        throw UnproductiveSeries(error);
    }
    std::vector<std::size_t> sound_terms(involved.size());
    std::ranges::transform(involved, sound_terms.begin(), &Node::size);
    std::exception_ptr refutation;
    try {
        presume_zero_head(*chosen, chosen != likely);
        return;
    } catch (const SeriesError& fault) { // a new pole starts the translation over
        refutation = expecting(fault) ? std::current_exception() : std::make_exception_ptr(error);
    } catch (...) {
        refutation = std::current_exception();
    }
    for (std::size_t n = 0; n < involved.size(); ++n) {
        involved[n]->refute(sound_terms[n], refutation);
    }
    std::rethrow_exception(refutation);
}

void Demand::presume_zero_head(Node& node, bool must_be_nonzero) {
    wake();
    Demand check(nullptr); // a presumption cannot be left half checked
    check.deepest_ = deepest_;
    check.presumptions_ = presumptions_ + 1;
    node.is_presumed_zero_ = true;
    check.force(node, 1);
    View series{&node};
    check.reach(series, 1);
    if (!series[0].is_zero()) {
        throw UnproductiveSeries();
    }
    // `y = y*y` says nothing, though 0 solves it.
    for (std::size_t n = 1; must_be_nonzero && series[n - 1].is_zero(); ++n) {
        if (n >= longest_search) {
            throw UnproductiveSeries();
        }
        check.reach(series, n + 1);
    }
}

} // namespace rondo::series
