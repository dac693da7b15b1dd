// Text as editors save it, to and from the one form that the rest of Rondo reads: UTF-8 with no
// byte-order mark, whose lines end in a line feed.
#pragma once

#include <optional>
#include <string>
#include <string_view>

namespace rondo {

struct TextForm {
    std::string_view encoding = "UTF-8"; // as iconv names it
    bool has_mark = false;
    std::string_view line_ending = "\n"; // a file that mixes them is left as it is

    bool operator==(const TextForm&) const = default;
};

struct DecodedText {
    std::string text;
    TextForm form;
};

/// Bytes that hold no UTF-8 at all are read as Windows-1252. Nothing if they are not text.
std::optional<DecodedText> decode_text(std::string_view bytes);

/// The inverse. Nothing if the text would not read back the same from that encoding.
std::optional<std::string> encode_text(std::string_view text, const TextForm& form);

} // namespace rondo
