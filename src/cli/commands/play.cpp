#include "cli/commands/commands.hpp"
#include "cli/interrupt.hpp"
#include "cli/messages.hpp"
#include "cli/sound_request.hpp"
#include "cli/usage_error.hpp"
#include "io/devices/audio_system.hpp"
#include "playback/patch_watcher.hpp"
#include "playback/standalone_host.hpp"

#include <fmt/core.h>

#include <set>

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

StandaloneHost open_host(const PlayOptions& play, const Tuning& tuning, NoticeBoard& notices) {
    const SoundOptions& options = play.sound;
    RendererOptions sound = load_sound(options, tuning);
    HostOptions host{.device = play.device,
                     .needs_low_latency = play.midi_ports || play.has_live_input};
    sound.is_open_ended = host.needs_low_latency || play.watches;
    if (play.watches) {
        refuse_unwatchable(options.patch);
        sound.loops = !play.midi_ports;
    }
    if (play.has_live_input) {
        if (options.patch.engine == Engine::lazy) {
            throw UsageError("--live-input needs the native engine, since the lazy one runs ahead");
        }
        host.input_device = play.input_device;
    }
    if (play.midi_ports && !options.score.names_music()) {
        sound.score = {};
    }
    try {
        return {std::move(sound), host, notices};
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

/// Reports each blow-up once for each version of the patch.
struct BlowUpLog {
    std::atomic<bool> is_new_patch = false;
    std::set<std::string> reported{};

    void poll(StandaloneHost& host, NoticeBoard& notices) {
        if (is_new_patch.exchange(false)) {
            reported.clear();
        }
        for (Diagnostic& blow_up : host.poll()) {
            if (reported.insert(format(blow_up)).second) {
                notices.post(Notice::Kind::error, std::move(blow_up));
            }
        }
        print(notices.take());
    }
};

void wait_for_ending(StandaloneHost& host, BlowUpLog& blow_ups, NoticeBoard& notices) {
    const RendererOptions& sound = host.renderer().options();
    AudioProcessor& processor = host.processor();
    bool has_warned = false;
    while (!processor.has_finished()) {
        std::this_thread::sleep_for(poll_period);
        // With no one to mend it or strike a key, a patch that has been silenced stays so.
        if (is_interrupted() || (!sound.is_open_ended && host.renderer().is_silenced())) {
            processor.fade_out();
        }
        blow_ups.poll(host, notices);
        if (!has_warned && host.underflows() > 0) {
            has_warned = true;
            warn(fmt::format("underflow: the sound was not ready in time; try {}",
                             remedy_for_underflow(sound.engine, processor.take_peak_load())));
        }
    }
    if (const std::uint64_t count = host.underflows(); count > 0) {
        warn(fmt::format("{} underflow{} in all", count, count == 1 ? "" : "s"));
    }
}

void play_live(const PlayOptions& play) {
    const SoundOptions& options = play.sound;
    const Tuning tuning = load_tuning(options.score);
    NoticeBoard notices;
    StandaloneHost host = open_host(play, tuning, notices);
    const Renderer& renderer = host.renderer();
    if (options.patch.rate && *options.patch.rate != renderer.rate()) {
        notices.warn(fmt::format("the device cannot run at {} Hz", *options.patch.rate));
    }
    warn_of_mismatches(options, renderer);
    if (play.has_live_input) {
        say(fmt::format("Taking input from {}. A microphone near a loudspeaker can howl: wear "
                        "headphones.",
                        host.input_name()));
    }
    catch_interrupts();
    BlowUpLog blow_ups;
    std::optional<PatchWatcher> watcher;
    if (play.watches) {
        const auto replace = [&](CompiledPatch patch) {
            renderer.remote().replace(std::move(patch));
            blow_ups.is_new_patch = true;
        };
        watcher.emplace(renderer.options().source, renderer.compile_options(), replace, notices);
    }
    host.start();
    if (play.midi_ports) {
        host.open_midi(
            *play.midi_ports == "all" ? "" : *play.midi_ports, true,
            {options.score.channels.value_or(ChannelSet().set()), tuning, options.is_for_band()});
    }
    const std::string device = host.connection().device_name();
    say(fmt::format("Playing on {} at {} Hz{}; Ctrl-C stops.", device, renderer.rate(),
                    play.watches ? ", and watching " + options.patch.name : ""));
    wait_for_ending(host, blow_ups, notices);

    const bool was_heard = host.connection().has_device();
    watcher.reset();
    host.finish();
    blow_ups.poll(host, notices);
    if (!was_heard) {
        throw std::runtime_error(fmt::format("{} did not come back", device));
    }
    if (!blow_ups.reported.empty() && !renderer.options().is_open_ended) {
        throw std::runtime_error("the patch blew up");
    }
}

} // namespace

Command play_command() {
    constexpr std::size_t largest_live_block = 1 << 14;
    const auto play = std::make_shared<PlayOptions>();
    Command command{"play",
                    "Play a patch or a song on the sound card; Ctrl-C stops it",
                    {"rondo play pluck", R"(rondo play flute --notes "A4:2 C5:2" --set vibrato=40)",
                     "rondo play song.mid", "rondo play pluck --midi-in",
                     "rondo play string.rondo --watch", "rondo play echo.rondo --live-input",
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
    command.check = [play, settle_player = command.check] {
        PatchOptions& patch = play->sound.patch;
        if (patch.name.empty() && !patch.text && play->midi_ports &&
            (may_name_patch(*play->midi_ports) || names_song(*play->midi_ports))) {
            patch.name = std::exchange(*play->midi_ports, ""); // play --midi-in PATCH
        }
        play->sound.has_midi_input = play->midi_ports.has_value();
        settle_player();
        if (play->sound.is_for_band() && (play->watches || play->has_live_input)) {
            throw UsageError(fmt::format("{} is for one patch, and not for the band",
                                         play->watches ? "--watch" : "--live-input"));
        }
    };
    return command;
}

} // namespace rondo
