// The analysis of the patch being edited, made on another thread.
#pragma once

#include "analysis/report.hpp"
#include "studio/worker.hpp"

namespace rondo {

/// For the app's thread. Results arrive through the inbox, which must not be run once this is gone.
class AnalysisSession {
public:
    explicit AnalysisSession(Inbox& inbox) : inbox_(inbox) {}

    /// The curve comes first, and then the rest. Until then the old ones stay.
    void ask(analysis::Request request);
    void clear();

    [[nodiscard]] bool is_busy() const { return answered_ < asked_; }
    /// Grows with each whole answer.
    [[nodiscard]] std::uint64_t answers() const { return answered_; }

    std::vector<analysis::ResponsePoint> curve;
    std::optional<analysis::Transfer> transfer;
    std::optional<Diagnostic> refusal;

private:
    void answer(const analysis::Request& request, std::uint64_t number, series::CancelFlag cancel);
    void deliver(std::uint64_t number, std::function<void()> change);

    Inbox& inbox_;
    std::uint64_t asked_ = 0;
    std::uint64_t answered_ = 0;
    std::uint64_t cleared_ = 0;
    Worker worker_;
};

} // namespace rondo
