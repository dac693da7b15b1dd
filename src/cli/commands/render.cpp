#include "cli/commands/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "cli/sound_request.hpp"
#include "cli/stem_files.hpp"
#include "cli/values.hpp"
#include "io/files/sound_writer.hpp"
#include "synth/channels.hpp"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <future>

namespace rondo {
namespace {

struct RenderOptions {
    SoundOptions sound;
    std::string path;
    std::optional<SampleFormat> format;
    bool normalize = false;
    bool dither = false;
    std::optional<std::size_t> threads;
};

std::size_t usable_cores() {
    cpu_set_t cores{};
    return ::sched_getaffinity(0, sizeof cores, &cores) == 0
               ? static_cast<std::size_t>(CPU_COUNT(&cores))
               : 1;
}

/// Gives fewer frames than the chunk holds only at the end.
std::size_t fill(Renderer& renderer, SoundBlock& chunk) {
    const std::size_t block = renderer.block_frames();
    std::size_t filled = 0;
    for (std::size_t made = block; made == block && filled < chunk.frames(); filled += made) {
        made = renderer.render(skip_frames(chunk.output(), filled), block);
        throw_if_interrupted();
    }
    return filled;
}

WriteReport write_sound(Renderer& renderer, SoundWriter& writer, StemFiles* stems) {
    const auto seconds = [&](Frame frames) {
        return static_cast<double>(frames) / renderer.rate();
    };
    // One chunk is encoded while the next is rendered.
    constexpr std::size_t least_chunk = 1 << 15;
    const std::size_t block = renderer.block_frames();
    const SoundBlock blank((least_chunk + block - 1) / block * block);
    std::array chunks{blank, blank};
    Frame done = 0;
    {
        ProgressBar progress;
        std::future<void> writing = std::async(std::launch::deferred, [] {});
        for (std::size_t turn = 0, made = blank.frames(); made == blank.frames(); ++turn) {
            SoundBlock& chunk = chunks.at(turn % 2);
            made = fill(renderer, chunk);
            if (stems != nullptr) {
                stems->write(made);
            }
            writing.get();
            writing = std::async(renderer.options().threads > 1 ? std::launch::async
                                                                : std::launch::deferred,
                                 [&writer, &chunk, made] { writer.write(chunk.input(), made); });
            done += made;
            progress.show("rendering", seconds(done), renderer.expected_seconds());
        }
        writing.get();
    }
    report_ending(renderer);
    ProgressBar progress;
    return writer.finish([&](Frame scaled) {
        throw_if_interrupted();
        progress.show("normalizing", seconds(scaled), seconds(done));
    });
}

std::string describe_level(double peak) {
    return peak > 0 ? fmt::format("peak {:.4g} ({:+.1f} dBFS)", peak, 20 * std::log10(peak))
                    : "silent";
}

void render(const RenderOptions& options) {
    RendererOptions sound = load_sound(options.sound);
    sound.threads = options.threads.value_or(usable_cores());
    if (sound.band) {
        sound.band->keeps_stems = options.sound.band.stems.has_value();
    }
    Renderer renderer(std::move(sound));
    WriteOptions writing{.rate = renderer.rate(),
                         .channels = renderer.channels(),
                         .samples = options.format,
                         .normalize = options.normalize,
                         .dither = options.dither};
    if (options.sound.seconds) {
        writing.frames = frames_in(*options.sound.seconds, renderer.rate());
    }
    std::optional<StemFiles> stems;
    if (options.sound.band.stems) {
        stems.emplace(*renderer.band()->stems(), *options.sound.band.stems, options.path, writing);
    }
    SoundWriter writer(options.path, writing);
    catch_interrupts();
    warn_of_mismatches(options.sound, renderer);
    if (options.dither && !writer.format().holds_integers()) {
        warn("--dither has no effect: only pcm16 and pcm24 round the samples to steps");
    }
    const WriteReport report = write_sound(renderer, writer, stems ? &*stems : nullptr);
    if (stems) {
        stems->finish();
    }

    if (report.clipped_samples > 0) {
        warn(fmt::format("{} sample{} clipped, {}; turn the patch down, or use --normalize",
                         report.clipped_samples, report.clipped_samples == 1 ? "" : "s",
                         describe_level(report.peak)));
    }
    if (::isatty(STDERR_FILENO) != 0 && options.path != "-") {
        say(fmt::format("Wrote {}: {:.2f} s, {}, {} Hz, {}{}.", options.path,
                        static_cast<double>(report.frames) / renderer.rate(),
                        renderer.channels() == 1 ? "mono" : "stereo", renderer.rate(),
                        describe_level(report.peak),
                        options.normalize ? " before normalizing" : ""));
    }
}

} // namespace

Command render_command() {
    constexpr std::size_t most_threads = 256;
    const auto options = std::make_shared<RenderOptions>();
    Command command{"render",
                    "Write the sound of a patch or a song to a file",
                    {"rondo render flute -o flute.wav",
                     "rondo render song.mid --part 1=cello -o song.wav",
                     R"(rondo render pluck --notes "E3 G3 B3 E3+G3+B3:2" -o chord.flac)",
                     "rondo render pluck --midi song.mid --tuning meantone.scl -o song.wav",
                     "rondo render echo.rondo --input voice.wav --normalize -o wet.ogg",
                     R"(rondo render -e "0.2*noise 0" --seconds 2 -o - | aplay)"},
                    [options] { render(*options); }};
    command.add({"-o,--output", "FILE", ".wav, .flac, .aiff or .ogg; - is WAV on standard output",
                 store(options->path), Option::Kind::required_value});
    command.add({"--format", "NAME", "pcm16, pcm24 (the default), float or double",
                 store(options->format, parse_sample_format)});
    command.add_flag("--normalize", "Scale the peak to full scale", options->normalize);
    command.add_flag("--dither", "Turn the rounding to pcm16 or pcm24 into a plain, faint noise",
                     options->dither);
    command.add({"--threads", "N", "How many to use; never changes the sound (one a core)",
                 store(options->threads, parse_whole_number, 1U, most_threads)});
    command.add({"--stems", "FOLDER", "Also write a file for each channel of the band",
                 store(options->sound.band.stems)});
    add_sound_options(command, options->sound);
    return command;
}

} // namespace rondo
