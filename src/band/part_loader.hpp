// Compiles the band's instruments on other threads, and owns its parts. Channels that play the same
// instrument share its code.
#pragma once

#include "band/band_options.hpp"
#include "band/part.hpp"
#include "band/part_plan.hpp"

#include <readerwriterqueue/readerwriterqueue.h>

#include <condition_variable>
#include <list>
#include <mutex>
#include <set>
#include <thread>

namespace rondo {

/// A part that is asked for, has arrived, or is handed back.
struct Delivery {
    std::size_t channel = 0;
    std::size_t instrument = 0;
    Part* part = nullptr; // on arrival, null if it could not be compiled
};

class PartLoader {
public:
    /// Begins with what the song needs first.
    explicit PartLoader(BandOptions options);
    PartLoader(const PartLoader&) = delete;
    PartLoader& operator=(const PartLoader&) = delete;
    ~PartLoader();

    [[nodiscard]] const BandOptions& options() const { return options_; }
    [[nodiscard]] const std::vector<PlannedInstrument>& plan() const { return plan_; }

    /// Returns when the rest can be compiled in time while the song plays. Throws ProgramError.
    void wait_for_start();
    void wait_for_all();
    /// After `wait_for_start`. Each call gives another. Nothing if the band has no room.
    std::optional<Synth> make_room();
    /// About the patches of the user's that have been compiled so far.
    [[nodiscard]] std::vector<Diagnostic> warnings() const;
    /// What could not be compiled, or has blown up, since the last call.
    std::vector<Diagnostic> collect();

    /// The rest are for the audio thread. A planned part comes unasked, and stays.
    [[nodiscard]] bool is_planned(std::size_t channel, std::size_t instrument) const {
        return planned_.contains({channel, instrument});
    }
    /// Asks for a part, or hands one back. False if that must be tried again.
    bool post(const Delivery& errand) { return errands_.try_enqueue(errand); }
    bool take(Delivery& arrival) { return arrivals_.try_dequeue(arrival); }

private:
    struct Compiled {
        std::mutex mutex;
        std::optional<CompiledPatch> patch;
    };

    void complete_plan();
    void work_through_plan(const std::stop_token& stop, bool goes_on_after_start);
    void serve(const std::stop_token& stop);
    Synth make_synth(std::size_t instrument, std::size_t channel, const Score* score);
    CompiledPatch compile(std::size_t instrument, const Score* score);
    void deliver(std::size_t channel, std::size_t instrument, const Score* score);

    BandOptions options_;
    std::vector<PlannedInstrument> plan_; // with the room first, on no channel
    std::set<std::pair<std::size_t, std::size_t>> planned_;
    std::size_t needed_to_start_ = 0; // of the plan
    std::vector<Compiled> compiled_;  // by instrument

    mutable std::mutex mutex_;
    std::condition_variable progress_;
    std::size_t next_ = 0;
    std::vector<bool> is_done_;
    std::vector<std::exception_ptr> failures_;
    std::list<Part> parts_;
    std::vector<Diagnostic> warnings_;
    std::vector<Diagnostic> errors_;

    moodycamel::ReaderWriterQueue<Delivery> arrivals_;
    moodycamel::BlockingReaderWriterQueue<Delivery> errands_{4 * channel_count};
    std::vector<std::jthread> threads_; // last: they use all the rest
};

} // namespace rondo
