#include "patcher/diagram/label.hpp"

#include "reading/utf8.hpp"

#include <algorithm>
#include <limits>

namespace rondo::patcher {
namespace {

constexpr int best_columns = 13;
constexpr std::size_t most_pieces = 120;
constexpr std::size_t longest_word = 28;

struct Piece {
    Word word;
    bool is_spaced = false;
    bool has_pin = false;
    bool starts_row = false;
    int break_cost = 0; // of starting a row with it
};

WordKind kind_of(const Token& token, const Mark& mark) {
    if (mark.literal) {
        return WordKind::number;
    }
    if (token.kind == TokenKind::name) {
        return mark.port ? WordKind::wired : WordKind::function;
    }
    if (token.kind == TokenKind::text) {
        return WordKind::text;
    }
    return token.is("where") ? WordKind::remark : WordKind::operation;
}

/// A formula reads best when it is broken before its loosest operators.
int cost_of_break(const Token& token, const Token& previous, int depth) {
    const bool follows_value = previous.kind != TokenKind::operation && !previous.is("(") &&
                               !previous.is("[") && !previous.is("\\");
    if (!follows_value || token.is(")") || token.is("]") || token.is(",") || token.is("=")) {
        return 40;
    }
    if (token.kind == TokenKind::operation) {
        return 3 * depth +
               (token.is("^")                    ? 12
                : token.is("*") || token.is("/") ? 4
                                                 : 0) +
               (previous.kind == TokenKind::number ? 4 : 0);
    }
    return token.is("where") || previous.is(",") ? depth : 3 * depth + 6;
}

std::string clipped(std::string text) {
    if (text.size() > longest_word) {
        std::size_t end = longest_word;
        while (end > 0 && continues_character(text[end])) {
            --end;
        }
        text.resize(end);
        text += "…";
    }
    return text;
}

std::vector<Piece> pieces_of(const Parsed& parsed, Extent extent, const Marks& marks) {
    std::vector<Piece> pieces;
    int depth = 0;
    for (std::size_t at = extent.begin;;) {
        const Token& token = parsed.after(at);
        if (token.kind == TokenKind::end || token.span.begin >= extent.end) {
            return pieces;
        }
        const auto found = marks.find(token.span.begin);
        const Mark mark = found == marks.end() ? Mark{token.span.end} : found->second;
        const bool is_hidden = token.is(";") || token.is("{") || token.is("}") ||
                               (pieces.size() > most_pieces && !mark.has_pin);
        if (pieces.size() == most_pieces) {
            pieces.push_back({{"…", WordKind::remark}, true});
        }
        if (!is_hidden) {
            pieces.push_back({{clipped(parsed.text({token.span.begin, mark.end})),
                               kind_of(token, mark), 0, 0, mark.literal, mark.port},
                              token.span.begin > at,
                              mark.has_pin,
                              mark.starts_row,
                              cost_of_break(token, parsed.before(at), depth)});
        }
        depth += token.is("(") || token.is("[") ? 1 : token.is(")") || token.is("]") ? -1 : 0;
        at = mark.end;
    }
}

/// For each piece, where the row that starts with it had best end.
std::vector<std::size_t> row_ends(const std::vector<Piece>& pieces, int first_column) {
    constexpr int cost_of_row = 5;
    std::vector<int> cost(pieces.size() + 1);
    std::vector<std::size_t> ends(pieces.size());
    for (std::size_t first = pieces.size(); first-- > 0;) {
        cost[first] = std::numeric_limits<int>::max();
        int width = first == 0 ? first_column : 0;
        int pins = 0;
        for (std::size_t last = first; last < pieces.size(); ++last) {
            const Piece& piece = pieces[last];
            width += characters_in(piece.word.text) + (last > first && piece.is_spaced ? 1 : 0);
            pins += piece.has_pin ? 1 : 0;
            if (last > first && (pins > 1 || piece.starts_row || width > 3 * best_columns)) {
                break;
            }
            const int excess = std::max(width - best_columns, 0);
            const int total = cost_of_row + excess * (excess + 1) + cost[last + 1] +
                              (last + 1 < pieces.size() ? pieces[last + 1].break_cost : 0);
            if (total <= cost[first]) {
                cost[first] = total;
                ends[first] = last + 1;
            }
        }
    }
    return ends;
}

} // namespace

int LabelWriter::begin_row() {
    column_ = 0;
    return block_.rows++;
}

void LabelWriter::put(Word word) {
    word.text = clipped(std::move(word.text));
    word.row = block_.rows - 1;
    word.column = std::max(word.column, column_);
    column_ = word.column + characters_in(word.text) + 1;
    block_.words.push_back(std::move(word));
}

void LabelWriter::flow(const Parsed& parsed, Extent extent, const Marks& marks,
                       std::optional<std::size_t> argument) {
    std::vector<Piece> pieces = pieces_of(parsed, extent, marks);
    const std::vector<std::size_t> ends = row_ends(pieces, column_);
    const int indent = column_ > 0 ? 1 : 0;
    for (std::size_t first = 0; first < pieces.size(); first = ends[first]) {
        if (first > 0) {
            begin_row();
            column_ = indent;
        }
        for (std::size_t next = first; next < ends[first]; ++next) {
            Piece& piece = pieces[next];
            column_ -= next > first && !piece.is_spaced ? 1 : 0;
            if (piece.has_pin) {
                block_.ports[*piece.word.port].row = block_.rows - 1;
            }
            piece.word.port = argument ? argument : piece.word.port;
            put(std::move(piece.word));
        }
    }
}

} // namespace rondo::patcher
