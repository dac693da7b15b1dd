// Compiles a patch, or the band, into a track, feeds it its input, and gives its sound block by
// block. Every file that is rendered and everything that is played live comes from one of these.
#pragma once

#include "band/band.hpp"
#include "io/files/sound_reader.hpp"
#include "playback/held_sound.hpp"
#include "playback/read_ahead.hpp"
#include "synth/track.hpp"

#include <mutex>

namespace rondo {

constexpr int default_rate = 48000;
constexpr int lowest_rate = 100;
constexpr int highest_rate = 768000;

struct RendererOptions {
    Source source;
    std::optional<BandSetup> band{}; // instead of the source
    Score score{};
    double bpm = default_bpm;  // unless the score has a tempo map
    VoicingChoice voicing{};   // overrides the patch and MIDI
    std::optional<int> rate{}; // without it, the input file's or the default
    Engine engine = Engine::native;
    std::string processor{};
    std::optional<double> seconds{};
    std::vector<KnobSetting> knobs{};
    std::optional<std::string> preset{};
    std::optional<std::string> input_file{};
    std::optional<std::size_t> voices{};
    std::optional<std::size_t> block_frames{};
    std::uint64_t seed = 0;
    std::size_t threads = 1; // only for a file

    /// In stereo, steered by `remote`, and never failing on a blow-up. The next three require it.
    bool is_live = false;
    bool is_open_ended = false;  // only `seconds` ends it
    bool loops = false;          // the score and the input file start again when they end
    bool has_live_input = false; // instead of a file
};

class Renderer {
public:
    explicit Renderer(RendererOptions options);

    /// A live band compiles while the device is being opened, so this must follow. Throws
    /// ProgramError.
    void wait_for_start();
    /// Also for what is compiled while it plays.
    void wait_for_all();

    /// Compiles anew for a device that runs at another rate. Only before the first `render`.
    void set_rate(int rate);
    /// Reads the input on another thread from now on, so that `render` touches no file.
    void read_input_ahead();
    /// Reads it into memory instead, for a caller that is faster than that thread. It loops if
    /// `seconds` sets the length.
    void hold_input();

    [[nodiscard]] const RendererOptions& options() const { return options_; }
    /// What a replacement for the patch must be compiled with.
    [[nodiscard]] CompileOptions compile_options() const;
    /// Null unless it plays the band.
    [[nodiscard]] Band* band() const { return band_; }
    /// These two are not for the band. The patch is read only while nothing renders, since a
    /// replacement changes it.
    [[nodiscard]] const CompiledPatch& patch() const { return track_->synth().patch(); }
    [[nodiscard]] SynthRemote remote() const { return track_->synth().remote(); }
    /// As those of SynthRemote, for a patch or the band.
    void send(const ScoreEvent& event) const;
    [[nodiscard]] std::vector<Diagnostic> collect() const;
    [[nodiscard]] bool is_silenced() const { return band_ == nullptr && remote().is_silenced(); }
    [[nodiscard]] Sequencer& sequencer() const { return track_->sequencer(); }
    [[nodiscard]] int rate() const { return rate_; }
    [[nodiscard]] int channels() const { return track_->channels(); }
    /// The most that `render` may be asked for.
    [[nodiscard]] std::size_t block_frames() const { return input_block_.frames(); }
    /// Without the tail, whose length shows only in the playing.
    [[nodiscard]] double expected_seconds() const;
    /// How often the input was not read in time.
    [[nodiscard]] std::uint64_t underflows() const;

    /// Where the live input for the next `render` goes.
    [[nodiscard]] OutputChannels live_input() { return input_block_.output(); }
    /// A SoundSource. It also ends if it fails: see `finish`. `probe` is as for `Track::render`.
    std::size_t render(OutputChannels output, std::size_t frames, double* probe = nullptr);

    /// Once rendering is over: throws what stopped it, or gives the warnings about the sound.
    [[nodiscard]] std::vector<std::string> finish();

private:
    void compile();
    [[nodiscard]] SynthOptions synth_options() const;
    std::unique_ptr<SoundModule> make_synth();
    std::unique_ptr<SoundModule> make_band();
    std::size_t read_input(OutputChannels output, std::size_t frames);

    RendererOptions options_;
    std::optional<SoundReader> input_;
    std::vector<std::string> input_warnings_;
    std::mutex input_warnings_mutex_; // the thread that reads ahead may outlast the sound
    int rate_;
    int input_channels_;
    SoundBlock input_block_;
    std::unique_ptr<Track> track_;
    Band* band_ = nullptr;           // the track owns it
    std::size_t frames_to_skip_ = 0; // the band's latency, so that each note is on its frame
    std::optional<HeldSound> held_input_;
    std::optional<ReadAhead> input_ahead_;
};

} // namespace rondo
