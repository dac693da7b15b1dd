#include "cli/words.hpp"

#include "cli/usage_error.hpp"
#include "language/diagnostic.hpp"
#include "language/shipped.hpp"
#include "reading/file_kind.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <filesystem>

namespace rondo {
namespace {

bool takes_value(const Command& command, const std::string& word) {
    return word.starts_with('-') && std::ranges::any_of(command.options, [&](const Option& option) {
               return option.kind != Option::Kind::flag &&
                      (',' + option.names + ',').find(',' + word + ',') != std::string::npos;
           });
}

/// A series such as `-log (1 - x)` looks like an option, so it is given its `-e`.
void mark_negative_program(std::vector<const char*>& line, const Command& series) {
    for (std::size_t n = 2; n < line.size(); ++n) {
        const std::string_view word = line[n];
        const bool is_comment = word.starts_with("--") && word.find('\n') != std::string_view::npos;
        const bool is_option = word.starts_with("--") || word == "-h" ||
                               (word.starts_with("-n") &&
                                word.find_first_not_of("0123456789", 2) == std::string_view::npos);
        if (word == "--" || takes_value(series, line[n])) {
            ++n;
        } else if (is_comment || (word.starts_with('-') && !is_option)) {
            line.insert(line.begin() + static_cast<std::ptrdiff_t>(n), "-e");
            return;
        }
    }
}

/// Otherwise it is a command or an option.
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

} // namespace

std::vector<const char*> spelled_out(std::vector<const char*> line,
                                     const std::vector<Command>& commands) {
    if (line.size() > 1 && std::string_view(line[1]) == "help") {
        line.erase(line.begin() + 1);
        line.push_back("--help");
    }
    std::vector<std::string> names(commands.size());
    std::ranges::transform(commands, names.begin(), &Command::name);
    if (line.size() < 2 || names_patch(line[1], names)) {
        line.insert(line.begin() + 1, "gui");
    } else if (std::string_view(line[1]) == "series") {
        mark_negative_program(line, *std::ranges::find(commands, "series", &Command::name));
    }
    return line;
}

} // namespace rondo
