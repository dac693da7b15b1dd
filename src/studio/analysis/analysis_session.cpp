#include "studio/analysis/analysis_session.hpp"

namespace rondo {

void AnalysisSession::ask(analysis::Request request) {
    worker_.submit(
        [this, request = std::move(request), number = ++asked_](const std::atomic<bool>& cancel) {
            Diagnostic fault;
            try {
                return answer(request, number, &cancel);
            } catch (const series::Cancelled&) {
                return;
            } catch (const ProgramError& error) {
                fault = error.diagnostics().front();
            } catch (const std::exception& error) {
                fault.message = error.what();
            }
            deliver(number, [this, number, fault] {
                curve.clear();
                transfer.reset();
                refusal = fault;
                answered_ = number;
            });
        });
}

void AnalysisSession::answer(const analysis::Request& request, std::uint64_t number,
                             series::CancelFlag cancel) {
    const analysis::LinearSystem system = analysis::linear_system_of(request);
    deliver(number, [this, rough = analysis::response_curve(system, request.rate)] {
        curve = rough;
        refusal.reset();
    });
    const analysis::Transfer found = analysis::transfer_of(system, request, cancel);
    deliver(number, [this, number, found,
                     fine = analysis::response_curve(system, request.rate, found.poles)] {
        curve = fine;
        transfer = found;
        answered_ = number;
    });
}

void AnalysisSession::deliver(std::uint64_t number, std::function<void()> change) {
    inbox_.post([this, number, change = std::move(change)] {
        if (number > cleared_) {
            change();
        }
    });
}

void AnalysisSession::clear() {
    worker_.cancel();
    answered_ = cleared_ = ++asked_;
    curve.clear();
    transfer.reset();
    refusal.reset();
}

} // namespace rondo
