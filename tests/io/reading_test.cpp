#include "io/devices/audio_system.hpp"
#include "io/files/sound_reader.hpp"
#include "support/sounds.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;

namespace {

std::array<std::vector<double>, 2> read_all(SoundReader& reader) {
    constexpr std::size_t block = 1000;
    std::array<std::vector<double>, 2> sides;
    std::size_t done = 0;
    for (std::size_t count = block; count == block; done += count) {
        for (std::vector<double>& side : sides) {
            side.resize(done + block);
        }
        count = reader.read({&sides[0][done], &sides[1][done]}, block);
    }
    for (std::vector<double>& side : sides) {
        side.resize(done);
    }
    return sides;
}

/// Away from the ends, where a tone that starts and stops at once is no pure tone.
std::span<const double> middle(const std::vector<double>& samples) {
    return std::span(samples).subspan(samples.size() / 4, samples.size() / 2);
}

} // namespace

TEST_CASE("stereo files made by SoX are read side by side, with zeros past the end") {
    const std::string name = GENERATE("a.wav", "a.flac", "a.aiff", "a.au");
    const Folder folder;
    folder.run("sox -D -r 22050 -n -b 24 " + name + " synth 1 sine 440 sine 1000 vol 0.5");
    SoundReader reader(folder / name);
    CHECK(reader.rate() == 22050);
    CHECK(reader.channels() == 2);
    CHECK(reader.seconds() == 1);
    const auto [left, right] = read_all(reader);
    CHECK(largest_gap(left, sine(0.5, 440, 22050, 22050)) < 1e-6);
    CHECK(largest_gap(right, sine(0.5, 1000, 22050, 22050)) < 1e-6);

    std::array<double, 2> after{1, 1};
    CHECK(reader.read({after.data(), &after[1]}, 1) == 0);
    CHECK(after == std::array{0.0, 0.0});
}

TEST_CASE("resampling keeps a tone's pitch, phase and length") {
    const int from = GENERATE(8000, 44100, 192000);
    const int to = GENERATE(11025, 48000);
    const Folder folder;
    folder.run("sox -r " + std::to_string(from) + " -n -b 32 a.wav synth 1 sine 1000 vol 0.5");
    SoundReader reader(folder / "a.wav");
    reader.resample_to(to);
    const std::vector<double> sound = read_all(reader)[0];
    REQUIRE(sound.size() == static_cast<std::size_t>(to));
    CHECK(largest_gap(middle(sound), middle(sine(0.5, 1000, to, sound.size()))) < 1e-6);
}

TEST_CASE("resampling removes what the new rate cannot carry") {
    const Folder folder;
    folder.run("sox -r 96000 -n -b 32 a.wav synth 1 sine 30000 vol 0.5");
    SoundReader reader(folder / "a.wav");
    reader.resample_to(48000);
    CHECK(largest_gap(middle(read_all(reader)[0]), std::vector<double>(24000)) < 1e-6);
}

TEST_CASE("of more than two channels, the others go to the centre") {
    const Folder folder;
    folder.run("sox -r 8000 -n -b 32 a.wav synth 1 sine 100 remix 1v0.5 0 1v0.25 1v0.25");
    SoundReader reader(folder / "a.wav");
    CHECK(reader.channels() == 2);
    const auto [left, right] = read_all(reader);
    CHECK(largest_gap(left, sine((0.5 + 0.25) / 2, 100, 8000, 8000)) < 1e-6);
    CHECK(largest_gap(right, sine(0.25 / 2, 100, 8000, 8000)) < 1e-6);
}

TEST_CASE("what cannot be read is named, with the cause") {
    const Folder folder;
    folder.write("text.wav", "these are words, and no sound at all");
    folder.run(R"(sox -r 8000 -n -e float -b 32 nan.wav synth 1 sine 100
                  truncate -s -4 nan.wav; printf '\xff\xff\xff\x7f' >> nan.wav)");
    CHECK_THROWS_WITH(SoundReader(folder / "none.wav"), Contains("none.wav: No such file"));
    CHECK_THROWS_WITH(SoundReader(folder / "."), Contains("folder"));
    CHECK_THROWS_WITH(SoundReader(folder / "text.wav"), Contains("text.wav: it is not a sound"));
    SoundReader reader(folder / "nan.wav");
    CHECK_THROWS_WITH(read_all(reader), Contains("at 1.000 s is not finite"));
}

TEST_CASE("an audio output is chosen by number, by name or by part of a name") {
    const std::vector<AudioDevice> devices{{0, "USB microphone", "ALSA", 1, 0, 48000, false},
                                           {1, "USB speaker 2", "ALSA", 0, 2, 48000, false},
                                           {2, "sysdefault", "ALSA", 2, 2, 48000, false},
                                           {3, "default", "ALSA", 2, 2, 48000, true}};
    CHECK(choose_output(devices, "").number == 3);
    CHECK(choose_output(devices, "2").number == 2);
    CHECK(choose_output(devices, "usb").number == 1);
    CHECK(choose_output(devices, "Default").number == 3);
    CHECK_THROWS_WITH(choose_output(devices, "def"), Contains("several"));
    CHECK_THROWS_WITH(choose_output(devices, "0"), Contains("outputs are 1 (USB speaker 2), 2"));
    CHECK_THROWS_AS(choose_output(std::span(devices).first(1), ""), NoSoundCard);
}
