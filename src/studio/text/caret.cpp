#include "studio/text/caret.hpp"

#include <algorithm>
#include <cctype>
#include <limits>

namespace rondo {
namespace {

constexpr std::string_view one_indent = "  ";

bool is_word(char byte) {
    const auto code = static_cast<unsigned char>(byte);
    return std::isalnum(code) != 0 || byte == '_' || byte == '\'' || code >= 0x80;
}

std::size_t word_start(std::string_view text, std::size_t at) {
    while (at > 0 && is_word(text[at - 1])) {
        --at;
    }
    return at;
}

std::size_t word_end(std::string_view text, std::size_t at) {
    while (at < text.size() && is_word(text[at])) {
        ++at;
    }
    return at;
}

std::size_t line_start(std::string_view text, std::size_t at) {
    return at == 0 ? 0 : text.rfind('\n', at - 1) + 1;
}

std::size_t line_end(std::string_view text, std::size_t at) {
    return std::min(text.find_first_of("\r\n", at), text.size());
}

std::size_t indent_of(std::string_view line) {
    return std::min(line.find_first_not_of(" \t"), line.size());
}

std::size_t word_before(std::string_view text, std::size_t at) {
    while (at > 0 && text[at - 1] == ' ') {
        --at;
    }
    return std::min(word_start(text, at), previous_character(text, at));
}

std::size_t word_after(std::string_view text, std::size_t at) {
    at = std::min(text.find_first_not_of(' ', at), text.size());
    return std::max(word_end(text, at), next_character(text, at));
}

} // namespace

void Caret::place(std::size_t offset, bool selects) {
    at_ = offset;
    anchor_ = selects ? anchor_ : offset;
    column_.reset();
}

void Caret::keep_within(std::string_view text) {
    for (std::size_t* offset : {&at_, &anchor_}) {
        *offset = *offset >= text.size() ? text.size()
                                         : previous_character(text, next_character(text, *offset));
    }
}

void Caret::follow(std::string_view before, std::string_view after) {
    const auto same =
        static_cast<std::size_t>(std::ranges::mismatch(before, after).in1 - before.begin());
    for (std::size_t* offset : {&at_, &anchor_}) {
        if (*offset > same && *offset <= before.size() && after.ends_with(before.substr(*offset))) {
            *offset = after.size() - (before.size() - *offset);
        }
    }
}

void Caret::move(const TextRows& rows, Motion motion, bool selects) {
    const std::string_view text = rows.text();
    const std::size_t row = rows.row_of(at_);
    const auto signed_row = static_cast<std::ptrdiff_t>(row);
    const bool collapses = !selects && at_ != anchor_;
    const int column = column_.value_or(rows.column_of(at_, row));
    switch (motion) {
    case Motion::left:
        return place(collapses ? selection().begin : previous_character(text, at_), selects);
    case Motion::right:
        return place(collapses ? selection().end : next_character(text, at_), selects);
    case Motion::word_left:
        return place(word_before(text, at_), selects);
    case Motion::word_right:
        return place(word_after(text, at_), selects);
    case Motion::row_start:
        return place(rows.offset_at(signed_row, 0), selects);
    case Motion::row_end:
        return place(rows.offset_at(signed_row, std::numeric_limits<int>::max()), selects);
    case Motion::text_start:
        return place(0, selects);
    case Motion::text_end:
        return place(text.size(), selects);
    case Motion::up:
    case Motion::down:
        place(rows.offset_at(signed_row + (motion == Motion::up ? -1 : 1), column), selects);
        column_ = column;
    }
}

void Caret::select_word(std::string_view text) {
    place(word_start(text, at_));
    place(word_end(text, at_), true);
}

void Caret::select_line(std::string_view text) {
    place(line_start(text, at_));
    place(next_character(text, line_end(text, at_)), true);
}

void Caret::insert(patcher::Document& document, std::string_view text) {
    const patcher::Extent old = selection();
    if (old.size() > 0 || !text.empty()) {
        document.type(old.begin, old.end, text);
        place(old.begin + text.size());
    }
}

void Caret::erase(patcher::Document& document, const TextRows& rows, Motion motion) {
    if (at_ == anchor_) {
        move(rows, motion, true);
    }
    insert(document, "");
}

void Caret::break_line(patcher::Document& document) {
    const std::string_view text = document.text();
    const std::size_t start = line_start(text, selection().begin);
    const std::string_view before = text.substr(start, selection().begin - start);
    std::string inserted = text.find("\r\n") == std::string_view::npos ? "\n" : "\r\n";
    inserted += before.substr(0, indent_of(before));
    if (before.ends_with('=') || before.ends_with(" where")) {
        inserted += one_indent;
    }
    insert(document, inserted);
}

template <class Change> void Caret::change_lines(patcher::Document& document, Change change) {
    const std::string_view text = document.text();
    const patcher::Extent chosen = selection();
    const std::size_t begin = line_start(text, chosen.begin);
    const std::size_t end =
        line_end(text, chosen.size() > 0 ? previous_character(text, chosen.end) : at_);
    std::string changed;
    for (std::size_t at = begin; at <= end;) {
        const std::size_t next = std::min(text.find('\n', at), end) + 1;
        changed += change(text.substr(at, std::min(next, end) - at));
        at = next;
    }
    if (changed != text.substr(begin, end - begin)) {
        document.end_typing();
        document.type(begin, end, changed);
        document.end_typing();
        place(chosen.size() > 0 ? begin : begin + changed.size());
        place(begin + changed.size(), true);
    }
}

void Caret::indent(patcher::Document& document) {
    if (at_ == anchor_) {
        return insert(document, one_indent);
    }
    change_lines(document,
                 [](std::string_view line) { return std::string(one_indent).append(line); });
}

void Caret::outdent(patcher::Document& document) {
    change_lines(document, [](std::string_view line) {
        return line.substr(std::min(indent_of(line), one_indent.size()));
    });
}

void Caret::toggle_comment(patcher::Document& document) {
    const std::string_view text = document.text();
    const std::string_view first = text.substr(line_start(text, selection().begin));
    const bool uncomments = first.substr(indent_of(first)).starts_with("--");
    change_lines(document, [&](std::string_view original) {
        std::string line(original);
        const std::string_view rest = original.substr(indent_of(line));
        if (!uncomments) {
            return line.insert(0, "-- ");
        }
        return line.erase(indent_of(line), rest.starts_with("-- ")  ? 3
                                           : rest.starts_with("--") ? 2
                                                                    : 0);
    });
}

} // namespace rondo
