#include "reading/encoding.hpp"

#include "reading/utf8.hpp"

#include <iconv.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cerrno>
#include <cstdint>
#include <system_error>

namespace rondo {
namespace {

using namespace std::string_view_literals;

constexpr auto utf8 = "UTF-8"sv;
constexpr auto code_page = "Windows-1252"sv;

// UTF-32's mark starts with UTF-16's.
constexpr std::array<std::pair<std::string_view, std::string_view>, 5> marks{
    {{utf8, "\xEF\xBB\xBF"},
     {"UTF-32LE", "\xFF\xFE\0\0"sv},
     {"UTF-32BE", "\0\0\xFE\xFF"sv},
     {"UTF-16LE", "\xFF\xFE"},
     {"UTF-16BE", "\xFE\xFF"}}};

std::optional<std::string> convert(std::string text, std::string_view from, std::string_view to) {
    if (from == to) {
        return text;
    }
    constexpr std::size_t widest_character = 4;
    std::string result(widest_character * text.size(), '\0');
    iconv_t converter = ::iconv_open(std::string(to).c_str(), std::string(from).c_str());
    if (std::bit_cast<std::intptr_t>(converter) == -1) {
        throw std::system_error(errno, std::generic_category(),
                                "cannot convert " + std::string(from) + " to " + std::string(to));
    }
    char* in = text.data();
    char* out = result.data();
    std::size_t unread = text.size();
    std::size_t room = result.size();
    const bool is_exact = ::iconv(converter, &in, &unread, &out, &room) == 0;
    ::iconv_close(converter);
    return is_exact ? std::optional(result.substr(0, result.size() - room)) : std::nullopt;
}

/// A code page's letters seldom make a UTF-8 sequence, but `×` before a no-break space does.
bool is_mostly_utf8(std::string_view bytes) {
    std::size_t sequences = 0;
    std::size_t strays = 0;
    while (!bytes.empty()) {
        const auto [length, code] = first_sequence(bytes);
        sequences += code && length > 1 ? 1U : 0U;
        strays += code ? 0 : length;
        bytes.remove_prefix(length);
    }
    return strays == 0 || sequences > strays;
}

/// Every file of ours is largely ASCII, which UTF-16 writes with a zero in every other byte.
std::string_view unmarked_encoding(std::string_view bytes) {
    std::array<std::size_t, 2> zeros{};
    for (std::size_t at = 0; at < bytes.size(); ++at) {
        zeros.at(at % 2) += bytes[at] == 0 ? 1U : 0U;
    }
    if (4 * std::max(zeros[0], zeros[1]) > bytes.size()) {
        return zeros[0] > zeros[1] ? "UTF-16BE" : "UTF-16LE";
    }
    return is_mostly_utf8(bytes) ? utf8 : code_page;
}

std::string replaced(std::string_view text, std::string_view from, std::string_view to) {
    std::string result;
    for (std::size_t at = 0; (at = text.find(from)) != std::string_view::npos;) {
        result.append(text.substr(0, at)).append(to);
        text.remove_prefix(at + from.size());
    }
    return result.append(text);
}

std::string_view line_ending_of(std::string_view text) {
    if (text.find('\r') == std::string_view::npos) {
        return "\n";
    }
    if (text.find('\n') == std::string_view::npos) {
        return "\r";
    }
    return replaced(text, "\r\n", "").find_first_of("\r\n") == std::string::npos ? "\r\n" : "\n";
}

} // namespace

std::optional<DecodedText> decode_text(std::string_view bytes) {
    const auto* marked = std::ranges::find_if(
        marks, [&](const auto& entry) { return bytes.starts_with(entry.second); });
    TextForm form{.has_mark = marked != marks.end()};
    form.encoding = form.has_mark ? marked->first : unmarked_encoding(bytes);
    bytes.remove_prefix(form.has_mark ? marked->second.size() : 0);
    std::optional<std::string> text = convert(std::string(bytes), form.encoding, utf8);
    if (!text && form.encoding == code_page) { // another code page, whose bytes do in a comment
        form.encoding = utf8;
        text = bytes;
    }
    if (!text || text->find('\0') != std::string::npos) {
        return std::nullopt;
    }
    form.line_ending = line_ending_of(*text);
    return DecodedText{replaced(*text, form.line_ending, "\n"), form};
}

std::optional<std::string> encode_text(std::string_view text, const TextForm& form) {
    const std::string lines = form.line_ending == "\n"
                                  ? std::string(text)
                                  : replaced(replaced(text, "\r\n", "\n"), "\n", form.line_ending);
    std::optional<std::string> bytes =
        convert((form.has_mark ? "\uFEFF" : "") + lines, utf8, form.encoding);
    if (!bytes || form.encoding == utf8) {
        return bytes;
    }
    const std::optional<DecodedText> back = decode_text(*bytes);
    return back && replaced(back->text, "\n", back->form.line_ending) == lines ? bytes
                                                                               : std::nullopt;
}

} // namespace rondo
