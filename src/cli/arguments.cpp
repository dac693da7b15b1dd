// CLI11 is slow to compile and to lint, so no other file includes it.
#include "cli/arguments.hpp"

#include "cli/commands/commands.hpp"
#include "cli/messages.hpp"
#include "cli/words.hpp"
#include "language/diagnostic.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

#include <map>

namespace rondo {
namespace {

/// CLI11 puts the option's name before the message of its own error.
void validate(const Action& step) {
    try {
        step();
    } catch (const UsageError& error) {
        throw CLI::ValidationError(error.what());
    }
}

/// Values are taken as text and read in values.cpp: CLI11 would accept 010 as 8, and nan.
CLI::Option* add_option(CLI::App& parser, const Option& option) {
    if (option.kind == Option::Kind::flag) {
        return parser.add_flag_callback(option.names, [&] { option.take(""); }, option.help);
    }
    CLI::Option* added = parser.add_option(option.names, CLI::callback_t{}, option.help);
    added->type_name(option.placeholder)->take_all()->each([&](const std::string& value) {
        validate([&] { option.take(value); });
    });
    switch (option.kind) {
    case Option::Kind::single_value:
        return added->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    case Option::Kind::required_value:
        return added->required();
    case Option::Kind::optional_value:
        return added->expected(0, 1);
    default:
        return added;
    }
}

/// CLI11 reports only values, so not an option that was given alone.
void take_absent_values(const CLI::App& parser, const Command& command) {
    for (const Option& option : command.options) {
        if (option.kind == Option::Kind::optional_value) {
            const CLI::results_t& values = parser.get_option(option.names)->results();
            if (!values.empty() && std::ranges::count(values, "") == std::ssize(values)) {
                option.take("");
            }
        }
    }
}

/// A later value replaces an earlier one, which is seldom what was meant. An option that takes
/// NAME=VALUE replaces only that of the same name.
void warn_of_repeats(const CLI::App& parser, const Option& option) {
    const std::string name = option.names.substr(option.names.rfind(',') + 1);
    const bool has_names = option.placeholder.find('=') != std::string::npos;
    std::map<std::string, std::vector<std::string>> groups;
    for (const std::string& value : parser.get_option(name)->results()) {
        groups[has_names ? value.substr(0, value.find('=')) : ""].push_back(value);
    }
    for (const auto& [key, values] : groups) {
        if (std::ranges::count(values, values.back()) < std::ssize(values)) {
            warn(fmt::format("{}{}{} is given {}, and only the last, `{}`, counts\nhint: {}", name,
                             has_names ? " " : "", key,
                             values.size() == 2 ? "twice" : fmt::format("{} times", values.size()),
                             values.back(),
                             option.to_combine.empty() ? "give it once" : option.to_combine));
        }
    }
}

std::string examples_text(const std::vector<std::string>& examples) {
    std::string text = "Examples:";
    for (const std::string& example : examples) {
        text += "\n  " + example;
    }
    return text;
}

void add_command(CLI::App& app, const Command& command, Action& chosen) {
    CLI::App& parser = *app.add_subcommand(command.name, command.summary);
    parser.group("Commands")->footer(examples_text(command.examples));
    std::vector<std::pair<const Option*, CLI::Option*>> added;
    added.reserve(command.options.size());
    for (const Option& option : command.options) {
        added.emplace_back(&option, add_option(parser, option));
    }
    for (const auto& [option, parsed] : added) {
        if (!option->needs.empty()) {
            parsed->needs(option->needs);
        }
        if (!option->excludes.empty()) {
            parsed->excludes(option->excludes);
        }
    }
    parser.parse_complete_callback([&] {
        take_absent_values(parser, command);
        if (command.check && parser.get_help_ptr()->empty()) {
            validate(command.check);
        }
    });
    parser.final_callback([&] {
        for (const Option& option : command.options) {
            if (option.kind != Option::Kind::flag) {
                warn_of_repeats(parser, option);
            }
        }
        chosen = command.run;
    });
}

std::string help_hint(const CLI::App& command) {
    return fmt::format("see `rondo {}--help`",
                       command.get_parent() == nullptr ? "" : command.get_name() + ' ');
}

/// CLI11 lists the words that it could not place backwards, and suggests nothing.
[[noreturn]] void refuse_extra_word(const CLI::App& command, const std::string& word) {
    if (!word.starts_with('-')) {
        throw UsageError(
            fmt::format("`{}` is one argument too many\nhint: put quotes round a value "
                        "that has spaces, or {}",
                        word, help_hint(command)));
    }
    std::vector<std::string> names;
    for (const CLI::Option* option : command.get_options()) {
        names.push_back(option->get_name());
    }
    const std::string name = word.substr(0, word.find('='));
    const std::optional<std::string> nearest =
        name.starts_with("--") ? nearest_name(name, names) : std::nullopt;
    throw UsageError(
        fmt::format("no option `{}`\nhint: {}", name,
                    nearest ? fmt::format("did you mean `{}`?", *nearest) : help_hint(command)));
}

Action printing(const std::string& text) {
    return [text] { fmt::print("{}", text); };
}

} // namespace

Action parse_arguments(int count, const char* const* words) {
    const std::vector<Command> commands{gui_command(),   render_command(), play_command(),
                                        bench_command(), series_command(), analyze_command(),
                                        check_command(), list_command(),   devices_command()};
    CLI::App app("Rondo turns stream equations into sound.", "rondo");
    app.set_help_flag("-h,--help", "Print this help");
    app.set_version_flag("--version", "rondo " RONDO_VERSION, "Print the version");
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(24);
    app.get_formatter()->label("SUBCOMMAND", "COMMAND");
    app.get_formatter()->label("REQUIRED", "");
    app.footer(examples_text(
        {"rondo", "rondo play pluck", "rondo render flute -o flute.wav", "rondo render --help"}));
    Action action;
    for (const Command& command : commands) {
        add_command(app, command, action);
    }

    const std::vector<const char*> line = spelled_out({words, words + count}, commands);
    try {
        app.parse(static_cast<int>(line.size()), line.data());
    } catch (const CLI::CallForVersion& version) {
        return printing(fmt::format("{}\n", version.what()));
    } catch (const CLI::CallForHelp&) {
        return printing(app.help());
    } catch (const CLI::ParseError& error) {
        const std::vector<CLI::App*> chosen = app.get_subcommands();
        const CLI::App& command = chosen.empty() ? app : *chosen.front();
        if (const std::vector<std::string> extra = app.remaining(true); !extra.empty()) {
            refuse_extra_word(command, extra.front());
        }
        throw UsageError(fmt::format("{}\nhint: {}", error.what(), help_hint(command)));
    }
    return action ? action : printing(app.help());
}

} // namespace rondo
