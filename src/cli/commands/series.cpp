// Prints terms as they come. It catches no signal: there is nothing to tidy, so Ctrl-C ends it at
// once, and what has been printed is whole terms.
#include "cli/commands/commands.hpp"
#include "cli/messages.hpp"
#include "cli/patch_source.hpp"
#include "cli/values.hpp"
#include "io/files/file.hpp"
#include "language/diagnostic.hpp"
#include "series/program.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cstdio>

namespace rondo {
namespace {

struct SeriesOptions {
    std::optional<std::string> program; // its text, or a shipped example's name
    std::optional<std::string> file;    // instead of a program
    std::optional<std::size_t> terms;
    std::optional<series::Form> form;
    series::Format format = series::Format::text;
    bool as_floats = false;
    std::optional<std::pair<std::size_t, std::size_t>> pade;
};

constexpr std::size_t default_terms = 10;

Source load_program(const SeriesOptions& options) {
    if (options.file) {
        return source_of_file(*options.file, FileKind::program);
    }
    const std::string& text = *options.program;
    // A file may well be called `x`, but no program is likely to be called `a.txt`.
    if (std::error_code ignored;
        has_ending(text, ".rondo") ||
        (text.find('.') != std::string::npos && std::filesystem::is_regular_file(text, ignored))) {
        return source_of_file(text, FileKind::program);
    }
    std::vector<std::string> names;
    for (const ShippedFile& example : shipped_series()) {
        if (example.name == text) {
            return source_of(example);
        }
        names.emplace_back(example.name);
    }
    const bool is_word = text.size() > 5 &&
                         text.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos;
    if (const auto nearest = nearest_name(text, names); is_word && nearest) {
        throw std::runtime_error(
            fmt::format("no shipped series `{}`\nhint: did you mean `{}`?", text, *nearest));
    }
    return source_of_argument("program", text);
}

void print(const std::string& text) {
    if (std::fwrite(text.data(), 1, text.size(), stdout) != text.size()) {
        throw_file_error("write", "standard output");
    }
}

void flush() {
    if (std::fflush(stdout) != 0) {
        throw_file_error("write", "standard output");
    }
}

void print_terms(series::SeriesProgram& program, series::Notation& notation,
                 std::optional<std::size_t> asked) {
    std::size_t count = asked.value_or(default_terms);
    for (std::size_t n = 0; n < count; flush()) {
        for (const std::size_t known = program.compute_more(count); n < known; ++n) {
            print(notation.term(program.term(n)));
        }
        if (!asked && program.end() <= series::longest_search) {
            count = std::max(count, program.end()); // a polynomial is shown whole
        }
    }
    print(notation.ending(program.end() <= count));
}

void print_terms_or_fault(series::SeriesProgram& program, series::Notation& notation,
                          std::optional<std::size_t> asked) {
    try {
        print_terms(program, notation, asked);
    } catch (const ProgramError&) {
        print(notation.ending_at_fault());
        flush();
        throw;
    }
}

void print_series(const SeriesOptions& options) {
    Source source = load_program(options);
    const series::Form form = options.form.value_or(series::declared_form(source.text));
    series::SeriesProgram program(std::move(source), form);
    const std::size_t pole =
        options.format == series::Format::lines || options.terms == 0U ? 0 : program.allow_pole();
    series::Notation notation(options.format, form, options.as_floats, pole);
    if (options.pade) {
        print(notation.ratio(program.pade(options.pade->first, options.pade->second)));
    } else {
        print_terms_or_fault(program, notation, options.terms);
    }
    flush();
    for (const Diagnostic& warning : program.warnings()) { // of the parts that the terms needed
        warn(format(warning));
    }
}

} // namespace

Command series_command() {
    const auto options = std::make_shared<SeriesOptions>();
    Command command{"series",
                    "Print the exact terms of a power series",
                    {R"(rondo series "t = 1 + x*t^2" -n 20)",
                     R"-(rondo series "exp (exp x - 1)" --form maclaurin --format bfile)-",
                     R"(rondo series "tan x" --pade 3/4)",
                     "rondo series partitions -n 100 --format lines"},
                    [options] { print_series(*options); }};
    command.add({"PROGRAM,-e", "", "Equations, or a series from `rondo list`",
                 store(options->program), Option::Kind::single_value});
    command.add({"-f,--file", "FILE", "The program, instead of PROGRAM; - is standard input",
                 store(options->file)});
    command.add({"-n,--terms", "TERMS", "How many (10, or all of a polynomial)",
                 store(options->terms, parse_whole_number, 0U, series::most_terms)});
    command.add({"--form", "NAME", "horner: coefficients (the default), or maclaurin: derivatives",
                 store(options->form, parse_series_form)});
    command.add({"--format", "NAME", "text (the default), lines, json, latex or bfile",
                 store(options->format, parse_series_format)});
    command.add_flag("--float", "Print each term as a decimal of up to 17 digits",
                     options->as_floats);
    command.add({"--pade", "M/N", "Print the Padé approximant of these degrees instead",
                 store(options->pade, parse_pade_degrees)});
    command.check = [options] {
        if (options->program.has_value() == options->file.has_value()) {
            throw UsageError("give one program: its text, a shipped series, or -f FILE");
        }
        if (options->pade && options->format == series::Format::bfile) {
            throw UsageError("a b-file holds terms, and not a Padé approximant");
        }
    };
    return command;
}

} // namespace rondo
