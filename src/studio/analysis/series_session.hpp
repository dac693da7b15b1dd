// The terms of the series being edited, computed on another thread as far as they are wanted.
#pragma once

#include "language/diagnostic.hpp"
#include "series/options.hpp"
#include "studio/worker.hpp"

#include <memory>

namespace rondo {

/// Coefficients cannot be shared between threads, so the app sees them as text and doubles.
struct ShownTerm {
    std::vector<std::string> exact; // by power of the second variable; at least one
    std::vector<std::string> decimal;
    double value = 0;  // NaN for a polynomial
    double decade = 0; // log10 of its size, which may be past a double's range
};

struct ShownRatio {
    std::string text; // or why there is none
    std::vector<double> numerator{};
    std::vector<double> denominator{};
};

/// For the app's thread. Results arrive through the inbox, which must not be run once this is gone.
class SeriesSession {
public:
    explicit SeriesSession(Inbox& inbox);
    SeriesSession(const SeriesSession&) = delete;
    SeriesSession& operator=(const SeriesSession&) = delete;
    ~SeriesSession();

    /// The old terms stay until there are new ones.
    void set_program(Source source);
    /// Goes on from the terms in hand.
    void want(std::size_t count);
    /// The Padé approximant that agrees through the term of this order, with degrees as equal as
    /// they can be.
    void want_ratio(std::size_t order);
    /// Gives the terms in hand as one text.
    void write(series::Format format, bool as_floats, std::function<void(std::string)> deliver);
    void cancel();
    void resume();

    [[nodiscard]] const std::vector<ShownTerm>& terms() const { return terms_; }
    [[nodiscard]] const ShownRatio& ratio() const { return ratio_; }
    [[nodiscard]] const std::optional<Diagnostic>& error() const { return error_; }
    [[nodiscard]] const std::vector<Diagnostic>& warnings() const { return warnings_; }
    [[nodiscard]] series::Form form() const { return form_; }
    /// The first term is that of x^-pole.
    [[nodiscard]] std::size_t pole() const { return pole_; }
    /// The terms are those of an earlier text.
    [[nodiscard]] bool is_stale() const { return is_stale_; }
    [[nodiscard]] bool is_busy() const { return is_busy_; }
    [[nodiscard]] bool is_cancelled() const { return is_cancelled_; }

private:
    struct Request;
    class Job;

    void submit();

    Inbox& inbox_;
    std::shared_ptr<const Source> source_;
    std::size_t wanted_ = 0;
    std::size_t ratio_order_ = 0;
    std::uint64_t requests_ = 0;

    std::vector<ShownTerm> terms_;
    ShownRatio ratio_;
    std::optional<Diagnostic> error_;
    std::vector<Diagnostic> warnings_;
    series::Form form_ = series::Form::horner;
    std::size_t pole_ = 0;
    bool is_stale_ = false;
    bool is_busy_ = false;
    bool is_cancelled_ = false;

    std::unique_ptr<Job> job_; // for the worker alone
    Worker worker_;
};

} // namespace rondo
