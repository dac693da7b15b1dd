#include "io/files/sound_reader.hpp"
#include "io/files/sound_writer.hpp"
#include "io/files/wav_header.hpp"
#include "support/sounds.hpp"

#include <catch2/catch.hpp>

#include <cmath>
#include <future>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;
using Names = std::vector<std::string>;
namespace fs = std::filesystem;

namespace {

WriteReport write_mono(const fs::path& path, const std::vector<double>& samples,
                       const WriteOptions& options = {}) {
    SoundWriter writer(path, options);
    writer.write({samples.data(), nullptr}, samples.size());
    return writer.finish();
}

std::vector<double> tone() {
    return sine(0.5, 440, 48000, 20001);
}

} // namespace

TEST_CASE("every container and format reads back in SoX to within half a step") {
    using enum SampleFormat;
    const auto [name, format, error] =
        GENERATE(table<std::string, std::optional<SampleFormat>, double>({
            {"a.wav", pcm16, 0x1p-16},
            {"a.WAV", std::nullopt, 0x1p-24},
            {"a.wav", float32, 0x1p-24},
            {"a.wav", float64, 0x1p-30},
            {"a.flac", pcm16, 0x1p-16},
            {"a.Flac", pcm24, 0x1p-24},
            {"a.aiff", pcm16, 0x1p-16},
            {"a.aif", pcm24, 0x1p-24},
            {"a.ogg", std::nullopt, 0.1},
        }));
    CAPTURE(name, error);
    const Folder folder;
    const std::vector<double> left = sine(0.5, 440, 44100, 20001);
    const std::vector<double> right = sine(0.25, 1000, 44100, 20001);
    SoundWriter writer(folder / name, {.rate = 44100, .channels = 2, .samples = format});
    writer.write({left.data(), right.data()}, left.size());
    CHECK(writer.finish().clipped_samples == 0);

    const Sound sound = decode(folder, name);
    CHECK(sound.rate == 44100);
    REQUIRE(sound.channels.size() == 2);
    CHECK(largest_gap(sound.channels[0], left) <= error);
    CHECK(largest_gap(sound.channels[1], right) <= error);
}

TEST_CASE("a sound of no frames is a valid file") {
    const std::string name = GENERATE("a.wav", "a.flac", "a.ogg");
    const Folder folder;
    write_mono(folder / name, {});
    CHECK(decode(folder, name).channels.at(0).empty());
}

TEST_CASE("Python reads our WAV with no warning, also one of an odd length") {
    const Folder folder;
    write_mono(folder / "odd.wav", {0.5, -0.5, 0.25});
    write_mono(folder / "float.wav", {1.5, -0.25}, {.samples = SampleFormat::float32});
    const Outcome python = folder.run(R"py(/usr/bin/python3 -W error -c "
import wave, scipy.io.wavfile
print(wave.open('odd.wav').getnframes(), scipy.io.wavfile.read('float.wav')[1].tolist())")py");
    CHECK(python.out == "3 [1.5, -0.25]\n");
    CHECK(fs::file_size(folder / "odd.wav") == 44 + 9 + 1);
}

TEST_CASE("integers round to the nearest and saturate, and the peak is reported") {
    const Folder folder;
    constexpr double step = 0x1p-15;
    const WriteReport report =
        write_mono(folder / "a.wav", {1.5, -1e300, 1, -1, 0.6 * step, -0.4 * step},
                   {.samples = SampleFormat::pcm16});
    CHECK(decode(folder, "a.wav").channels[0] ==
          std::vector{1 - step, -1., 1 - step, -1., step, 0.});
    CHECK(report.clipped_samples == 2);
    CHECK(report.peak == 1e300);
}

TEST_CASE("normalizing brings the peak to full scale, and leaves silence alone") {
    const Folder folder;
    const double amplitude = GENERATE(0.0, 1e-3, 40.0);
    const WriteReport report =
        write_mono(folder / "a.wav", sine(amplitude, 1000, 48000, 20001), {.normalize = true});
    const std::vector<double> wanted = sine(amplitude > 0 ? 1 : 0, 1000, 48000, 20001);
    CHECK(largest_gap(decode(folder, "a.wav").channels[0], wanted) <= 0x1p-23);
    CHECK(report.clipped_samples == 0);
    CHECK(folder.names() == Names{"a.wav"});
}

