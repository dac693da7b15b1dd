#include "patcher/document/history.hpp"

#include "reading/utf8.hpp"

#include <algorithm>

namespace rondo::patcher {

History::Step History::difference(std::string_view name, std::string_view before,
                                  std::string_view after) {
    const auto same =
        static_cast<std::size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
    std::size_t kept = 0;
    while (same + kept < std::min(before.size(), after.size()) &&
           before[before.size() - 1 - kept] == after[after.size() - 1 - kept]) {
        ++kept;
    }
    // The caret goes to the end of the change, which must not be inside a character.
    while (kept > 0 && continues_character(after[after.size() - kept])) {
        --kept;
    }
    return {std::string(name), same, std::string(before.substr(same, before.size() - kept - same)),
            std::string(after.substr(same, after.size() - kept - same))};
}

void History::record(std::string_view name, std::string_view before, std::string_view after,
                     Joins joins) {
    Step step = difference(name, before, after);
    if (joins != Joins::never && is_in_run_ && done_.back().name == name) {
        const Step& last = done_.back();
        // Where a repeated letter was typed is ambiguous, so near counts as touching.
        constexpr std::size_t slack = 4;
        if (joins == Joins::always || (step.offset <= last.offset + last.added.size() + slack &&
                                       last.offset <= step.offset + step.removed.size() + slack)) {
            std::string earlier(before);
            earlier.replace(last.offset, last.added.size(), last.removed);
            step = difference(name, earlier, after);
            done_.pop_back();
        }
    }
    undone_.clear();
    is_in_run_ = joins != Joins::never && step.added != step.removed;
    if (step.added != step.removed) {
        done_.push_back(std::move(step));
    }
}

std::string_view History::undo_name() const {
    return done_.empty() ? std::string_view() : done_.back().name;
}

std::string_view History::redo_name() const {
    return undone_.empty() ? std::string_view() : undone_.back().name;
}

std::optional<std::size_t> History::reverse(std::vector<Step>& from, std::vector<Step>& to,
                                            std::string& text) {
    if (from.empty()) {
        return std::nullopt;
    }
    Step& step = to.emplace_back(std::move(from.back()));
    from.pop_back();
    text.replace(step.offset, step.added.size(), step.removed);
    std::swap(step.added, step.removed);
    return step.offset + step.added.size();
}

std::optional<std::size_t> History::undo(std::string& text) {
    end_run();
    return reverse(done_, undone_, text);
}

std::optional<std::size_t> History::redo(std::string& text) {
    end_run();
    return reverse(undone_, done_, text);
}

} // namespace rondo::patcher
