// Plays a MIDI file on one of STK's instruments, through its own Voicer, which runs a note until
// 0.2 s after its release:  stk_host Plucked|Flute|Bowed FILE.mid
#include "midi/midi_score.hpp"
#include "reading/input_file.hpp"
#include "signal/denormals.hpp"

#include <fmt/core.h>
#include <stk/Bowed.h>
#include <stk/Flute.h>
#include <stk/Plucked.h>
#include <stk/Voicer.h>

#include <chrono>
#include <map>
#include <memory>

namespace {

constexpr double rate = 48000;
constexpr int most_voices = 16;

std::unique_ptr<stk::Instrmnt> instrument_called(std::string_view name) {
    constexpr double lowest_hz = 20;
    if (name == "Plucked") {
        return std::make_unique<stk::Plucked>(lowest_hz);
    }
    if (name == "Flute") {
        return std::make_unique<stk::Flute>(lowest_hz);
    }
    return std::make_unique<stk::Bowed>(lowest_hz);
}

} // namespace

int main(int count, char** words) {
    using namespace rondo;
    if (count != 3) {
        return 2;
    }
    const Score score =
        score_of(parse_midi_file(words[2], read_bytes(words[2], FileKind::midi)), {}).score;
    const FlushDenormals flush;
    stk::Stk::setSampleRate(rate);
    stk::Stk::showWarnings(false);
    stk::Voicer voicer;
    std::vector<std::unique_ptr<stk::Instrmnt>> instruments;
    for (int n = 0; n < most_voices; ++n) {
        voicer.addInstrument(instruments.emplace_back(instrument_called(words[1])).get());
    }
    const auto began = std::chrono::steady_clock::now();
    std::map<NoteId, long> tags;
    double frames = 0;
    double energy = 0;
    for (const ScoreEvent& event : score.events) {
        for (; frames < event.seconds * rate; ++frames) {
            const double sample = voicer.tick();
            energy += sample * sample;
        }
        if (event.kind == ScoreEvent::Kind::note_on) {
            tags[event.note] =
                voicer.noteOn(69 + 12 * std::log2(event.freq / 440), 127 * event.velocity);
        } else if (event.kind == ScoreEvent::Kind::note_off) {
            voicer.noteOff(tags[event.note], 64);
        }
    }
    const std::chrono::duration<double, std::nano> spent = std::chrono::steady_clock::now() - began;
    fmt::print("{:.2f} ns a frame\nrms: {}\n", spent.count() / frames, std::sqrt(energy / frames));
}
