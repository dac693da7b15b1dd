// Asks for sound at the pace of a sound card, and throws it away.
#pragma once

#include "io/devices/audio_stream.hpp"

#include <thread>

namespace rondo {

class TimerStream : public AudioStream {
public:
    explicit TimerStream(int rate) : rate_(rate) {}

    [[nodiscard]] int rate() const override { return rate_; }
    void start(AudioSource& source) override;
    void let_go() override { thread_ = {}; }
    [[nodiscard]] std::uint64_t underflows() const override { return 0; }
    [[nodiscard]] bool is_lost() override { return false; }

private:
    int rate_;
    std::jthread thread_;
};

} // namespace rondo
