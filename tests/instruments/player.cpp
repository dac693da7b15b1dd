#include "player.hpp"

#include "language/shipped.hpp"

#include <algorithm>

namespace rondo::test {
namespace {

constexpr double longest_release_seconds = 20;

Source source_of(const std::string& patch) {
    const auto shipped = shipped_instruments();
    const auto found = std::ranges::find(shipped, patch, &ShippedFile::name);
    return found == shipped.end() ? Source{"test", patch} : Source{patch, std::string(found->text)};
}

} // namespace

Player::Player(const std::string& patch, double rate, int input_channels, Engine engine)
    : synth_(compile_patch(source_of(patch),
                           {.rate = rate, .engine = engine, .input_channels = input_channels}),
             {.rate = rate}) {}

Sound Player::record(double seconds) {
    return process(std::vector<double>(frames_in(seconds, synth_.rate())));
}

Sound Player::process(const std::vector<double>& input) {
    Sound sound{std::vector<double>(input.size()), synth_.rate()};
    std::vector<double> right(input.size());
    if (!synth_.render({input.data(), nullptr}, {sound.samples.data(), right.data()},
                       input.size())) {
        throw synth_.fault();
    }
    return sound;
}

Sound Player::play(const std::vector<int>& chord, double seconds, double velocity) {
    for (const int note : chord) {
        synth_.note_on(static_cast<NoteId>(note), note_frequency(note), velocity);
    }
    Sound held = record(seconds);
    release();
    return held;
}

Sound Player::release() {
    synth_.all_notes_off();
    Sound tail{{}, synth_.rate()};
    while (synth_.sounding_notes() > 0) {
        if (tail.seconds() > longest_release_seconds) {
            throw std::runtime_error("a released note does not die away");
        }
        const Sound more = record(0.05);
        tail.samples.insert(tail.samples.end(), more.samples.begin(), more.samples.end());
    }
    return tail;
}

std::vector<double> first_samples(const std::string& program, std::size_t count) {
    return Player(program, 48000).process(std::vector<double>(count)).samples;
}

} // namespace rondo::test
