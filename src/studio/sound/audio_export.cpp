#include "studio/sound/audio_export.hpp"

#include "io/files/sound_writer.hpp"

#include <fmt/core.h>

namespace rondo {

AudioExport::AudioExport(ExportRequest request, NoticeBoard& notices)
    : notices_(notices), thread_([this, request = std::move(request)](const std::stop_token& stop) {
          try {
              write(request, stop);
          } catch (const ProgramError& error) {
              notices_.post(Notice::Kind::error, error.diagnostics().front());
          } catch (const std::exception& error) {
              notices_.post(stop.stop_requested() ? Notice::Kind::news : Notice::Kind::error,
                            {{}, error.what()});
          }
          is_done_ = true;
      }) {}

void AudioExport::write(const ExportRequest& request, const std::stop_token& stop) {
    const auto go_on = [&](std::uint64_t /*frames*/) {
        if (stop.stop_requested()) {
            throw std::runtime_error("The export was cancelled");
        }
    };
    Renderer renderer(request.sound);
    seconds_expected_ = renderer.expected_seconds();
    SoundWriter writer(request.path, {.rate = renderer.rate(),
                                      .channels = renderer.channels(),
                                      .normalize = request.normalizes});
    SoundBlock block(renderer.block_frames());
    for (std::size_t made = block.frames(); made == block.frames();) {
        go_on(made);
        made = renderer.render(block.output(), block.frames());
        writer.write(block.input(), made);
        seconds_done_ = seconds_done_ + static_cast<double>(made) / renderer.rate();
    }
    for (std::string& warning : renderer.finish()) {
        notices_.warn(std::move(warning));
    }
    const WriteReport report = writer.finish(go_on);
    notices_.tell(
        fmt::format("Exported {:.1f} s to {}", seconds_done_.load(), request.path.string()));
    if (report.clipped_samples > 0) {
        notices_.warn(
            fmt::format("It clipped, with a peak of {:+.1f} dB: turn the patch down, or normalize",
                        20 * std::log10(report.peak)));
    }
}

} // namespace rondo
