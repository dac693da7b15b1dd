// Joins an audio processor to a sound device and to MIDI ports, for the app and for `rondo play`.
#pragma once

#include "io/devices/audio_output.hpp"
#include "io/devices/midi_inputs.hpp"
#include "midi/interpreter.hpp"
#include "playback/audio_connection.hpp"
#include "playback/audio_processor.hpp"

namespace rondo {

struct HostOptions {
    std::string device{};                      // as for `choose_output`
    std::optional<std::string> input_device{}; // as for `choose_input`; without it, no live input
    bool needs_low_latency = false;
    /// Is told why the device cannot be opened. A timer then stands in until it can.
    std::function<void(const std::exception&)> on_no_device{};
};

/// For one thread, which is not the audio thread.
class StandaloneHost {
public:
    /// Compiles the patch for the device's rate, and opens the device, silent as yet. Throws
    /// ProgramError; and without `on_no_device`, NoSoundCard and the like.
    StandaloneHost(RendererOptions sound, const HostOptions& options, NoticeBoard& notices);

    [[nodiscard]] const Renderer& renderer() const { return renderer_; }
    [[nodiscard]] const std::string& input_name() const { return input_name_; }

    /// Comes before all that follows.
    void start(const ProcessorOptions& options = {});
    /// `ports` is as for MidiInputs, and having none is a warning if `expects_port`. Events go
    /// straight to the synth, and then to `listener`, on the MIDI thread.
    void open_midi(const std::string& ports, bool expects_port, const MidiOptions& options,
                   MidiInterpreter::Sink listener = {});
    /// Call this often. It reopens a lost device, and tells what has blown up and been silenced.
    std::vector<Diagnostic> poll();

    [[nodiscard]] AudioProcessor& processor() const { return *processor_; }
    [[nodiscard]] const AudioConnection& connection() const { return *connection_; }
    [[nodiscard]] std::uint64_t underflows() const {
        return connection_->underflows() + processor_->underflows();
    }

    /// Closes the ports and the device. Throws what ended the sound, if anything did.
    void finish();

private:
    // Each uses those before it.
    NoticeBoard& notices_;
    Renderer renderer_;
    AudioStream::Opener open_;
    std::string input_name_;
    std::unique_ptr<AudioProcessor> processor_;
    std::unique_ptr<AudioOutput> unstarted_output_;
    std::optional<AudioConnection> connection_;
    std::optional<MidiInputs> midi_;
};

} // namespace rondo
