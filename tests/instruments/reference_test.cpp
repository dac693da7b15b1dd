// The library's doc comments tell the truth about its equations.
#include "language/documentation.hpp"
#include "language/shipped.hpp"
#include "language/syntax/parser.hpp"
#include "player.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

using namespace rondo;
using namespace rondo::test;

namespace {

/// With noise in place of silence at each input.
FunctionDoc fed(FunctionDoc function) {
    for (ArgumentDoc& argument : function.arguments) {
        if (argument.kind == ArgumentKind::signal && argument.initial == "0") {
            argument.initial = "0.5*noise 7";
        }
    }
    return function;
}

std::vector<FunctionDoc> blocks_that_need_no_file() {
    std::vector<FunctionDoc> functions = library_documentation();
    std::erase_if(functions, [](const FunctionDoc& doc) { return doc.name == "soundFile"; });
    return functions;
}

void check_finite(const FunctionDoc& function, double rate) {
    const std::string call = default_call(function);
    CAPTURE(call, rate);
    Player player(call, rate, 0, Engine::lazy);
    player.synth().note_on(0, 440, 1);
    CHECK_NOTHROW(player.record(0.02));
    player.synth().note_off(0);
    CHECK_NOTHROW(player.record(0.02));
}

} // namespace

TEST_CASE("every public equation of the library has a doc comment with its arguments") {
    for (const ShippedFile& file : shipped_library()) {
        const Source source{std::string(file.name), std::string(file.text), true};
        const Documentation documentation = read_documentation(source);
        for (const Diagnostic& fault : documentation.faults) {
            FAIL_CHECK(format(fault));
        }
        if (file.name == "prelude" || file.name == "series" || file.name == "builtin") {
            continue;
        }
        Syntax syntax;
        parse(source, syntax);
        std::vector<std::string> written;
        for (const Definition& definition : syntax.equations.definitions) {
            if (!definition.name.starts_with('_')) {
                written.emplace_back(definition.name);
                for (const Pattern& pattern : definition.clauses.front().patterns) {
                    written.emplace_back(pattern.name);
                }
            }
        }
        std::vector<std::string> described;
        for (const FunctionDoc& function : documentation.functions) {
            described.push_back(function.name);
            for (const ArgumentDoc& argument : function.arguments) {
                described.push_back(argument.name);
            }
        }
        CHECK(described == written);
    }
}

TEST_CASE("every documented block is finite with constants at their defaults and ends") {
    const std::vector<FunctionDoc> functions = blocks_that_need_no_file();
    REQUIRE(functions.size() > 80);
    for (const FunctionDoc& function : functions) {
        check_finite(function, 48000);
        for (std::size_t k = 0; k < function.arguments.size(); ++k) {
            const ArgumentDoc& argument = function.arguments[k];
            if (!argument.has_range()) {
                continue;
            }
            for (const double end : {argument.lowest, argument.highest}) {
                FunctionDoc changed = fed(function);
                changed.arguments[k].initial = fmt::format("{}", end);
                check_finite(changed, 8000);
            }
        }
    }
}

TEST_CASE("every documented block is finite with knobs at every corner of their ranges") {
    for (FunctionDoc function : blocks_that_need_no_file()) {
        for (ArgumentDoc& argument : function.arguments) {
            if (argument.kind == ArgumentKind::number) {
                argument.initial = fmt::format(R"(param "{}" ({}) ({}) ({}))", argument.name,
                                               argument.initial, argument.lowest, argument.highest);
            }
        }
        const std::string call = default_call(fed(function));
        CAPTURE(call);
        Player player(call, 48000);
        const std::vector<Knob> knobs = player.synth().patch().knobs;
        for (unsigned corner = 0; corner < 1U << knobs.size(); ++corner) {
            CAPTURE(corner);
            for (std::size_t k = 0; k < knobs.size(); ++k) {
                const bool is_high = (corner >> k & 1U) != 0;
                player.synth().set_knob(knobs[k].name,
                                        is_high ? knobs[k].highest : knobs[k].lowest);
            }
            player.synth().note_on(corner, 440, 1);
            CHECK_NOTHROW(player.record(0.1));
        }
    }
}
