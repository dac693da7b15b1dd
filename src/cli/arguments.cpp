// CLI11 is slow to compile and to lint, so no other file includes it.
#include "cli/arguments.hpp"

#include "cli/values.hpp"
#include "cli/words.hpp"
#include "language/diagnostic.hpp"

#include <CLI/App.hpp>
#include <CLI/Config.hpp>
#include <CLI/Formatter.hpp>
#include <fmt/core.h>

namespace rondo {
namespace {

constexpr double most_seconds = 1e6;
constexpr std::size_t most_threads = 256;
constexpr std::size_t most_voices = 4096;
constexpr std::size_t largest_block = 1 << 20;
constexpr std::size_t largest_live_block = 1 << 14;

using Action = std::function<void()>;
using Take = std::function<void(const std::string&)>;

/// Values are taken as text and read in values.cpp: CLI11 would accept 010 as 8, and nan.
CLI::Option* add_value(CLI::App& command, const std::string& names, const std::string& placeholder,
                       const std::string& help, const Take& take) {
    CLI::Option* option = command.add_option(names, CLI::callback_t{}, help);
    return option->type_name(placeholder)->take_all()->each([=](const std::string& text) {
        try {
            take(text);
        } catch (const UsageError& error) {
            throw CLI::ValidationError(error.what());
        }
    });
}

Take store(auto& target) {
    return [&target](const std::string& text) { target = text; };
}

void require_one_patch(const CLI::App& command, const PatchOptions& patch) {
    if (patch.name.empty() != patch.text.has_value() && command.get_help_ptr()->empty()) {
        throw CLI::ValidationError("name one patch: a file, a shipped instrument, or -e TEXT");
    }
}

void add_patch_options(CLI::App& command, PatchOptions& patch) {
    CLI::Option* name = command.add_option("PATCH", patch.name,
                                           "A .rondo file, or an instrument from `rondo list`");
    name->type_name("");
    add_value(command, "-e", "TEXT", "The patch's equations, instead of PATCH", store(patch.text))
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    command.parse_complete_callback([&command, &patch] { require_one_patch(command, patch); });
}

void add_knob_option(CLI::App& command, std::vector<KnobSetting>& knobs) {
    add_value(command, "--set", "NAME=VALUE", "Turn a knob; may be repeated",
              [&](const std::string& text) { knobs.push_back(parse_knob_setting(text)); });
}

void add_rate_option(CLI::App& command, PatchOptions& patch) {
    add_value(command, "--rate", "HZ", "Sample rate (48000, or the input file's)",
              [&](const std::string& text) {
                  patch.rate =
                      static_cast<int>(parse_whole_number(text, lowest_rate, highest_rate));
              });
}

void add_compile_options(CLI::App& command, PatchOptions& patch) {
    add_rate_option(command, patch);
    add_value(command, "--engine", "NAME", "native (the default) or lazy",
              [&](const std::string& text) { patch.engine = parse_engine(text); });
    add_value(command, "--processor", "NAME", "Compile for x86-64, haswell, ... (this machine's)",
              store(patch.processor));
}

void add_score_options(CLI::App& command, ScoreOptions& score) {
    CLI::Option* notes =
        add_value(command, "--notes", "TEXT",
                  R"(As in "C4 E4:1.5 r:0.25 G4+Bb4+74:2" (a short phrase))", store(score.notes));
    add_value(command, "--midi", "FILE", "A MIDI file", store(score.midi))->excludes(notes);
    add_value(command, "--channels", "LIST", "all, or as in 1,2,5-8 (of a file, all but 10)",
              [&](const std::string& text) { score.channels = parse_channels(text); });
    CLI::Option* tuning = add_value(command, "--tuning", "FILE",
                                    "A Scala scale, .scl (equal temperament)", store(score.tuning));
    add_value(command, "--keymap", "FILE", "A Scala keyboard map, .kbm (from middle C up)",
              store(score.keymap))
        ->needs(tuning);
}

void add_sound_options(CLI::App& command, SoundOptions& sound, std::size_t most_frames) {
    add_patch_options(command, sound.patch);
    add_score_options(command, sound.score);
    add_value(
        command, "--seconds", "S", "Length (until the sound has died away)",
        [&](const std::string& text) { sound.seconds = parse_number(text, 0, most_seconds); });
    add_knob_option(command, sound.knobs);
    add_value(command, "--input", "FILE", "A sound file for the patch's `input`",
              store(sound.input));
    add_value(
        command, "--voices", "N", "Most notes at once (64 live; otherwise all)",
        [&](const std::string& text) { sound.voices = parse_whole_number(text, 1, most_voices); });
    add_value(command, "--block", "FRAMES", "Frames computed at a time",
              [&sound, most_frames](const std::string& text) {
                  sound.block_frames = parse_whole_number(text, 1, most_frames);
              });
    add_value(command, "--seed", "N", "Chooses the noise (0)", [&](const std::string& text) {
        sound.seed = parse_whole_number(text, 0, UINT64_MAX);
    });
    add_compile_options(command, sound.patch);
}

/// Every command's options in one place, since only one command is ever given.
struct Request {
    SoundOptions sound;
    FileOptions file;
    SeriesOptions series;
    PlayOptions play;
    GuiOptions gui;
    AnalyzeOptions analyze;
    Action action;
};

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& summary,
                      const std::string& examples, const Action& on_chosen) {
    CLI::App& command = *app.add_subcommand(name, summary);
    command.group("Commands")->footer("Examples:\n" + examples)->final_callback(on_chosen);
    return command;
}

void add_gui(CLI::App& app, Request& request) {
    CLI::App& command =
        add_command(app, "gui", "Open the desktop app, as plain `rondo` does",
                    "  rondo\n  rondo string.rondo\n  rondo gui pluck --midi song.mid",
                    [&] { request.action = std::bind_front(gui_command, request.gui); });
    GuiOptions& gui = request.gui;
    CLI::Option* name = add_value(command, "PATCH", "",
                                  "A .rondo file, or a name from `rondo list`", store(gui.patch));
    name->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    add_value(command, "-e", "TEXT", "Equations, instead of PATCH", store(gui.text))
        ->excludes(name);
    add_value(command, "--midi", "FILE", "A MIDI file for the transport", store(gui.midi_file));
    add_value(command, "--scale", "FACTOR", "The size of everything (the display's own)",
              [&](const std::string& text) { gui.scale = parse_number(text, 0.5, 4); });
}

void add_render(CLI::App& app, Request& request) {
    CLI::App& command = add_command(
        app, "render", "Write a patch's sound to a file",
        "  rondo render flute -o flute.wav\n"
        "  rondo render pluck --notes \"E3 G3 B3 E3+G3+B3:2\" -o chord.flac\n"
        "  rondo render pluck --midi song.mid --tuning meantone.scl -o song.wav\n"
        "  rondo render echo.rondo --input voice.wav --normalize -o wet.ogg\n"
        "  rondo render -e \"0.2*noise 0\" --seconds 2 -o - | aplay",
        [&] { request.action = std::bind_front(render_command, request.sound, request.file); });
    FileOptions& file = request.file;
    add_value(command, "-o,--output", "FILE",
              ".wav, .flac, .aiff or .ogg; - is WAV on standard output", store(file.path))
        ->required();
    add_value(command, "--format", "NAME", "pcm16, pcm24 (the default), float or double",
              [&](const std::string& text) { file.format = parse_sample_format(text); });
    command.add_flag("--normalize", file.normalize, "Scale the peak to full scale");
    add_value(
        command, "--threads", "N", "How many to use; never changes the sound (one a core)",
        [&](const std::string& text) { file.threads = parse_whole_number(text, 1, most_threads); });
    add_sound_options(command, request.sound, largest_block);
}

void add_play(CLI::App& app, Request& request) {
    CLI::App& command = add_command(
        app, "play", "Play a patch on the sound card; Ctrl-C stops it",
        "  rondo play pluck\n"
        "  rondo play flute --notes \"A4:2 C5:2\" --set vibrato=40\n"
        "  rondo play pluck --midi-in\n"
        "  rondo play string.rondo --watch\n"
        "  rondo play echo.rondo --live-input\n"
        "  rondo play -e \"0.2*noise 0\" --device pulse",
        [&] { request.action = std::bind_front(play_command, request.sound, request.play); });
    PlayOptions& play = request.play;
    add_value(command, "--device", "NAME", "A number or part of a name from `rondo devices`",
              store(play.device));
    add_value(command, "--midi-in", "[NAME]",
              "Play from the MIDI ports with this in their names (all)", store(play.midi_ports))
        ->expected(0, 1);
    command.add_flag("--watch", play.watches, "Hear each save of the patch's file, with no break");
    CLI::Option* live_input =
        command.add_flag("--live-input", play.has_live_input,
                         "Feed `input` from the microphone or line in; wear headphones");
    add_value(command, "--input-device", "NAME", "Where the live input comes from, as for --device",
              store(play.input_device))
        ->needs(live_input);
    add_sound_options(command, request.sound, largest_live_block);
    live_input->excludes("--input");
    command.parse_complete_callback([&command, &play, &patch = request.sound.patch] {
        if (command.count("--midi-in") > 0 && !play.midi_ports) { // CLI11 reports only values
            play.midi_ports = "";
        }
        if (patch.name.empty() && !patch.text && play.midi_ports) { // play --midi-in PATCH
            patch.name = std::exchange(*play.midi_ports, "");
        }
        require_one_patch(command, patch);
    });
}

void add_bench(CLI::App& app, Request& request) {
    CLI::App& command =
        add_command(app, "bench", "Time what render would compute, on one thread",
                    "  rondo bench flute --notes C4+E4+G4+C5:60\n"
                    "  rondo bench pluck --engine lazy",
                    [&] { request.action = std::bind_front(bench_command, request.sound); });
    add_sound_options(command, request.sound, largest_block);
}

void add_check(CLI::App& app, Request& request) {
    CLI::App& command =
        add_command(app, "check", "Report a patch's errors and warnings, and nothing else",
                    "  rondo check string.rondo\n"
                    "  rondo check -e \"y = y + 1\"",
                    [&] { request.action = std::bind_front(check_command, request.sound.patch); });
    add_patch_options(command, request.sound.patch);
    add_compile_options(command, request.sound.patch);
}

void add_analyze(CLI::App& app, Request& request) {
    CLI::App& command =
        add_command(app, "analyze", "Derive a linear patch's transfer function, poles and zeros",
                    "  rondo analyze iir --set cutoff=2000 --plot iir.svg\n"
                    "  rondo analyze pluck --note E3 --at string\n"
                    "  rondo analyze -e \"y = input + 0.9*delay y\" --format json",
                    [&] { request.action = std::bind_front(analyze_command, request.analyze); });
    AnalyzeOptions& options = request.analyze;
    add_patch_options(command, options.patch);
    add_value(command, "--at", "NAME", "Analyse this equation (the result)", store(options.at));
    add_value(command, "--note,--notes", "NOTE", "The note that is held (A4)", store(options.note));
    add_knob_option(command, options.knobs);
    add_rate_option(command, options.patch);
    add_value(command, "--side", "NAME", "Of a stereo patch: left (the default) or right",
              [&](const std::string& text) {
                  options.takes_right_side = parse_either(text, "left", "right");
              });
    add_value(
        command, "--format", "NAME", "text (the default) or json",
        [&](const std::string& text) { options.as_json = parse_either(text, "text", "json"); });
    command.add_flag("--all", options.shows_all, "Print every term, pole and zero");
    add_value(
        command, "--time-limit", "S", "Give up after so long (8)",
        [&](const std::string& text) { options.time_limit = parse_number(text, 0, most_seconds); });
    add_value(command, "--plot", "FILE.svg", "Draw the magnitude, the phase and the poles",
              [&](const std::string& text) { options.plot = parse_svg_path(text); });
}

void add_series(CLI::App& app, Request& request) {
    CLI::App& command =
        add_command(app, "series", "Print the exact terms of a power series",
                    "  rondo series \"t = 1 + x*t^2\" -n 20\n"
                    "  rondo series \"exp (exp x - 1)\" --form maclaurin --format bfile\n"
                    "  rondo series \"tan x\" --pade 3/4\n"
                    "  rondo series partitions -n 100 --format lines",
                    [&] { request.action = std::bind_front(series_command, request.series); });
    SeriesOptions& options = request.series;
    add_value(command, "PROGRAM,-e", "", "Equations, or a series from `rondo list`",
              store(options.program))
        ->multi_option_policy(CLI::MultiOptionPolicy::Throw);
    add_value(command, "-f,--file", "FILE", "The program, instead of PROGRAM; - is standard input",
              store(options.file));
    add_value(command, "-n,--terms", "TERMS", "How many (10, or all of a polynomial)",
              [&](const std::string& text) {
                  options.terms = parse_whole_number(text, 0, series::most_terms);
              });
    add_value(command, "--form", "NAME",
              "horner: coefficients (the default), or maclaurin: derivatives",
              [&](const std::string& text) { options.form = parse_series_form(text); });
    add_value(command, "--format", "NAME", "text (the default), lines, json, latex or bfile",
              [&](const std::string& text) { options.format = parse_series_format(text); });
    command.add_flag("--float", options.as_floats, "Print each term as the nearest float");
    add_value(command, "--pade", "M/N", "Print the Padé approximant of these degrees instead",
              [&](const std::string& text) { options.pade = parse_pade_degrees(text); });
    command.parse_complete_callback([&command, &options] {
        if (options.program.has_value() == options.file.has_value() &&
            command.get_help_ptr()->empty()) {
            throw CLI::ValidationError("give one program: its text, a shipped series, or -f FILE");
        }
        if (options.pade && options.format == series::Format::bfile) {
            throw CLI::ValidationError("a b-file holds terms, and not a Padé approximant");
        }
    });
}

std::vector<std::string> command_names(CLI::App& app) {
    std::vector<std::string> names;
    for (const CLI::App* command : app.get_subcommands(nullptr)) {
        names.push_back(command->get_name());
    }
    return names;
}

std::string help_hint(const CLI::App& command) {
    return fmt::format("see `rondo {}--help`",
                       command.get_parent() == nullptr ? "" : command.get_name() + ' ');
}

/// CLI11 lists the words that it could not place backwards, and suggests nothing.
[[noreturn]] void refuse_extra_word(const CLI::App& command, const std::string& word) {
    if (!word.starts_with('-')) {
        throw UsageError(
            fmt::format("`{}` is one argument too many\nhint: put quotes round a value "
                        "that has spaces, or {}",
                        word, help_hint(command)));
    }
    std::vector<std::string> names;
    for (const CLI::Option* option : command.get_options()) {
        names.push_back(option->get_name());
    }
    const std::string name = word.substr(0, word.find('='));
    const std::optional<std::string> nearest =
        name.starts_with("--") ? nearest_name(name, names) : std::nullopt;
    throw UsageError(
        fmt::format("no option `{}`\nhint: {}", name,
                    nearest ? fmt::format("did you mean `{}`?", *nearest) : help_hint(command)));
}

void add_list(CLI::App& app, Request& request, LibraryOptions& library) {
    CLI::App& command =
        add_command(app, "list", "Show the shipped instruments and series, or the library",
                    "  rondo list\n  rondo list --library\n  rondo list --library mine.rondo", [&] {
                        request.action = library.is_wanted
                                             ? Action([library] { list_library_command(library); })
                                             : list_command;
                    });
    CLI::Option* wanted =
        command.add_flag("--library", library.is_wanted, "Show the library's blocks instead");
    command.add_flag("--markdown", library.as_markdown, "As a Markdown page")->needs(wanted);
    command.add_option("PATCH", library.patch, "Read this file's doc comments instead")
        ->type_name("")
        ->needs(wanted);
}

Action printing(const std::string& text) {
    return [text] { fmt::print("{}", text); };
}

} // namespace

