#include "signal/tables/tabulator.hpp"

#include "signal/lazy/lazy_voices.hpp"
#include "signal/noise.hpp"
#include "signal/tables/support.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace rondo {
namespace {

constexpr double most_elements_walked = 1024; // unless there is no other way

/// What the first elements of a list have turned out to be.
struct Walk {
    std::vector<double> numbers{};
    bool has_others = false;  // single samples that are no constants, such as `head s`
    bool has_signals = false; // or lists, or functions
};

Walk walk(Evaluator& evaluator, Thunk* list, double count, const Origin& origin) {
    const Evaluator::Mark start = evaluator.mark();
    Walk found;
    for (std::size_t n = 0; static_cast<double>(n) < count && !found.has_signals; ++n) {
        const auto cell = evaluator.uncons(list, origin);
        if (!cell) {
            break;
        }
        const Value element = evaluator.force_deciding(cell->first);
        if (const std::optional<double> number = evaluator.constant_of(element)) {
            found.numbers.push_back(*number);
        } else {
            const auto* signal = std::get_if<Signal>(&element);
            found.has_others = true;
            found.has_signals = signal == nullptr || !evaluator.graph[signal->node].is_scalar;
        }
        list = cell->second;
        evaluator.excuse_effort_since(start);
    }
    return found;
}

bool starts_with(const Table& table, std::span<const double> numbers) {
    return std::ranges::equal(
        table.numbers().first(numbers.size()), numbers, [](double a, double b) {
            return a == b || (std::isnan(a) && std::isnan(b)) ||
                   std::fabs(a - b) <= 1e-12 * std::fabs(b) + std::numeric_limits<double>::min();
        });
}

Tabulated of_signals() {
    return {.obstacle = "a table holds numbers, and this list holds signals or other lists",
            .hint = "choose among the results, as in `lookup k [wavetable a hz, wavetable b hz]`"};
}

Tabulated too_long() {
    return {.obstacle = fmt::format("a table may hold at most {} numbers", Table::largest_size)};
}

Tabulated never_ending() {
    return {.obstacle = "a table needs a list that ends, and this is a stream that may not",
            .hint = "`take n s` is the list of the first `n` samples of `s`"};
}

Tabulated depending_on(std::string_view what) {
    return {.obstacle = fmt::format(
                "a table is made before the sound starts, and this list depends on {}", what),
            .hint = "apply what varies to the result, as in `g*convolve taps s`"};
}

std::optional<std::string_view> outside_source_of(const Network& network) {
    for (const NodeId id : network.nodes) {
        const Op op = network[id].op;
        if (network[id].arity == 0 && op != Op::constant && op != Op::noise) {
            return op == Op::knob                     ? "a knob"
                   : op == Op::input || op == Op::bus ? "the input"
                                                      : "what is played";
        }
    }
    return std::nullopt;
}

const void* identity_of(const Value& value, const Graph& graph) {
    return std::visit(
        [&]<class Kind>(const Kind& kind) -> const void* {
            if constexpr (std::is_pointer_v<Kind>) {
                return kind;
            } else if constexpr (std::is_same_v<Kind, Signal>) {
                return &graph[kind.node];
            } else {
                return nullptr;
            }
        },
        value);
}

/// The elements of a table from `first` on. `whole` is the stream of them all.
Value rest_of(Evaluator& evaluator, const Table& table, NodeId whole, std::size_t first,
              const Origin& origin) {
    const auto number = [&evaluator, origin](std::size_t n) {
        return evaluator.constant(static_cast<double>(n), origin);
    };
    const auto as_list = [=, &evaluator, &table]() -> Value {
        if (first == table.size()) {
            return Nil{};
        }
        return evaluator.cons(evaluator.ready(evaluator.constant(table.numbers()[first], origin)),
                              evaluator.ready(rest_of(evaluator, table, whole, first + 1, origin)),
                              origin);
    };
    const auto as_stream = [=, &evaluator] {
        return Signal{first == 0
                          ? whole
                          : evaluator.graph.add(Op::drop, {number(first).node, whole}, origin)};
    };
    return evaluator.sequence(
        {evaluator.defer(origin, as_list), evaluator.defer(origin, as_stream),
         evaluator.defer(origin, [=, &table] { return number(table.size() - first); })});
}

/// `i = 0 : i + 1`
NodeId sample_count(Evaluator& evaluator, const Origin& origin) {
    Graph& graph = evaluator.graph;
    const NodeId zero = evaluator.constant(0, origin).node;
    const NodeId itself =
        evaluator.lazy_node_of(evaluator.defer(origin, std::function<Value()>{}), origin);
    const std::array terms{itself, evaluator.constant(1, origin).node};
    graph[itself].operand[0] =
        graph.add(Op::cons, {zero, graph.arithmetic(Arithmetic::add, terms, origin)}, origin);
    graph[itself].op = Op::alias;
    return graph[itself].operand[0];
}

} // namespace

