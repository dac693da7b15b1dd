#include "cli/commands/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/sound_request.hpp"
#include "cli/usage_error.hpp"
#include "io/devices/audio_system.hpp"
#include "playback/live_play.hpp"

#include <fmt/core.h>

namespace rondo {
namespace {

struct PlayOptions {
    SoundOptions sound;
    std::string device;
    std::optional<std::string> midi_ports;
    bool watches = false;
    bool has_live_input = false;
    std::string input_device;
};

constexpr std::chrono::milliseconds poll_period{10};

void refuse_unwatchable(const PatchOptions& patch) {
    if (std::error_code ignored;
        patch.text || !std::filesystem::is_regular_file(patch.name, ignored)) {
        throw UsageError("--watch needs a patch in a file of its own\nhint: save the equations, or "
                         "a copy of a shipped instrument, as NAME.rondo");
    }
}

LivePlay open_play(const PlayOptions& play) {
    const SoundOptions& options = play.sound;
    const Tuning tuning = load_tuning(options.score);
    RenditionOptions sound = load_sound(options, tuning);
    LiveOptions live{.device = play.device, .watches = play.watches};
    if (play.watches) {
        refuse_unwatchable(options.patch);
        sound.loops = !play.midi_ports;
    }
    if (play.has_live_input) {
        if (options.patch.engine == Engine::lazy) {
            throw UsageError("--live-input needs the native engine, since the lazy one runs ahead");
        }
        live.input_device = play.input_device;
    }
    if (play.midi_ports) {
        live.midi = {*play.midi_ports == "all" ? "" : *play.midi_ports,
                     {options.score.channels.value_or(ChannelSet().set()), tuning}};
        if (!options.score.names_music()) {
            sound.score = {};
        }
    }
    try {
        return {std::move(sound), std::move(live)};
    } catch (const NoSoundCard& error) {
        throw std::runtime_error(fmt::format(
            "{}; `rondo render PATCH -o FILE.wav` writes the sound to a file", error.what()));
    }
}

void print(const std::vector<Notice>& notices) {
    for (const auto& [kind, content] : notices) {
        if (kind == Notice::Kind::warning) {
            warn(format(content));
        } else {
            const bool needs_name = kind == Notice::Kind::error && content.place.line == 0;
            say((needs_name ? "rondo: " : "") + format(content));
        }
    }
}

std::string_view remedy_for_underflow(Engine engine, double peak_load) {
    if (engine == Engine::lazy) {
        return "the native engine";
    }
    return peak_load > 1 ? "fewer --voices or a larger --block" : "a larger --block";
}

void wait_for_ending(LivePlay& live, Engine engine) {
    bool has_warned = false;
    while (!live.has_finished()) {
        std::this_thread::sleep_for(poll_period);
        if (is_interrupted()) {
            live.fade_out();
        }
        print(live.poll());
        if (!has_warned && live.underflows() > 0) {
            has_warned = true;
            warn(fmt::format("underflow: the sound was not ready in time; try {}",
                             remedy_for_underflow(engine, live.take_peak_load())));
        }
    }
    if (const std::uint64_t count = live.underflows(); count > 0) {
        warn(fmt::format("{} underflow{} in all", count, count == 1 ? "" : "s"));
    }
}

void play_live(const PlayOptions& play) {
    const SoundOptions& options = play.sound;
    LivePlay live = open_play(play);
    const Rendition& rendition = live.rendition();
    warn_of_mismatches(options, rendition);
    if (play.has_live_input) {
        say(fmt::format("Taking input from {}. A microphone near a loudspeaker can howl: wear "
                        "headphones.",
                        live.input_name()));
    }
    catch_interrupts();
    live.start();
    say(fmt::format("Playing on {} at {} Hz{}; Ctrl-C stops.", live.device_name(), rendition.rate(),
                    play.watches ? ", and watching " + options.patch.name : ""));
    wait_for_ending(live, options.patch.engine);

    const bool was_heard = live.has_device();
    print(live.finish());
    if (!was_heard) {
        throw std::runtime_error(fmt::format("{} did not come back", live.device_name()));
    }
    if (live.has_blown_up() && !rendition.options().is_open_ended) {
        throw std::runtime_error("the patch blew up");
    }
}

} // namespace

Command play_command() {
    constexpr std::size_t largest_live_block = 1 << 14;
    const auto play = std::make_shared<PlayOptions>();
    Command command{"play",
                    "Play a patch on the sound card; Ctrl-C stops it",
                    {"rondo play pluck", R"(rondo play flute --notes "A4:2 C5:2" --set vibrato=40)",
                     "rondo play pluck --midi-in", "rondo play string.rondo --watch",
                     "rondo play echo.rondo --live-input",
                     R"(rondo play -e "0.2*noise 0" --device pulse)"},
                    [play] { play_live(*play); }};
    command.add({"--device", "NAME", "A number or part of a name from `rondo devices`",
                 store(play->device)});
    command.add({"--midi-in", "[NAME]", "Play from the MIDI ports with this in their names (all)",
                 store(play->midi_ports), Option::Kind::optional_value});
    command.add_flag("--watch", "Hear each save of the patch's file, with no break", play->watches);
    Option& live_input = command.add_flag(
        "--live-input", "Feed `input` from the microphone or line in; wear headphones",
        play->has_live_input);
    live_input.excludes = "--input";
    Option& input_device =
        command.add({"--input-device", "NAME", "Where the live input comes from, as for --device",
                     store(play->input_device)});
    input_device.needs = "--live-input";
    add_sound_options(command, play->sound, largest_live_block);
    command.check = [play, require_one_patch = command.check] {
        PatchOptions& patch = play->sound.patch;
        if (patch.name.empty() && !patch.text && play->midi_ports) { // play --midi-in PATCH
            patch.name = std::exchange(*play->midi_ports, "");
        }
        require_one_patch();
    };
    return command;
}

} // namespace rondo
