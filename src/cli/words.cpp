#include "cli/words.hpp"

#include "cli/usage_error.hpp"
#include "language/diagnostic.hpp"
#include "language/shipped.hpp"
#include "reading/file_kind.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <filesystem>

namespace rondo {

void mark_negative_program(std::vector<const char*>& line) {
    constexpr auto takes_value = std::to_array<std::string_view>(
        {"--", "-e", "-f", "--file", "-n", "--terms", "--form", "--format", "--pade"});
    for (std::size_t n = 2; n < line.size(); ++n) {
        const std::string_view word = line[n];
        const bool is_comment = word.starts_with("--") && word.find('\n') != std::string_view::npos;
        const bool is_option = word.starts_with("--") || word == "-h" ||
                               (word.starts_with("-n") &&
                                word.find_first_not_of("0123456789", 2) == std::string_view::npos);
        if (std::ranges::find(takes_value, word) != takes_value.end()) {
            ++n;
        } else if (is_comment || (word.starts_with('-') && !is_option)) {
            line.insert(line.begin() + static_cast<std::ptrdiff_t>(n), "-e");
            return;
        }
    }
}

bool names_patch(std::string_view word, const std::vector<std::string>& commands) {
    if (word.starts_with('-') || std::ranges::find(commands, word) != commands.end()) {
        return false;
    }
    const auto is_among = [&](std::span<const ShippedFile> files) {
        return std::ranges::find(files, word, &ShippedFile::name) != files.end();
    };
    std::error_code ignored;
    if (has_ending(word, ".rondo") || std::filesystem::is_regular_file(word, ignored) ||
        is_among(shipped_instruments()) || is_among(shipped_series())) {
        return true;
    }
    const std::optional<std::string> nearest = nearest_name(word, commands);
    throw UsageError(fmt::format("no command `{}`\nhint: {}", word,
                                 nearest ? fmt::format("did you mean `{}`?", *nearest)
                                         : "`rondo --help` lists the commands"));
}

} // namespace rondo
