// The General MIDI band: a strip for each channel, one room that they share, and a limiter.
#pragma once

#include "band/channel_strip.hpp"
#include "band/mix_limiter.hpp"
#include "band/stems.hpp"

namespace rondo {

/// If it is live, with the native engine, nothing that a sequencer calls allocates.
class Band final : public SoundModule {
public:
    /// Returns at once, and compiles on other threads.
    explicit Band(BandOptions options);

    /// Comes before it plays. Throws ProgramError.
    void wait_for_start();
    void wait_for_all() { loader_.wait_for_all(); }

    /// These three are for any thread but the audio thread. An event acts in the next block.
    void send(const ScoreEvent& event);
    [[nodiscard]] std::vector<Diagnostic> warnings() const { return loader_.warnings(); }
    /// What could not be compiled, or has blown up and been silenced, since the last call.
    std::vector<Diagnostic> collect();

    /// The frames by which its sound is late. The stems are not.
    [[nodiscard]] std::size_t latency() const { return limiter_.latency(); }
    /// Once rendering is over: a line for the user if the limiter has had to work hard.
    [[nodiscard]] std::optional<std::string> warning() const;
    /// Null unless the setup keeps them.
    [[nodiscard]] Stems* stems() { return stems_.get(); }

    [[nodiscard]] double rate() const override { return loader_.options().synth.rate; }
    [[nodiscard]] int channels() const override { return 2; }
    [[nodiscard]] bool plays_notes() const override { return true; }
    [[nodiscard]] bool reads_input() const override { return false; }
    [[nodiscard]] bool reads_tempo() const override { return true; }
    [[nodiscard]] bool follows(const Score& /*score*/) const override { return true; }
    void play(const ScoreEvent& event) override;
    void set_tempo(const Tempo& tempo) override;
    [[nodiscard]] ProgramError fault() override;
    [[nodiscard]] Frame frames_rendered() const override { return context_.now; }
    [[nodiscard]] std::size_t sounding_notes() const override;
    [[nodiscard]] std::optional<Frame> memory_frames() const override;

private:
    bool render_block(InputChannels input, OutputChannels output, std::size_t frames,
                      double* probe) override;
    void take_deliveries();
    bool mix(std::size_t frames);

    PartLoader loader_;
    BandContext context_;
    std::vector<ChannelStrip> strips_;
    std::size_t strips_in_use_ = 0; // those after them have had no event
    std::optional<Synth> room_;
    double room_gain_ = 0;
    MixLimiter limiter_;
    std::unique_ptr<Stems> stems_;
    Synth* failed_ = nullptr;

    StereoBlock sound_; // of one strip
    StereoBlock sent_;
    StereoBlock mix_;
    StereoBlock room_input_;

    std::mutex senders_;
    moodycamel::ReaderWriterQueue<ScoreEvent> events_;
};

} // namespace rondo
