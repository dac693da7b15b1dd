#include "studio/analysis/series_session.hpp"

#include "series/program.hpp"

#include <cmath>

namespace rondo {
namespace {

using series::Coefficient;

constexpr std::size_t first_terms = 48;

double as_double(const Coefficient& value) {
    return value.kind() == Coefficient::Kind::polynomial ? std::nan("") : value.to_double();
}

ShownTerm shown(const Coefficient& term) {
    ShownTerm result{{}, {}, as_double(term), std::nan("")};
    for (const Coefficient& part : term.is_zero() ? std::span(&term, 1) : term.parts()) {
        result.exact.push_back(part.to_string());
        result.decimal.push_back(part.is_zero() ? "0" : part.to_float().to_string());
    }
    if (!std::isnan(result.value) && !term.is_zero()) {
        result.decade = std::isnormal(result.value)
                            ? std::log10(std::fabs(result.value))
                            : log(abs(term).to_float()).to_double() / std::log(10);
    }
    return result;
}

std::vector<double> as_doubles(const std::vector<Coefficient>& values) {
    std::vector<double> doubles;
    doubles.reserve(values.size());
    for (const Coefficient& value : values) {
        doubles.push_back(as_double(value));
    }
    return doubles;
}

} // namespace

struct SeriesSession::Request {
    std::shared_ptr<const Source> source;
    std::size_t count = 0;
    std::size_t ratio_order = 0;
    series::CancelFlag cancel = nullptr;
};

class SeriesSession::Job {
public:
    explicit Job(SeriesSession& session) : session_(session) {}

    void compute_terms(const Request& request) {
        if (request.source != source_ || !program_) {
            program_.reset();
            source_ = request.source;
            form_ = series::declared_form(source_->text);
            given_ = 0;
            pole_.reset();
            program_.emplace(*source_, form_);
        }
        if (!pole_) {
            pole_ = program_->allow_pole(request.cancel);
        }
        while (given_ < request.count) {
            const std::size_t known =
                std::min(program_->compute_more(request.count, request.cancel), request.count);
            std::vector<ShownTerm> terms;
            for (; given_ < known && !*request.cancel; ++given_) {
                terms.push_back(shown(program_->term(given_)));
            }
            give([terms = std::move(terms), form = form_, pole = *pole_](SeriesSession& session) {
                if (!terms.empty() && std::exchange(session.is_stale_, false)) {
                    session.terms_.clear();
                    session.form_ = form;
                    session.pole_ = pole;
                }
                session.terms_.insert(session.terms_.end(), terms.begin(), terms.end());
            });
            series::throw_if_raised(request.cancel);
        }
        give([found = program_->warnings()](SeriesSession& session) { session.warnings_ = found; });
    }

    void compute_ratio(const Request& request) {
        ShownRatio result;
        try {
            const series::Ratio ratio = program_->pade(
                (request.ratio_order + 1) / 2, request.ratio_order / 2 + *pole_, request.cancel);
            result = {series::Notation(series::Format::text, form_, false).ratio(ratio),
                      as_doubles(ratio.numerator), as_doubles(ratio.denominator)};
        } catch (const ProgramError& error) {
            result.text = error.diagnostics().front().message;
        } catch (const series::SeriesError& error) {
            result.text = error.what();
        }
        give([result](SeriesSession& session) { session.ratio_ = result; });
    }

    std::string text(series::Format format, bool as_floats, std::size_t count) {
        series::Notation notation(format, form_, as_floats, *pole_);
        std::string text;
        for (std::size_t n = 0; n < count; ++n) {
            text += notation.term(program_->term(n));
        }
        return text + notation.ending(program_->end() <= count);
    }

    /// What arrives after the text has changed is dropped.
    void give(std::function<void(SeriesSession&)> change) const {
        session_.inbox_.post([&session = session_, source = source_, change = std::move(change)] {
            if (source == session.source_) {
                change(session);
            }
        });
    }

private:
    SeriesSession& session_;
    std::shared_ptr<const Source> source_;
    std::optional<series::SeriesProgram> program_;
    series::Form form_ = series::Form::horner;
    std::optional<std::size_t> pole_;
    std::size_t given_ = 0;
};

SeriesSession::SeriesSession(Inbox& inbox) : inbox_(inbox), job_(std::make_unique<Job>(*this)) {}

SeriesSession::~SeriesSession() = default;

void SeriesSession::set_program(Source source) {
    source_ = std::make_shared<const Source>(std::move(source));
    wanted_ = first_terms;
    is_stale_ = true;
    error_.reset();
    warnings_.clear();
    ratio_ = {};
    submit();
}

void SeriesSession::want(std::size_t count) {
    if (count > wanted_ && !error_ && !is_cancelled_ && !is_busy_) {
        wanted_ = std::min(count, series::most_terms);
        submit();
    }
}

void SeriesSession::want_ratio(std::size_t order) {
    if (std::exchange(ratio_order_, order) != order) {
        submit();
    }
}

void SeriesSession::write(series::Format format, bool as_floats,
                          std::function<void(std::string)> deliver) {
    if (is_stale_ || terms_.empty()) {
        return;
    }
    is_cancelled_ = is_cancelled_ || is_busy_;
    is_busy_ = false;
    worker_.submit([&job = *job_, format, as_floats, count = terms_.size(),
                    deliver = std::move(deliver)](const std::atomic<bool>&) {
        job.give([text = job.text(format, as_floats, count), deliver](SeriesSession&) {
            deliver(text);
        });
    });
}

void SeriesSession::cancel() {
    worker_.cancel();
    is_cancelled_ = is_busy_;
    is_busy_ = false;
}

void SeriesSession::resume() {
    submit();
}

void SeriesSession::submit() {
    if (!source_) {
        return;
    }
    is_busy_ = true;
    is_cancelled_ = false;
    worker_.submit([&job = *job_, asked = Request{source_, wanted_, ratio_order_},
                    number = ++requests_](const std::atomic<bool>& cancel) {
        Request request = asked;
        request.cancel = &cancel;
        std::optional<Diagnostic> fault;
        try {
            job.compute_terms(request);
            job.compute_ratio(request);
        } catch (const series::Cancelled&) {
            return;
        } catch (const ProgramError& error) {
            fault = error.diagnostics().front();
        } catch (const std::exception& error) {
            fault = Diagnostic{{}, error.what()};
        }
        job.give([fault, number](SeriesSession& session) {
            session.error_ = fault;
            session.is_busy_ = session.is_busy_ && number != session.requests_;
        });
    });
}

} // namespace rondo
