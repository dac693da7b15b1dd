#include "series/program.hpp"

#include "language/evaluation/series_primitives.hpp"
#include "reading/plain_text.hpp"
#include "series/numbers/thread_caches.hpp"
#include "series/translation/iteration.hpp"

#include <fmt/core.h>

namespace rondo::series {
namespace {

/// Each takes some of the call stack.
constexpr int most_nested_values = 50;
constexpr int most_restarts = 300;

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
          translation_(program_, constants_, form), iteration_(program_, translation_),
          form_(form) {
        free_caches_when_thread_ends();
        placed(nullptr, [&] { root_ = result(program_); });
    }

    /// Runs `work` on the result's elements, until what it has read of them is certain.
    template <class Work> auto on_elements(CancelFlag cancel, Work work) {
        std::invoke_result_t<Work, Series&> outcome{};
        placed(cancel, [&] {
            if (!elements_) {
                read_result();
            }
            outcome = work(*elements_);
        });
        return outcome;
    }

    std::size_t allow_pole(CancelFlag cancel) {
        allows_pole_ = true;
        elements_.reset();
        return on_elements(cancel, [&](const Series& elements) {
            elements.compute(1, cancel);
            return pole_;
        });
    }

    std::size_t compute_more(std::size_t count, CancelFlag cancel) {
        const std::size_t known = on_elements(cancel, [&](Series& elements) {
            // Terms in hand are given before the next is tried, since that one may be at fault.
            const std::size_t in_hand = std::min(elements.known(), count);
            return in_hand > given_ ? in_hand : elements.compute_more(count, cancel);
        });
        given_ = std::max(given_, known);
        return known;
    }

    Coefficient term(std::size_t n, CancelFlag cancel) {
        Coefficient term = on_elements(cancel, [&](const Series& elements) {
            elements.compute(n + 1, cancel);
            return elements[n];
        });
        given_ = std::max(given_, n + 1);
        return term;
    }

    [[nodiscard]] std::size_t end() const { return elements_ ? elements_->end() : endless; }

    [[nodiscard]] std::vector<Diagnostic> warnings() const { return program_.warnings(); }

    /// With f = g/x^p, that of g with p less in the denominator's degree.
    Ratio pade(std::size_t above, std::size_t below, CancelFlag cancel) {
        return on_elements(cancel, [&](const Series&) {
            if (below < pole_) {
                throw SeriesError(fmt::format("this series has a pole of order {0}, so the "
                                              "denominator's degree must be {0} or more",
                                              pole_));
            }
            Ratio ratio = series::pade(function(), above, below - pole_, cancel);
            ratio.denominator.insert(ratio.denominator.begin(), pole_, Coefficient());
            return ratio;
        });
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
        const DepthGuard guard(nested_values_);
        const Series value = translation_.elements(id);
        try {
            if (nested_values_ > most_nested_values || !value.try_compute(1, translation_.cancel)) {
                return std::nullopt;
            }
            translation_.poles.finish(true);
        } catch (const StillUnfolding&) {
            return std::nullopt;
        } catch (const SeriesError& error) {
            if (expecting(error)) {
                throw;
            }
            fail(program_.graph()[error.label.value_or(id)].origin.span, error.what(), error.hint);
        }
        return value.end() <= 1 ? if_defined([&] { return value[0]; }) : std::nullopt;
    }

private:
    /// Runs `work` again for as long as it shows something new about the program, a pole or a loop
    /// to be solved by trial, and gives a fault its place.
    void placed(CancelFlag cancel, const std::function<void()>& work) {
        translation_.cancel = cancel;
        for (int restarts = 0;; ++restarts) {
            try {
                return translation_.poles.checked(work);
            } catch (const UnproductiveSeries& error) {
                if (restarts > most_restarts || !iteration_.take_over(error)) {
                    throw ProgramError(describe(error));
                }
                start_over();
            } catch (const SeriesError& error) {
                const Span& place = origin_of(error.label.value_or(root_)).span;
                const auto* pole = dynamic_cast<const Pole*>(&error);
                if (pole == nullptr || !pole->expected_by) {
                    fail(place, error.what(), error.hint);
                }
                if (restarts > most_restarts) {
                    fail(place, "this recursion finds new poles at every step",
                         "multiply through by a power of `x`, so that each step is a power series");
                }
                translation_.poles.raise(*pole);
                start_over();
            } catch (const std::bad_alloc&) {
                fail(origin_of(root_).span, "out of memory: no more terms can be computed");
            }
        }
    }

    void start_over() {
        if (elements_ && given_ > earlier_.size()) {
            earlier_ = elements_->take(std::min(given_, elements_->known()));
            earlier_pole_ = pole_;
        }
        elements_.reset();
        translation_.start_over();
    }

    /// Times x to the order of its pole.
    Series function() {
        if (!allows_pole_) {
            return translation_.function(root_);
        }
        const Laurent f = translation_.laurent(root_);
        return drop(f.pole - pole_, f.terms);
    }

    /// In Maclaurin form the elements before the constant one are plain coefficients.
    Series elements_with_pole() {
        // The order that was expected may be too high, if it was found in a loop.
        const Laurent f = translation_.laurent(root_);
        for (pole_ = f.pole; pole_ > 0 && f.terms[f.pole - pole_].is_zero();) {
            --pole_;
        }
        const Series terms = function();
        return form_ == Form::horner
                   ? terms
                   : truncate(pole_, terms) + delay(pole_, to_maclaurin(drop(pole_, terms)));
    }

    void read_result() {
        const bool has_pole = allows_pole_ && translation_.poles.order(root_) > 0;
        const Series elements = has_pole ? elements_with_pole() : translation_.elements(root_);
        elements.compute(earlier_.size(), translation_.cancel);
        if (!earlier_.empty() &&
            (pole_ != earlier_pole_ || elements.take(earlier_.size()) != earlier_)) {
            throw SeriesError(
                "the terms before this one are wrong: a pole far down a recursion "
                "changes them",
                "multiply through by a power of `x`, so that each step is a power series");
        }
        elements_ = elements;
    }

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
    Iteration iteration_;
    Form form_;
    NodeId root_ = 0;
    std::optional<Series> elements_;
    bool allows_pole_ = false;
    std::size_t pole_ = 0;
    std::size_t given_ = 0;            // so many are in the caller's hands, and must not change
    std::vector<Coefficient> earlier_; // those given before the translation last started over
    std::size_t earlier_pole_ = 0;
};

SeriesProgram::SeriesProgram(Source source, Form form)
    : state_(std::make_unique<State>(std::move(source), form, &Program::result)) {}

SeriesProgram::SeriesProgram(Evaluator& signals, Thunk* expression, Form form)
    : state_(std::make_unique<State>(
          Source{}, form, [&](Program& program) { return program.read(signals, expression); })) {}

SeriesProgram::~SeriesProgram() = default;

std::size_t SeriesProgram::allow_pole(CancelFlag cancel) {
    return state_->allow_pole(cancel);
}

std::size_t SeriesProgram::compute_more(std::size_t count, CancelFlag cancel) {
    return state_->compute_more(count, cancel);
}

Coefficient SeriesProgram::term(std::size_t n, CancelFlag cancel) {
    return state_->term(n, cancel);
}

std::size_t SeriesProgram::end() const {
    return state_->end();
}

Ratio SeriesProgram::pade(std::size_t numerator_degree, std::size_t denominator_degree,
                          CancelFlag cancel) {
    return state_->pade(numerator_degree, denominator_degree, cancel);
}

std::vector<Diagnostic> SeriesProgram::warnings() const {
    return state_->warnings();
}

} // namespace rondo::series