TEST_CASE("what a container cannot hold is refused before any work") {
    const Folder folder;
    const auto open = [&](const std::string& name, const WriteOptions& options) {
        const SoundWriter writer(folder / name, options);
    };
    CHECK_THROWS_WITH(open("a.mp4", {}), Contains("must end in .wav"));
    CHECK_THROWS_WITH(open("a.flac", {.samples = SampleFormat::float32}), Contains("not float"));
    CHECK_THROWS_WITH(open("a.ogg", {.samples = SampleFormat::pcm16}), Contains("lossy"));
    CHECK_THROWS_WITH(open("a.ogg", {.rate = 384000}), Contains("rates up to"));
    CHECK_THROWS_WITH(open("a.flac", {.rate = 96001}), Contains("a multiple of 10, not 96001"));
    CHECK_THROWS_WITH(open("a.aiff", {.frames = 1ULL << 30U}), Contains("2 GiB"));
    CHECK_THROWS_WITH(open("no/a.wav", {}), Contains("no/a.wav: No such file"));
    CHECK(folder.names().empty());
}

TEST_CASE("every rate that FLAC allows is written, and read back") {
    const int rate = GENERATE(101, 65535, 65540, 96010, 655350);
    const Folder folder;
    write_mono(folder / "a.flac", tone(), {.rate = rate});
    CHECK(folder.run("flac -t a.flac && metaflac --show-sample-rate a.flac").out ==
          std::to_string(rate) + '\n');
}

TEST_CASE("WAV stays plain up to 4 GiB, and is RF64 beyond") {
    const SoundFormat format{.samples = SampleFormat::pcm16, .channels = 2};
    const std::uint64_t most_plain = (0xFFFFFFFFULL - 36) / 4;
    const std::uint64_t frames = most_plain + GENERATE(0ULL, 1ULL, 1ULL << 30U);
    const std::string header = wav_header(format, frames);
    CHECK(header.substr(0, 4) == (frames == most_plain ? "RIFF" : "RF64"));

    const Folder folder;
    folder.write("a.wav", header);
    fs::resize_file(folder / "a.wav", header.size() + 4 * frames); // sparse
    // libsndfile reads the header; SoX would search gigabytes for more chunks.
    const SoundReader reader(folder / "a.wav");
    CHECK(std::round(reader.seconds() * reader.rate()) == static_cast<double>(frames));
}

TEST_CASE("a file can be shifted to make room for a longer header") {
    std::string bytes;
    for (int number = 0; number < 50000; ++number) {
        bytes += std::to_string(number);
    }
    const Folder folder;
    const File file = File::scratch(folder / ".");
    file.append(bytes);
    file.shift(36);
    std::string room(bytes.size() + 1, '\0');
    CHECK((file.read_at(36, room) == bytes));
}

TEST_CASE("a writer that fails or is dropped leaves nothing, and harms no earlier file") {
    const Folder folder;
    folder.write("old.wav", "earlier");
    std::vector<double> samples = tone();
    for (const char* name : {"old.wav", "new.wav"}) {
        SoundWriter(folder / name, {}).write({samples.data(), nullptr}, samples.size());
    }
    samples.back() = NAN;
    CHECK_THROWS_WITH(write_mono(folder / "old.wav", samples), Contains("not finite"));
    CHECK(folder.names() == Names{"old.wav"});
    CHECK(folder.read("old.wav") == "earlier");
}

TEST_CASE("a link stays a link, and the file keeps its permissions") {
    const Folder folder;
    folder.run("mkdir d; echo > d/old.wav; chmod 640 d/old.wav; ln -s old.wav d/link.wav\n"
               "ln -s d/new.wav dangling.wav");
    write_mono(folder / "d/link.wav", tone());
    write_mono(folder / "dangling.wav", tone());
    CHECK(fs::is_symlink(folder / "d/link.wav"));
    CHECK(fs::is_symlink(folder / "dangling.wav"));
    CHECK(folder.run("stat -c %a d/old.wav; soxi -s d/old.wav d/new.wav").out ==
          "640\n20001\n20001\n");
}

TEST_CASE("a FIFO gets the bytes that a file would, whether or not the length is known") {
    const std::string ending = GENERATE(".wav", ".flac", ".ogg");
    const auto frames = GENERATE(std::optional<std::uint64_t>(), std::optional(tone().size()));
    const Folder folder;
    folder.run("mkfifo fifo" + ending);
    auto piped = std::async(std::launch::async, [&] { return folder.read("fifo" + ending); });
    write_mono(folder / ("fifo" + ending), tone(), {.frames = frames});
    write_mono(folder / ("file" + ending), tone());
    CHECK((piped.get() == folder.read("file" + ending)));
    CHECK(fs::is_fifo(folder / ("fifo" + ending)));
}
