#include "cli/commands/list_library.hpp"

#include "cli/patch_source.hpp"
#include "language/documentation.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::string_view library_introduction = R"(# The signal library

These blocks are in scope in every patch. `rondo list --library --markdown` makes this page from the
[doc comments](language.md#doc-comments) in [instruments/library/](../instruments/library), where
each block is a few equations. [instruments.md](instruments.md#measured-library) has measurements.

A signal may stand for any number that is not marked *constant*. A range is what is tested and what
a control offers. Every argument must be given: the defaults are for the patcher. Blocks work
on each side of a stereo sound.
)";

std::string signature_of(const FunctionDoc& function) {
    std::string signature = function.name;
    for (const ArgumentDoc& argument : function.arguments) {
        signature += " " + argument.name;
    }
    return signature;
}

std::string values_of(const ArgumentDoc& argument) {
    switch (argument.kind) {
    case ArgumentKind::signal:
        return "signal";
    case ArgumentKind::list:
        return "list";
    case ArgumentKind::function:
        return "function";
    case ArgumentKind::text:
        return "text";
    case ArgumentKind::constant:
        return fmt::format("constant, {:g} to {:g}", argument.lowest, argument.highest);
    case ArgumentKind::number:
        break;
    }
    return fmt::format("{:g} to {:g}{}{}", argument.lowest, argument.highest,
                       argument.unit.empty() ? "" : " ", argument.unit);
}

bool shows_default(const ArgumentDoc& argument) {
    return argument.has_range() || argument.initial != "0";
}

void print_as_text(const FunctionDoc& function) {
    fmt::print("  {}\n      {}\n", signature_of(function), function.summary);
    for (const ArgumentDoc& argument : function.arguments) {
        fmt::print("      {}: {} ({}{})\n", argument.name, argument.meaning, values_of(argument),
                   shows_default(argument) ? ", default " + argument.initial : "");
    }
}

void print_as_markdown(const FunctionDoc& function) {
    fmt::print("\n### `{}`\n\n{}\n", signature_of(function), function.summary);
    if (!function.details.empty()) {
        fmt::print("{}\n", function.details);
    }
    if (!function.arguments.empty()) {
        fmt::print("\n| argument | meaning | values | default |\n|---|---|---|---|\n");
    }
    for (const ArgumentDoc& argument : function.arguments) {
        fmt::print("| `{}` | {} | {} | {} |\n", argument.name, argument.meaning,
                   values_of(argument),
                   shows_default(argument) ? fmt::format("`{}`", argument.initial) : "");
    }
}

void print_contents(const std::vector<FunctionDoc>& functions) {
    fmt::print("\n| category | blocks |\n|---|---|");
    std::string_view category;
    for (const FunctionDoc& function : functions) {
        if (function.category != category) {
            fmt::print("{}\n| {} |", category.empty() ? "" : " |", function.category);
            category = function.category;
        }
        fmt::print(" `{}`", function.name);
    }
    fmt::print(" |\n");
}

std::vector<FunctionDoc> documentation_of(const std::string& patch) {
    Documentation documentation = read_documentation(load_patch({.name = patch}));
    if (!documentation.faults.empty()) {
        throw ProgramError(std::move(documentation.faults));
    }
    if (documentation.functions.empty()) {
        throw std::runtime_error(fmt::format(
            "`{}` has no doc comments\nhint: one starts with `-- | name (Category): summary`",
            patch));
    }
    return std::move(documentation.functions);
}

} // namespace

void list_library(const std::string& patch, bool as_markdown) {
    const std::vector<FunctionDoc> functions =
        patch.empty() ? library_documentation() : documentation_of(patch);
    if (as_markdown) {
        fmt::print("{}", patch.empty() ? std::string(library_introduction)
                                       : fmt::format("# {}\n", patch));
        print_contents(functions);
    }
    std::string_view category;
    for (const FunctionDoc& function : functions) {
        if (function.category != category) {
            category = function.category;
            fmt::print("{}{}\n", as_markdown ? "\n## " : "", category);
        }
        (as_markdown ? print_as_markdown : print_as_text)(function);
    }
}

} // namespace rondo
