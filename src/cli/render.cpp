#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "cli/sound_request.hpp"
#include "io/sound_writer.hpp"

#include <fmt/core.h>
#include <sched.h>
#include <unistd.h>

#include <future>

namespace rondo {
namespace {

std::size_t usable_cores() {
    cpu_set_t cores{};
    return ::sched_getaffinity(0, sizeof cores, &cores) == 0
               ? static_cast<std::size_t>(CPU_COUNT(&cores))
               : 1;
}

/// Gives fewer frames than the chunk holds only at the end.
std::size_t fill(Rendition& rendition, SoundBlock& chunk) {
    const auto [left, right] = chunk.output();
    const std::size_t block = rendition.block_frames();
    std::size_t filled = 0;
    for (std::size_t made = block; made == block && filled < chunk.frames(); filled += made) {
        made = rendition.render({left + filled, right + filled}, block);
        throw_if_interrupted();
    }
    return filled;
}

WriteReport write_sound(Rendition& rendition, SoundWriter& writer) {
    const auto seconds = [&](Frame frames) {
        return static_cast<double>(frames) / rendition.rate();
    };
    // One chunk is encoded while the next is rendered.
    constexpr std::size_t least_chunk = 1 << 15;
    const std::size_t block = rendition.block_frames();
    const SoundBlock blank((least_chunk + block - 1) / block * block);
    std::array chunks{blank, blank};
    Frame done = 0;
    {
        ProgressBar progress;
        std::future<void> writing = std::async(std::launch::deferred, [] {});
        for (std::size_t turn = 0, made = blank.frames(); made == blank.frames(); ++turn) {
            SoundBlock& chunk = chunks.at(turn % 2);
            made = fill(rendition, chunk);
            writing.get();
            writing = std::async(rendition.options().threads > 1 ? std::launch::async
                                                                 : std::launch::deferred,
                                 [&writer, &chunk, made] { writer.write(chunk.input(), made); });
            done += made;
            progress.show("rendering", seconds(done), rendition.expected_seconds());
        }
        writing.get();
    }
    report_ending(rendition);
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

} // namespace

void render_command(const SoundOptions& options, const FileOptions& file) {
    RenditionOptions sound = load_sound(options);
    sound.threads = file.threads.value_or(usable_cores());
    Rendition rendition(std::move(sound));
    WriteOptions writing{.rate = rendition.rate(),
                         .channels = rendition.channels(),
                         .samples = file.format,
                         .normalize = file.normalize};
    if (options.seconds) {
        writing.frames = frames_in(*options.seconds, rendition.rate());
    }
    SoundWriter writer(file.path, writing);
    catch_interrupts();
    warn_of_mismatches(options, rendition);
    const WriteReport report = write_sound(rendition, writer);

    if (report.clipped_samples > 0) {
        warn(fmt::format("{} sample{} clipped, {}; turn the patch down, or use --normalize",
                         report.clipped_samples, report.clipped_samples == 1 ? "" : "s",
                         describe_level(report.peak)));
    }
    if (::isatty(STDERR_FILENO) != 0 && file.path != "-") {
        say(fmt::format("Wrote {}: {:.2f} s, {}, {} Hz, {}{}.", file.path,
                        static_cast<double>(report.frames) / rendition.rate(),
                        rendition.channels() == 1 ? "mono" : "stereo", rendition.rate(),
                        describe_level(report.peak), file.normalize ? " before normalizing" : ""));
    }
}

} // namespace rondo
