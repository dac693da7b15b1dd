// Files that other programs encode, whole or damaged, against what went into them.
#include "io/files/sound_reader.hpp"
#include "support/sounds.hpp"

#include <catch2/catch.hpp>
#include <sys/stat.h>

#include <cmath>
#include <thread>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;

namespace {

struct Decoded {
    std::vector<double> left;
    std::vector<double> right;
    std::string warnings;
};

Decoded read_file(const std::filesystem::path& path) {
    SoundReader reader(path);
    Decoded sound;
    std::array<double, 1000> left{};
    std::array<double, 1000> right{};
    while (const std::size_t count = reader.read({left.data(), right.data()}, left.size())) {
        sound.left.insert(sound.left.end(), left.data(), left.data() + count);
        sound.right.insert(sound.right.end(), right.data(), right.data() + count);
    }
    for (const std::string& warning : reader.warnings()) {
        sound.warnings += warning + '\n';
    }
    return sound;
}

/// The file `a`, by its name or through a pipe that gives its first bytes alone.
Decoded read_a(const Folder& folder, bool is_piped) {
    if (!is_piped) {
        return read_file(folder / "a");
    }
    REQUIRE(::mkfifo((folder / "pipe").c_str(), 0600) == 0);
    const std::jthread writer(
        [&] { folder.run("{ head -c 3 a; sleep 0.01; tail -c +4 a; } > pipe"); });
    return read_file(folder / "pipe");
}

constexpr std::size_t frames = 96000;

/// Runs `script` where in.wav holds `frames` frames of a tone.
void make(const Folder& folder, const std::string& script) {
    const Outcome outcome = folder.run(R"(set -e
        sox -D -r 48000 -n -b 16 in.wav synth 2 sine 440 vol 0.5
        id3() { printf 'ID3\3\0\0\0\4\0\0'; head -c 65536 /dev/zero; }
        halve() { truncate -s $(($(stat -c %s a) / 2)) a; }
        put() { printf "$2" | dd of=a bs=1 seek=$1 conv=notrunc; }
        spoil() { dd if=/dev/zero of=a bs=1 count=600 seek=$(($(stat -c %s a) * 2 / 3)) conv=notrunc; }
        )" + script);
    INFO(outcome.err);
    REQUIRE(outcome.status == 0);
}

double rms(std::span<const double> samples) {
    double sum = 0;
    for (const double sample : samples) {
        sum += sample * sample;
    }
    return std::sqrt(sum / static_cast<double>(samples.size()));
}

} // namespace

TEST_CASE("every kind of sound file is read whole, by name or from a pipe, with no warning") {
    const auto [script, error] = GENERATE(table<std::string, double>({
        {"cp in.wav a", 1e-4},
        {"sox in.wav -t raw - | sox -r 48000 -b 16 -e signed -t raw - -t wav - | cat > a", 1e-4},
        {"cp in.wav a; printf 'LIST\\4\\0\\0\\0INFO' >> a", 1e-4},
        {"sox in.wav -t aiff a", 1e-4},
        {"sox in.wav -t au a", 1e-4},
        {"sox in.wav -t w64 a", 1e-4},
        {"sox in.wav -t caf a", 1e-4},
        {"flac in.wav -o a", 1e-4},
        {"flac --ogg in.wav -o a", 1e-4},
        {"sox in.wav -t raw - | sox -r 48000 -b 16 -e signed -t raw - -t flac - | cat > a", 1e-4},
        {"flac in.wav -o b; { id3; cat b; printf TAG; head -c 125 /dev/zero; } > a", 1e-4},
        {"oggenc -q 8 in.wav -o a", 0.1},
        {"opusenc in.wav a", 0.3},
        {"lame -V2 in.wav a", 0.1},
        {"lame -b 128 --add-id3v2 --tt title in.wav a", 0.1},
    }));
    const bool is_piped = GENERATE(false, true);
    CAPTURE(script, is_piped);
    const Folder folder;
    make(folder, script);
    const Decoded sound = read_a(folder, is_piped);
    CHECK(sound.left.size() == frames);
    CHECK(largest_gap(sound.left, sine(0.5, 440, 48000, frames)) < error);
    CHECK(sound.warnings.empty());
}

TEST_CASE("an MP3 with no length header is read to its end") {
    // Noise takes large frames, so a length that is estimated from the first is far too short.
    const std::string script = GENERATE("cp b a", "{ id3; cat b; } > a", "tail -c +100 b > a");
    const bool is_piped = GENERATE(false, true);
    CAPTURE(script, is_piped);
    const Folder folder;
    make(folder, "sox -R -r 48000 -n -b 16 noise.wav synth 0.2 whitenoise vol 0.5\n"
                 "sox noise.wav in.wav both.wav; lame -V2 both.wav - | cat > b\n" +
                     script);
    const Decoded sound = read_a(folder, is_piped);
    constexpr double mpeg_frame = 1152; // the encoder pads each end
    REQUIRE(static_cast<double>(sound.left.size()) == Approx(frames + 9600).margin(3 * mpeg_frame));
    CHECK(rms(std::span(sound.left).last(9600).first(4800)) ==
          Approx(0.5 / std::sqrt(2)).epsilon(0.05));
}

TEST_CASE("files that were joined are all read") {
    const std::string script = GENERATE(
        "lame -V2 --tt title in.wav b; cat b b > a",
        "oggenc -s 1 in.wav -o b; oggenc -s 2 in.wav -o c; cat b c > a",
        "opusenc in.wav b; opusenc in.wav c; cat b c > a", "flac in.wav -o b; cat b b > a");
    CAPTURE(script);
    const Folder folder;
    make(folder, script);
    CHECK(static_cast<double>(read_a(folder, false).left.size()) ==
          Approx(2 * frames).margin(5000));
}

