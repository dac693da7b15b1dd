#include "series/program.hpp"

#include "language/series_primitives.hpp"
#include "reading/plain_text.hpp"
#include "series/thread_caches.hpp"
#include "series/translation.hpp"

namespace rondo::series {
namespace {

/// Each takes some of the call stack.
constexpr int most_nested_values = 50;

std::vector<Primitive> exact_primitives(Constants& constants, Form form) {
    std::vector<Primitive> primitives = series_primitives();
    primitives.insert(
        primitives.end(),
        {{"pi", 0,
          [&constants](Evaluator& e, Arguments, const Origin& o) {
              return Signal{e.graph.constant(constants.number_of(Coefficient::pi()), o)};
          }},
         // In Maclaurin form an opened polynomial would be multiplied as if it held derivatives.
         {"_canOpen", 1, [form](Evaluator& e, Arguments a, const Origin& o) {
              const Value value = e.force(a[0]);
              const auto* signal = std::get_if<Signal>(&value);
              const bool is_term =
                  signal != nullptr && e.graph[signal->node].is_scalar && !e.constant_of(value);
              return e.constant(is_term && form == Form::horner ? 1 : 0, o);
          }}});
    return primitives;
}

} // namespace

Form declared_form(std::string_view text) {
    return find_line(text, "-- form: maclaurin") ? Form::maclaurin : Form::horner;
}

class SeriesProgram::State final : public SeriesAlgebra {
public:
    State(Source source, Form form, const std::function<NodeId(Program&)>& result)
        : program_(std::move(source), exact_primitives(constants_, form), this),
          translation_(program_, constants_, form), root_(result(program_)) {
        free_caches_when_thread_ends();
        elements = translation_.elements(root_);
        function = translation_.function(root_);
    }

    Series elements;
    Series function;

    /// Runs `work`, and gives a fault its place in the program.
    auto placed(CancelFlag cancel, auto work) {
        translation_.cancel = cancel;
        try {
            return work();
        } catch (const UnproductiveSeries& error) {
            throw ProgramError(describe(error));
        } catch (const SeriesError& error) {
            fail(origin_of(error.label.value_or(root_)).span, error.what(), error.hint);
        }
    }

    std::optional<Number> literal(std::string_view text) override {
        return if_defined([&] { return Coefficient::parse(text); });
    }

    std::optional<Number> fold(Arithmetic operation, std::span<const Number> operands) override {
        return if_defined([&] {
            std::array<Coefficient, 3> values;
            for (std::size_t n = 0; n < operands.size(); ++n) {
                values.at(n) = constants_.value_of(operands[n]);
            }
            return compute(operation, std::span(values).first(operands.size()));
        });
    }

    std::optional<Number> value_of(NodeId id) override {
        const Deeper deeper(nested_values_);
        const Series value = translation_.elements(id);
        try {
            if (nested_values_ > most_nested_values || !value.try_compute(1, translation_.cancel)) {
                return std::nullopt;
            }
        } catch (const StillUnfolding&) {
            return std::nullopt;
        } catch (const SeriesError& error) {
            fail(program_.graph()[error.label.value_or(id)].origin.span, error.what(), error.hint);
        }
        return value.end() <= 1 ? if_defined([&] { return value[0]; }) : std::nullopt;
    }

private:
    std::optional<Number> if_defined(auto make) {
        try {
            return constants_.number_of(make());
        } catch (const SeriesError&) {
            return std::nullopt;
        }
    }

    [[nodiscard]] const Origin& origin_of(NodeId id) const {
        const Origin& origin = program_.graph()[id].origin;
        return origin.span.in_program() ? origin : program_.graph()[root_].origin;
    }

    [[nodiscard]] Diagnostic describe(const UnproductiveSeries& error) const {
        std::vector<Origin> loop;
        loop.reserve(error.loop.size());
        for (const Label label : error.loop) {
            loop.push_back(origin_of(label));
        }
        Diagnostic diagnostic = describe_loop(loop.empty() ? std::vector{origin_of(root_)} : loop);
        diagnostic.hint = "each term must follow from earlier ones: feed the series back through "
                          "`:`, `integral` or a factor of `x`";
        return diagnostic;
    }

    Constants constants_;
    int nested_values_ = 0;
    Program program_;
    Translation translation_;
    NodeId root_ = 0;
};

SeriesProgram::SeriesProgram(Source source, Form form)
    : state_(std::make_unique<State>(std::move(source), form, &Program::result)) {}

SeriesProgram::SeriesProgram(Evaluator& signals, Thunk* expression, Form form)
    : state_(std::make_unique<State>(
          Source{}, form, [&](Program& program) { return program.read(signals, expression); })) {}

SeriesProgram::~SeriesProgram() = default;

std::size_t SeriesProgram::compute_more(std::size_t count, CancelFlag cancel) {
    return state_->placed(cancel, [&] { return state_->elements.compute_more(count, cancel); });
}

Coefficient SeriesProgram::term(std::size_t n, CancelFlag cancel) {
    return state_->placed(cancel, [&] {
        state_->elements.compute(n + 1, cancel);
        return state_->elements[n];
    });
}

std::size_t SeriesProgram::end() const {
    return state_->elements.end();
}

Ratio SeriesProgram::pade(std::size_t numerator_degree, std::size_t denominator_degree,
                          CancelFlag cancel) {
    return state_->placed(cancel, [&] {
        return series::pade(state_->function, numerator_degree, denominator_degree, cancel);
    });
}

} // namespace rondo::series
