#include "signal/tables/table_primitives.hpp"

#include "language/evaluation/primitives.hpp"
#include "signal/tables/mipmaps.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr double most_cycles = 256;
constexpr std::size_t most_points_in_cycle = std::size_t{1} << 20U;

/// One call of a primitive.
struct TableCall {
    Tabulator& tabulator;
    Evaluator& evaluator;
    Arguments arguments;
    const Origin& origin;
    Graph& graph = evaluator.graph;

    /// That of an argument, if the user wrote it.
    [[nodiscard]] const Span& place_of(std::size_t argument) const {
        const Span& written = arguments[argument]->origin.span;
        return written.in_program() ? written : origin.span;
    }

    [[nodiscard]] const Tabulated& try_tables(std::size_t argument) const {
        return tabulator.tabulate(evaluator, arguments[argument], origin);
    }

    [[nodiscard]] std::vector<std::size_t> tables(std::size_t argument) const {
        const Tabulated& list = try_tables(argument);
        if (list.tables.empty()) {
            fail(origin.span, list.obstacle, list.hint);
        }
        return list.tables;
    }

    /// A transform would spread one that is not finite over all of its result.
    [[nodiscard]] std::span<const double> finite_numbers(std::size_t table) const {
        const std::span<const double> numbers = graph.table(table).numbers();
        const auto bad = std::ranges::find_if(numbers, [](double a) { return !std::isfinite(a); });
        if (bad != numbers.end()) {
            fail(origin.span, fmt::format("element {} of this list is not a finite number",
                                          bad - numbers.begin()));
        }
        return numbers;
    }

    [[nodiscard]] NodeId side_by_side(const std::vector<NodeId>& sides) const {
        return sides.size() == 1 ? sides.front() : graph.add(Op::pair, sides, origin);
    }

    [[nodiscard]] NodeId side_of(NodeId stream, std::size_t side, std::size_t count) const {
        return count == 1 || graph[stream].op == Op::constant
                   ? stream
                   : graph.add(Op::side, {stream}, origin, static_cast<double>(side));
    }
};

/// `_lookup i list`
Value read_table(const TableCall& call) {
    const std::vector<std::size_t> tables = call.tables(1);
    const NodeId index = call.evaluator.node_of(call.arguments[0], call.origin);
    std::vector<NodeId> sides(tables.size());
    for (std::size_t n = 0; n < sides.size(); ++n) {
        sides[n] = call.graph.lookup(tables[n], call.side_of(index, n, sides.size()), call.origin);
    }
    const NodeId result = call.side_by_side(sides);
    return Signal{call.graph[index].is_scalar ? call.graph.add(Op::first, {result}, call.origin)
                                              : result};
}

/// `_convolveTail hop taps s` leaves out the first `hop` of the taps, and so has time for an FFT.
Value convolve_tail(const TableCall& call) {
    const auto hop = static_cast<std::size_t>(
        constant_argument(call.evaluator, call.arguments[0], call.origin, "the hop"));
    const std::vector<std::size_t> tables = call.tables(1);
    const NodeId sound = call.evaluator.lazy_node_of(call.arguments[2], call.origin);
    std::vector<NodeId> sides(tables.size());
    for (std::size_t n = 0; n < sides.size(); ++n) {
        const std::span<const double> all = call.finite_numbers(tables[n]);
        std::vector<double> taps;
        for (std::size_t k = convolution_hop; k < all.size(); ++k) {
            taps.push_back(k < hop ? 0 : all[k]);
        }
        const std::size_t tail = call.graph.add_table(std::make_shared<Table>(taps), call.origin);
        sides[n] = call.graph.add(Op::convolve, {call.side_of(sound, n, sides.size())}, call.origin,
                                  static_cast<double>(tail));
    }
    return Signal{call.side_by_side(sides)};
}

/// `_mipmaps count list` holds those of each of the `count` cycles that the list is cut into.
Value make_mipmaps(const TableCall& call) {
    const double count =
        constant_argument(call.evaluator, call.arguments[0], call.origin, "the number of cycles");
    if (!(count >= 1 && count <= most_cycles && std::floor(count) == count)) {
        fail(call.place_of(0),
             fmt::format("a wavetable holds from 1 to {} whole cycles, and not {}", most_cycles,
                         count));
    }
    const auto cycles = static_cast<std::size_t>(count);
    std::vector<std::size_t> tables = call.tables(1);
    const std::size_t longest =
        std::max(call.graph.table(tables.front()).size(), call.graph.table(tables.back()).size());
    const std::size_t levels = count_mipmaps(longest / cycles);
    for (std::size_t& table : tables) {
        const std::span<const double> all = call.finite_numbers(table);
        if (all.size() < cycles || all.size() > cycles * most_points_in_cycle) {
            fail(call.origin.span,
                 fmt::format("a wavetable's cycle needs from 1 to {} points, and this has {}",
                             most_points_in_cycle, all.size() / cycles));
        }
        table = call.graph.add_table(std::make_shared<Table>(mipmaps_of(all, cycles, levels)),
                                     call.origin);
    }
    return call.tabulator.list_of(call.evaluator, tables, call.origin);
}

/// `_soundFile rate path`
Value read_sound(const TableCall& call, SoundFiles& files) {
    const double rate = constant_argument(call.evaluator, call.arguments[0], call.origin, "a rate");
    const Value name = call.evaluator.force(call.arguments[1]);
    const Span& place = call.place_of(1);
    const auto* text = std::get_if<Text>(&name);
    if (text == nullptr || text->content.empty()) {
        fail(place, "`soundFile` takes the path of a file, in quotes",
             "write `soundFile \"piano.wav\"`");
    }
    const std::filesystem::path path =
        std::filesystem::path(place.source->name).parent_path() / text->content;
    SoundFiles::Channels channels;
    try {
        channels = files.read(path, static_cast<int>(std::lround(rate)));
    } catch (const std::runtime_error& error) {
        std::error_code ignored;
        fail(place, error.what(),
             std::filesystem::exists(path, ignored)
                 ? ""
                 : "a path starts from the folder of the file that names it");
    }
    std::vector<std::size_t> tables;
    for (const std::shared_ptr<const Table>& channel : channels) {
        tables.push_back(call.graph.add_table(channel, call.origin));
    }
    return call.tabulator.list_of(call.evaluator, tables, call.origin);
}

} // namespace

std::vector<Primitive> table_primitives(Tabulator& tabulator, SoundFiles& files) {
    const auto primitive = [&](std::string_view name, std::size_t arity, auto run) {
        return Primitive{name, arity,
                         [&tabulator, run](Evaluator& e, Arguments a, const Origin& o) {
                             return Value(run(TableCall{tabulator, e, a, o}));
                         }};
    };
    const auto question = [&](std::string_view name, bool allows_noise) {
        return primitive(name, 1, [allows_noise](const TableCall& call) {
            const Tabulated& list = call.try_tables(0);
            const bool holds = !list.tables.empty() && (allows_noise || !list.has_noise);
            return call.evaluator.constant(holds ? 1 : 0, call.origin);
        });
    };
    return {question("_isTable", true),
            question("_isNoiselessTable", false),
            primitive("_table", 1,
                      [](const TableCall& call) {
                          return call.tabulator.list_of(call.evaluator, call.tables(0),
                                                        call.origin);
                      }),
            primitive("_lookup", 2, read_table),
            primitive("_convolveTail", 3, convolve_tail),
            primitive("_mipmaps", 2, make_mipmaps),
            primitive("_soundFile", 2,
                      [&files](const TableCall& call) { return read_sound(call, files); })};
}

} // namespace rondo