const Tabulated& Tabulator::tabulate(Evaluator& evaluator, Thunk* list, const Origin& origin) {
    const Value value = evaluator.inspect(list);
    if (std::holds_alternative<Text>(value)) {
        fail(origin.span, "a list is needed here, and not a text",
             "`soundFile \"name.wav\"` is the list of a file's samples");
    }
    const void* identity = identity_of(value, evaluator.graph);
    if (!known_.contains(identity)) {
        const Evaluator::Mark start = evaluator.mark();
        const auto* const* tuple = std::get_if<Tuple*>(&value);
        known_[identity] = tuple != nullptr && (*tuple)->parts.size() == 2
                               ? tabulate_pair(evaluator, **tuple, origin)
                               : tabulate_list(evaluator, list, origin);
        evaluator.excuse_effort_since(start);
    }
    return known_.at(identity);
}

Tabulated Tabulator::tabulate_pair(Evaluator& evaluator, const Tuple& pair, const Origin& origin) {
    Tabulated both;
    for (Thunk* part : pair.parts) {
        const Tabulated& side = tabulate(evaluator, part, origin);
        if (side.tables.size() != 1) {
            return side.tables.empty()
                       ? side
                       : Tabulated{.obstacle = "a side of this pair is itself stereo",
                                   .hint = "`mono s` makes one side of `s`"};
        }
        both.tables.push_back(side.tables.front());
        both.has_noise = both.has_noise || side.has_noise;
    }
    return both;
}

Tabulated Tabulator::tabulate_list(Evaluator& evaluator, Thunk* list, const Origin& origin) {
    const std::optional<double> length = evaluator.constant_of(evaluator.length_of(list, origin));
    if (!length) {
        return depending_on("a length that is no constant");
    }
    if (*length == endless) {
        return run_stream(evaluator, list, endless, origin);
    }
    if (*length > Table::largest_size) {
        return too_long();
    }
    // A chain of `:` is no quicker as a stream.
    const bool is_chain = !std::holds_alternative<Sequence*>(evaluator.inspect(list));
    Walk found = walk(evaluator, list, is_chain ? *length : most_elements_walked, origin);
    if (found.has_others) {
        return found.has_signals ? of_signals() : run_stream(evaluator, list, *length, origin);
    }
    if (static_cast<double>(found.numbers.size()) < *length) {
        const std::size_t omissions = evaluator.omissions.size();
        try {
            Tabulated quick = run_stream(evaluator, list, *length, origin);
            if (quick.tables.size() == 1 && evaluator.omissions.size() == omissions &&
                starts_with(evaluator.graph.table(quick.tables.front()), found.numbers)) {
                return quick;
            }
        } catch (const ProgramError&) { // NOLINT(bugprone-empty-catch): the elements may be sound
        }
        evaluator.omissions.resize(omissions, {});
        found = walk(evaluator, list, *length, origin);
    }
    if (found.has_others) {
        return of_signals();
    }
    return {{evaluator.graph.add_table(std::make_shared<Table>(found.numbers), origin)}};
}

Tabulated Tabulator::run_stream(Evaluator& evaluator, Thunk* list, double length,
                                const Origin& origin) {
    // The pointer owns nothing: this network does not outlive the call.
    Network network{{std::shared_ptr<void>(), program_}, evaluator.node_of(list, origin), rate_};
    try {
        unfold(network);
    } catch (const StillUnfolding&) {
        return depending_on("what is read from it");
    }
    if (!network.endless_at) {
        polyphase_.expand(network); // inside `oversample`, a list from outside is not stretched
    }
    if (const std::optional<std::string_view> source = outside_source_of(network)) {
        return depending_on(*source);
    }
    if (network.endless_at) {
        return never_ending();
    }
    infer_ranges(network);
    length = length == endless ? support_of(network) : length;
    if (length > Table::largest_size) {
        return length == endless ? never_ending() : too_long();
    }
    const auto size = static_cast<std::size_t>(length);
    std::vector<std::vector<double>> sides(static_cast<std::size_t>(network.channels),
                                           std::vector<double>(size));
    Tabulated result{.has_noise = network.find(Op::noise) != nullptr};
    const std::unique_ptr<Voices> voices = make_lazy_voices(std::move(network));
    voices->reserve(1);
    voices->start(0, {.noise_seed = noise_seed(0, 0)});
    voices->render({}, {sides.front().data(), sides.back().data()}, size);
    for (const std::vector<double>& side : sides) {
        result.tables.push_back(evaluator.graph.add_table(std::make_shared<Table>(side), origin));
    }
    return result;
}

Value Tabulator::list_of(Evaluator& evaluator, const std::vector<std::size_t>& tables,
                         const Origin& origin) {
    Graph& graph = evaluator.graph;
    Value list;
    if (tables.size() == 1) {
        const NodeId whole = graph.lookup(tables[0], sample_count(evaluator, origin), origin);
        list = rest_of(evaluator, graph.table(tables[0]), whole, 0, origin);
    } else {
        list = evaluator.tuple({evaluator.ready(list_of(evaluator, {tables[0]}, origin)),
                                evaluator.ready(list_of(evaluator, {tables[1]}, origin))},
                               origin);
        std::get<Tuple*>(list)->length = static_cast<double>(
            std::max(graph.table(tables[0]).size(), graph.table(tables[1]).size()));
    }
    known_[identity_of(list, graph)] = {tables};
    return list;
}

} // namespace rondo
