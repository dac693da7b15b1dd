#include "playback/standalone_host.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr NoteId notes_a_port = NoteId{1} << 40U; // keeps the ports' note ids apart

/// Each port has its own keys and pedals.
class PortListener : public MidiListener {
public:
    PortListener(std::string name, MidiInterpreter interpreter, NoticeBoard& notices)
        : name_(std::move(name)), interpreter_(std::move(interpreter)), notices_(notices) {}

    void hear(const MidiMessage& message) override { interpreter_.interpret(message); }

    void miss() override {
        interpreter_.reset();
        notices_.warn(fmt::format("{} sent too much at once; its notes are released", name_));
    }

    void lose() override {
        interpreter_.reset();
        notices_.warn(fmt::format("lost the MIDI input {}; its notes are released", name_));
    }

private:
    std::string name_;
    MidiInterpreter interpreter_;
    NoticeBoard& notices_;
};

RendererOptions made_live(RendererOptions sound, const HostOptions& options) {
    sound.is_live = true;
    sound.has_live_input = options.input_device.has_value();
    return sound;
}

} // namespace

StandaloneHost::StandaloneHost(RendererOptions sound, const HostOptions& options,
                               NoticeBoard& notices)
    : notices_(notices), renderer_(made_live(std::move(sound), options)) {
    const OutputRequest request{.device = options.device,
                                .rate = renderer_.rate(),
                                .block_frames = renderer_.options().block_frames.value_or(0),
                                .input = options.input_device,
                                .needs_low_latency = options.needs_low_latency};
    try {
        unstarted_output_ = std::make_unique<AudioOutput>(request);
    } catch (const std::exception& error) {
        if (!options.on_no_device) {
            throw;
        }
        options.on_no_device(error);
        open_ = [request] { return std::make_unique<AudioOutput>(request); };
        renderer_.wait_for_start();
        return;
    }
    open_ = unstarted_output_->reopener();
    input_name_ = unstarted_output_->input_name();
    if (unstarted_output_->rate() != renderer_.rate()) {
        renderer_.set_rate(unstarted_output_->rate());
    }
    renderer_.wait_for_start();
}

void StandaloneHost::start(const ProcessorOptions& options) {
    processor_ = std::make_unique<AudioProcessor>(renderer_, options);
    connection_.emplace(std::move(unstarted_output_), renderer_.rate(), open_, *processor_,
                        notices_);
}

void StandaloneHost::open_midi(const std::string& ports, bool expects_port,
                               const MidiOptions& options, MidiInterpreter::Sink listener) {
    const auto sink = [this, listener = std::move(listener)](const ScoreEvent& event) {
        processor_->send(event);
        if (listener) {
            listener(event);
        }
    };
    midi_.emplace(ports, [this, sink, options, count = NoteId{0}](const MidiPort& port) mutable {
        const std::string name = fmt::format("{} ({})", port.name, port.host);
        notices_.tell(fmt::format("Listening to {}.", name));
        return std::make_unique<PortListener>(
            name, MidiInterpreter(options, sink, ++count * notes_a_port), notices_);
    });
    if (expects_port && midi_->open_ports() == 0) {
        notices_.warn(fmt::format("no MIDI input{} yet; waiting for one (see `rondo devices`)",
                                  ports.empty() ? "" : " `" + ports + '`'));
    }
}

std::vector<Diagnostic> StandaloneHost::poll() {
    if (connection_) {
        connection_->poll();
    }
    return renderer_.collect();
}

void StandaloneHost::finish() {
    midi_.reset();
    connection_.reset();
    for (std::string& warning : processor_->finish()) {
        notices_.warn(std::move(warning));
    }
}

} // namespace rondo
