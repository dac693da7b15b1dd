#include "native/runtime/crew.hpp"

#include "signal/denormals.hpp"

namespace rondo::native {
namespace {

constexpr unsigned half = 32;
constexpr int spins_before_sleep = 200;

} // namespace

Crew::Crew(std::size_t members, Job job) : job_(std::move(job)), shares_(members) {
    for (std::size_t member = 1; member < members; ++member) {
        threads_.emplace_back([this, member] { keep_working(member); });
    }
}

Crew::~Crew() {
    is_over_ = true;
    ++round_;
    round_.notify_all();
}

void Crew::run(std::size_t count) {
    const std::size_t members = shares_.size();
    left_ = count;
    for (std::size_t member = 0; member < members; ++member) {
        shares_[member].jobs = (count * (member + 1) / members) << half | count * member / members;
    }
    ++round_;
    round_.notify_all();
    work(0);
    while (left_ > 0) {
        std::this_thread::yield();
    }
}

void Crew::work(std::size_t member) {
    for (std::size_t step = 0; step < shares_.size(); ++step) {
        std::atomic<std::uint64_t>& jobs = shares_[(member + step) % shares_.size()].jobs;
        for (std::uint64_t seen = jobs; static_cast<std::uint32_t>(seen) < seen >> half;) {
            if (jobs.compare_exchange_weak(seen, seen + 1)) {
                job_(static_cast<std::uint32_t>(seen++), member);
                --left_;
            }
        }
    }
}

void Crew::keep_working(std::size_t member) {
    const FlushDenormals flush;
    for (std::uint32_t round = round_; !is_over_; round = round_) {
        work(member);
        for (int spin = 0; spin < spins_before_sleep && round_ == round; ++spin) {
            std::this_thread::yield();
        }
        round_.wait(round);
    }
}

} // namespace rondo::native