TEST_CASE("a sound file that is damaged gives what it holds, and a warning") {
    const auto [script, least, warning] = GENERATE(table<std::string, double, std::string>({
        {"cp in.wav a; halve", 0.49, "cut off"},
        {"sox in.wav -t aiff a; halve", 0.49, "cut off"},
        {"sox in.wav -t au a; halve", 0.49, "cut off"},
        {"flac --no-padding in.wav -o a; halve", 0.4, "cut off"},
        {"lame -b 128 in.wav a; halve", 0.4, "cut off"},
        {"opusenc in.wav a; truncate -s -100 a", 0.4, "cut off"},
        {"oggenc -q 8 in.wav -o a; truncate -s -100 a", 0.4, "cut off"},
        {"flac --no-padding in.wav -o a; spoil", 0.9, "damaged"},
        {"lame -b 128 in.wav a; spoil", 0.9, "skipped"},
        {"opusenc --max-delay 100 in.wav a; spoil", 0.8, "damaged"},
    }));
    const bool is_piped = GENERATE(false, true);
    CAPTURE(script, is_piped);
    const Folder folder;
    make(folder, script);
    const Decoded sound = read_a(folder, is_piped);
    CHECK(static_cast<double>(sound.left.size()) > least * frames);
    CHECK(sound.left.size() <= frames);
    CHECK_THAT(sound.warnings, Contains(is_piped ? "/pipe: at " : "/a: at ") && Contains(warning));
}

TEST_CASE("a WAV file whose recorder never wrote its length is read to the end") {
    const bool is_piped = GENERATE(false, true);
    const Folder folder;
    make(folder, R"(cp in.wav a; put 4 '\44\0\0\0'; put 40 '\0\0\0\0')");
    CHECK(largest_gap(read_a(folder, is_piped).left, sine(0.5, 440, 48000, frames)) < 1e-4);
}

TEST_CASE("a WAV file that counts too few samples says what is left out") {
    const Folder folder;
    make(folder, R"(cp in.wav a; put 40 '\0\0\1\0')");
    const Decoded sound = read_a(folder, false);
    CHECK(sound.left.size() == 32768);
    CHECK_THAT(sound.warnings, Contains("the 126464 bytes after it are left out"));
}

TEST_CASE("a file that ends in its header is refused by name") {
    const std::string script =
        GENERATE("head -c 30 in.wav > a", "flac in.wav -o b; head -c 20 b > a", "id3 > a",
                 "oggenc in.wav -o b; head -c 99 b > a", ": > a");
    const bool is_piped = GENERATE(false, true);
    CAPTURE(script, is_piped);
    const Folder folder;
    make(folder, script);
    CHECK_THROWS_WITH(read_a(folder, is_piped),
                      Contains("cannot read") && (Contains("cut off") || Contains("is empty") ||
                                                  Contains("ends before its sound")));
}

TEST_CASE("FLAC of any depth gives its exact samples") {
    const int bits = GENERATE(8, 12, 16, 20, 24, 32);
    CAPTURE(bits);
    const Folder folder;
    // SoX cannot write a WAV file in which only some of the bits count.
    folder.write("wav.py", R"(import struct, sys
bits = int(sys.argv[1])
size = (bits + 7)//8
data = b''.join(((n << 8*size - bits) + 128*(bits == 8)).to_bytes(size, 'little', signed=bits > 8)
                for n in [-2**(bits - 1), -1, 0, 1, 2**(bits - 1) - 1]*20)
form = struct.pack('<HHIIHHHHI', 0xFFFE, 1, 96001, 96001*size, size, 8*size, 22, bits, 4)
form += bytes.fromhex('0100000000001000800000aa00389b71')
chunk = lambda name, body: name + struct.pack('<I', len(body)) + body
sys.stdout.buffer.write(chunk(b'RIFF', b'WAVE' + chunk(b'fmt ', form) + chunk(b'data', data)))
)");
    make(folder, "python3 wav.py " + std::to_string(bits) + " > b.wav; flac --lax b.wav -o a");
    CHECK(SoundReader(folder / "a").rate() == 96001);
    const double step = std::ldexp(1.0, 1 - bits);
    std::vector<double> samples = read_a(folder, false).left;
    REQUIRE(samples.size() == 100);
    samples.resize(5);
    CHECK(samples == std::vector{-1.0, -step, 0.0, step, 1 - step});
}

TEST_CASE("of surround sound, the front pair keep their sides and the centre is on both") {
    const std::string encode = GENERATE("cp b.wav a", "flac --channel-map=none b.wav -o a",
                                        "oggenc b.wav -o a", "opusenc b.wav a");
    const auto [channels, left, right] = GENERATE(table<std::string, double, double>({
        {"1 0 0 0 0 0", 1.0 / 3, 0},
        {"0 1 0 0 0 0", 0, 1.0 / 3},
        {"0 0 1 0 0 0", 0.5 / 3, 0.5 / 3},
        {"0 1 0", 0, 1 / 1.5},
        {"0 1 0 0", 0, 0.5},
        {"0 1 0 0 0 0 0 0", 0, 0.25},
    }));
    CAPTURE(encode, channels);
    const Folder folder;
    make(folder, "sox -D in.wav b.wav trim 0 0.25 remix " + channels + "; " + encode);
    const Decoded sound = read_a(folder, false);
    CHECK(rms(sound.left) == Approx(left * 0.5 / std::sqrt(2)).margin(0.01));
    CHECK(rms(sound.right) == Approx(right * 0.5 / std::sqrt(2)).margin(0.01));
}