Action parse_arguments(int count, const char* const* words) {
    CLI::App app("Rondo turns stream equations into sound.", "rondo");
    app.set_help_flag("-h,--help", "Print this help");
    app.set_version_flag("--version", "rondo " RONDO_VERSION, "Print the version");
    app.require_subcommand(0, 1);
    app.get_formatter()->column_width(24);
    app.get_formatter()->label("SUBCOMMAND", "COMMAND");
    app.get_formatter()->label("REQUIRED", "");
    app.footer("Examples:\n"
               "  rondo\n"
               "  rondo play pluck\n"
               "  rondo render flute -o flute.wav\n"
               "  rondo render --help");

    Request request;
    add_gui(app, request);
    add_render(app, request);
    add_play(app, request);
    add_bench(app, request);
    add_series(app, request);
    add_analyze(app, request);
    add_check(app, request);
    LibraryOptions library;
    add_list(app, request, library);
    add_command(app, "devices", "Show the audio and MIDI devices", "  rondo devices",
                [&] { request.action = devices_command; });

    std::vector<const char*> line(words, words + count);
    if (count > 1 && std::string_view(line[1]) == "help") {
        line.erase(line.begin() + 1);
        line.push_back("--help");
    }
    if (line.size() < 2 || names_patch(line[1], command_names(app))) {
        line.insert(line.begin() + 1, "gui");
    } else if (std::string_view(line[1]) == "series") {
        mark_negative_program(line);
    }
    try {
        app.parse(static_cast<int>(line.size()), line.data());
    } catch (const CLI::CallForVersion& version) {
        return printing(fmt::format("{}\n", version.what()));
    } catch (const CLI::CallForHelp&) {
        return printing(app.help());
    } catch (const CLI::ParseError& error) {
        const std::vector<CLI::App*> chosen = app.get_subcommands();
        const CLI::App& command = chosen.empty() ? app : *chosen.front();
        if (const std::vector<std::string> extra = app.remaining(true); !extra.empty()) {
            refuse_extra_word(command, extra.front());
        }
        throw UsageError(fmt::format("{}\nhint: {}", error.what(), help_hint(command)));
    }
    return request.action ? request.action : printing(app.help());
}

} // namespace rondo
