#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/progress_bar.hpp"
#include "cli/sound_request.hpp"
#include "io/sound_writer.hpp"

#include <fmt/core.h>
#include <unistd.h>

namespace rondo {
namespace {

WriteReport write_sound(Rendition& rendition, SoundWriter& writer) {
    const auto seconds = [&](Frame frames) {
        return static_cast<double>(frames) / rendition.rate();
    };
    SoundBlock block(rendition.block_frames());
    Frame done = 0;
    {
        ProgressBar progress;
        for (std::size_t made = block.frames(); made == block.frames();) {
            made = rendition.render(block.output(), block.frames());
            throw_if_interrupted();
            writer.write(block.input(), made);
            done += made;
            progress.show("rendering", seconds(done), rendition.expected_seconds());
        }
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
    Rendition rendition(load_sound(options));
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
