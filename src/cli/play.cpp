#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/player.hpp"
#include "io/audio_system.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

constexpr std::chrono::milliseconds poll_period{10};

AudioOutput open_output(const OutputRequest& request) {
    try {
        return AudioOutput(request);
    } catch (const NoSoundCard& error) {
        throw std::runtime_error(fmt::format(
            "{}; `rondo render PATCH -o FILE.wav` writes the sound to a file", error.what()));
    }
}

void wait_for_ending(Player& player, AudioOutput& output, Engine engine) {
    const auto underflows = [&] { return output.underflows() + player.underflows(); };
    bool has_warned = false;
    while (!player.has_finished()) {
        std::this_thread::sleep_for(poll_period);
        if (is_interrupted()) {
            player.fade_out();
        }
        if (output.is_lost()) {
            throw std::runtime_error(fmt::format(
                "lost the audio device {}: it has stopped asking for sound", output.device_name()));
        }
        if (!has_warned && underflows() > 0) {
            has_warned = true;
            warn(fmt::format("underflow: the sound was not ready in time; try {}",
                             engine == Engine::lazy ? "the native engine" : "a larger --block"));
        }
    }
    if (const std::uint64_t count = underflows(); count > 0) {
        warn(fmt::format("{} underflow{} in all", count, count == 1 ? "" : "s"));
    }
}

} // namespace

void play_command(const SoundOptions& options, const std::string& device) {
    Rendition rendition(options, Rendition::Use::live); // first: a faulty patch needs no device
    std::optional<Player> player;                       // must outlive the output
    {
        AudioOutput output =
            open_output({device, rendition.rate(), options.block_frames.value_or(0)});
        if (output.rate() != rendition.rate()) {
            if (options.patch.rate) {
                warn(fmt::format("the device cannot run at {} Hz", rendition.rate()));
            }
            rendition.retune(output.rate());
        }
        rendition.warn_of_mismatches();
        player.emplace(rendition, options.patch.engine);
        catch_interrupts();
        output.start(*player);
        say(fmt::format("Playing on {} at {} Hz; Ctrl-C stops.", output.device_name(),
                        output.rate()));
        wait_for_ending(*player, output, options.patch.engine);
    }
    player->report_ending();
}

} // namespace rondo
