// Runs a source that may allocate or block on a thread of its own, and passes its sound to the
// audio thread through a lock-free ring.
#pragma once

#include "playback/sound_source.hpp"

#include <atomic>
#include <exception>
#include <thread>

namespace rondo {

class ReadAhead {
public:
    static constexpr std::size_t default_lead = 1 << 15;

    /// Returns once the ring is full or the source has ended. The source is asked for
    /// `block_frames` at a time, and `read` may be asked for as many.
    ReadAhead(SoundSource source, std::size_t block_frames, std::size_t lead_frames = default_lead);

    /// A SoundSource that never waits: where the thread has fallen behind, it gives silence.
    std::size_t read(OutputChannels output, std::size_t frames) noexcept;

    [[nodiscard]] std::uint64_t underflows() const { return underflows_; }
    /// Throws what ended the source, if anything did.
    void throw_if_failed() const;

private:
    void produce(const std::stop_token& stop);
    [[nodiscard]] bool is_full() const;

    SoundSource source_;
    std::size_t block_frames_;
    SoundBlock ring_; // a whole number of blocks, so that no write wraps round
    std::atomic<std::uint64_t> written_ = 0;
    std::atomic<std::uint64_t> taken_ = 0;
    std::atomic<std::uint64_t> underflows_ = 0;
    std::atomic<bool> has_ended_ = false;
    std::exception_ptr failure_; // set before `has_ended_`
    std::jthread thread_;        // last: it starts after, and stops before, all that it uses
};

} // namespace rondo
