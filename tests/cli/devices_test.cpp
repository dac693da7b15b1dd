// `rondo play` on the servers, cards and keyboards of a desktop, as they come, go and misbehave.
#include "cli/on_card.hpp"

#include <algorithm>

using namespace rondo::test;
using Catch::Contains;
using Catch::VectorContains;

namespace {

/// An ALSA device that ends in PipeWire, but does work of its own, so that PortAudio must play it.
const std::string routed_device = R"(
    echo 'pcm.routed { type route slave { pcm pipewire channels 2 } ttable.0.0 1 ttable.1.1 1 }' >> "$ALSA_CONFIG_PATH"
)";

/// Writes the event that ALSA's sequencer gives for a key, whose number is in octal.
const std::string mock_keys = R"(
    mock_dev_snd
    strike() { await test -p "$1"; printf "\6\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\\$2\100\0\0\0\0\0\0\0\0\0" > "$1"; }
)";

long count_of(const std::string& text, const std::string& part) {
    long count = 0;
    for (std::size_t at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) {
        ++count;
    }
    return count;
}

} // namespace

TEST_CASE("play into another JACK program is heard there, whatever its name, and ends") {
    const Shell shell;
    on_card(shell, "jack -", R"script(
        name='Scarlett 2i2 (3rd Gen.)'
        stdbuf -oL jack_evmon > events &
        until grep -qs 'Client lsp registered' events; do jack_lsp > /dev/null; done
        jack_thru "$name" > /dev/null 2>&1 &
        until rondo devices | grep -F "$name" | grep '2 out, 2 in'; do sleep .02; done
        play -e "0.25$buzz" --device "$name" --midi-in
        await eval 'jack_lsp | grep Rondo:midi_in'; jack_lsp | cut -d: -f1 | sort -u > clients
        record heard.wav "$name:output_1"; quit
        rondo play -e 0 --seconds 0.1 --device scarlett)script");
    CHECK(levels(shell, "heard.wav") == Levels{250});
    CHECK(shell.read("clients") == "Rondo\nScarlett 2i2 (3rd Gen.)\nsystem\n");
    CHECK_THAT(shell.read("events"), Contains("Client Rondo registered") && !Contains("PortAudio"));
}

TEST_CASE("a running JACK server is the default, and not the card that it leaves free") {
    const Outcome outcome = on_card(Shell(), "jack -", R"(
        mock_dev_snd; sed -i 's/^ *type pulse/type null/' "$ALSA_CONFIG_PATH"
        echo 1 HDMI > cards
        rondo devices; play -e 0 --seconds 0.1; wait $player)");
    CHECK_THAT(outcome.out, Contains("HDMI: USB Audio (hw:1,0) (ALSA)") &&
                                Contains("system (JACK Audio Connection Kit): 2 out, 2 in, 48000 "
                                         "Hz, the default"));
    CHECK_THAT(outcome.err, Contains("Playing on system (JACK"));
}

TEST_CASE("PipeWire's devices play by their names, also through its JACK library") {
    const auto [through, host] =
        GENERATE(std::pair("", "(PipeWire)"), std::pair("as-jack", "(JACK"));
    const Shell shell;
    const Outcome outcome =
        on_card(shell, "pipewire -", std::string("through=") + through + R"script(
        play -e "0.25$buzz" --device 'Scarlett 2i2 (3rd Gen.)'
        await eval 'pw-link -l | grep Rondo'; record_pipewire heard.wav scarlett; quit)script");
    CHECK_THAT(outcome.err, Contains(std::string("Playing on Scarlett 2i2 (3rd Gen.) ") + host));
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(250L));
}

TEST_CASE("PipeWire plays when it is held at larger blocks than were asked for") {
    const auto [period, flags, notice] =
        GENERATE(std::tuple("1024", "--block 256", "takes 1024 frames"),
                 std::tuple("2048", "--midi-in", "Playing on system default (PipeWire)"),
                 std::tuple("2048", "--device default --block 256", "takes 2048 frames"),
                 std::tuple("2048", "--device routed --block 256", "with a larger buffer"));
    const Shell shell;
    const Outcome outcome =
        on_card(shell, "pipewire -",
                routed_device + "play -e \"0.25$buzz\" " + flags + "; told '" + notice + R"('
        hears() { record_pipewire heard.wav; sox heard.wav -n trim 0.2 0.1 stat 2>&1 | grep 'RMS.*ampl.*0.250'; }
        await hears; quit)",
                std::string("PERIOD=") + period);
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(250L));
    CHECK(count_of(outcome.err, notice) == 1);
    CHECK_THAT(outcome.err, !Contains("lost") && !Contains("is back"));
}

TEST_CASE("a PipeWire server that stops costs one notice and no work, and plays when it is back") {
    const std::string how = GENERATE("", "device=default", "device=routed", "through=as-jack");
    const Shell shell;
    const Outcome outcome = on_card(shell, "pipewire -", routed_device + how + R"(
        play -e "0.25$buzz" ${device:+--device $device}
        await eval 'pw-link -l | grep speakers'
        kill $VCARD_PID; told 'lost the audio device'
        # A thread that spins never sleeps, however busy the machine is.
        sleeps() { ! grep -q '^State:.R' /proc/$player/task/*/status; }
        await sleeps
        vcard-server &
        told 'is back\.'; record_pipewire heard.wav; quit)");
    CAPTURE(how, outcome.err);
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(250L));
    CHECK(count_of(outcome.err, "lost the audio device") == 1);
    CHECK(outcome.err.size() < 1000);
}

TEST_CASE("a PipeWire device that is unplugged is waited for, and no other stands in") {
    const Shell shell;
    on_card(shell, "pipewire speakers.wav", R"(
        name='Scarlett 2i2 (3rd Gen.)'
        play -e "0.25$buzz" --device scarlett; await eval 'pw-link -l | grep Rondo'
        pw-cli destroy scarlett; told 'lost the audio device'
        pw-cli create-node adapter '{ factory.name=support.null-audio-sink media.class=Audio/Sink
            audio.position="FL,FR" object.linger=true node.name=scarlett
            node.description='"\"$name\""' }'
        told 'is back\.'; record_pipewire heard.wav scarlett; quit)");
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(250L));
    CHECK(levels(shell, "speakers.wav") == Levels{0});
}

TEST_CASE("live input comes from a PipeWire source") {
    const Shell shell;
    const Outcome outcome = on_card(shell, "pipewire -", R"(
        rondo render -e "0.5$buzz" --seconds 50 -o voice.wav
        pw-play --target 0 -P '{ node.name=voice }' voice.wav &
        await pw-link voice:output_MONO microphone:input_FL
        play -e 'left input/2' --live-input --input-device micro
        await eval 'pw-link -l | grep Rondo:input'; await eval 'pw-link -l | grep Rondo:output'
        record_pipewire heard.wav; quit)");
    CHECK_THAT(outcome.err, Contains("input from Microphone (PipeWire)"));
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(250L));
}

TEST_CASE("a card is found by its name when its number has changed") {
    const Shell shell;
    const Outcome outcome = on_card(shell, "pulse before.wav", R"script(
        mock_dev_snd; echo 1 Box > cards
        play -e "0.25$buzz" --device 'Box: USB Audio (hw:3,0)'
        printf '1 Other\n2 Box\n' > cards
        kill -KILL $VCARD_PID; told 'lost the audio device'
        vcard-server &
        told 'is back\.'; record_pulse after.wav; quit)script");
    CHECK_THAT(outcome.err, Contains("Playing on Box: USB Audio (hw:1,0)") &&
                                Contains("Box: USB Audio (hw:2,0) (ALSA) is back") &&
                                !Contains("Expression"));
    CHECK_THAT(levels(shell, "after.wav"), VectorContains(250L));
}

TEST_CASE("the audio thread is real-time where the kernel allows it, and only there") {
    const std::string card = GENERATE("pulse heard.wav", "pipewire -", "jack -");
    const Shell shell;
    const bool is_allowed = shell("chrt --fifo 1 true").status == 0;
    const Outcome outcome = on_card(shell, card, R"(
        play -e 0
        real_time() { cat /proc/$player/task/*/stat | sed 's/.*) //' | cut -d' ' -f39 | grep -c '[12]'; }
        if chrt --fifo 1 true; then await real_time; fi
        real_time || true; quit)");
    CHECK(outcome.out == (is_allowed ? "1\n" : "0\n"));
}

TEST_CASE("with no privileges, RTKit is asked for real time within its limits") {
    const Outcome outcome = on_card(
        Shell(), "pulse heard.wav dbus-run-session --config-file='" SUPPORT_FOLDER "/bus.conf'",
        "'" MOCK_RTKIT R"(' > answers &
        await grep ready answers
        export DBUS_SYSTEM_BUS_ADDRESS=$DBUS_SESSION_BUS_ADDRESS
        ulimit -r 0
        if chrt --fifo 1 true; then through='setpriv --bounding-set -sys_nice --inh-caps -sys_nice'; fi
        play -e 0; await grep -v ready answers
        read -r answer thread priority < <(grep -v ready answers)
        test $thread != $player -a -d /proc/$player/task/$thread
        echo $answer $priority; quit)");
    CHECK(outcome.out == "granted 15\n");
}

TEST_CASE("an ALSA keyboard is known by its name, whatever its number") {
    const Shell shell;
    const Outcome outcome = on_card(shell, "jack -", mock_keys + R"(
        printf '20 Other\n24 Keystation\n' > keyboards
        play -e "freq/1000*gate$buzz" --midi-in 'Keystation:Keystation MIDI 1 20:0'
        strike from-24 105; record first.wav
        printf '20 Other\n28 Keystation\n' > new; mv new keyboards
        strike from-28 71; told 'lost the MIDI input'; record second.wav; quit)");
    CHECK(levels(shell, "first.wav").back() == 440);
    CHECK(levels(shell, "second.wav").back() == 220);
    CHECK_THAT(outcome.err, Contains("Keystation MIDI 1 28:0 (ALSA)") && !Contains("Other"));
}

TEST_CASE("ALSA's Midi Through hides no keyboard of JACK's, and a bridged one plays once") {
    const Shell shell;
    const Outcome outcome = on_card(shell, "jack -", mock_keys + R"(
        printf '14 Midi Through\n24 Keystation\n' > keyboards
        # JACK counts the ports of a2j as a machine's own. An alias gives the keyboard's name.
        jack_midiseq a2j 12000 0 69 11990 > /dev/null &
        jack_midiseq Midi-Bridge 12000 0 57 11990 > /dev/null &
        await jack_alias Midi-Bridge:out 'alsa_pcm:Keystation/midi_playback_1'
        play -e "freq/1000*gate$buzz" --midi-in; told 'Listening to a2j'
        record heard.wav; quit)");
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(440L));
    CHECK_THAT(outcome.err, Contains("Listening to Keystation") && !Contains("Midi-Bridge"));
}

TEST_CASE("sequencers can connect to an input named Rondo, on JACK and on ALSA") {
    const Shell shell;
    on_card(shell, "jack -", mock_keys + R"(
        play -e "freq/1000*gate$buzz" --midi-in nothing
        jack_midiseq song 12000 0 69 11990 > /dev/null & song=$!
        await jack_connect song:out Rondo:midi_in
        told 'Listening to Rondo:midi_in (Jack)'; record jack.wav
        kill $song; told 'lost the MIDI input'; record between.wav
        strike to-Rondo 71; told 'Listening to Rondo:midi_in (ALSA)'; record alsa.wav
        jack_lsp | grep Rondo:midi_in; quit)");
    CHECK_THAT(levels(shell, "jack.wav"), VectorContains(440L));
    CHECK(levels(shell, "between.wav") == Levels{0});
    CHECK(levels(shell, "alsa.wav") == Levels{220});
}

TEST_CASE("lasting DC never reaches the card, and a render keeps it") {
    const Shell shell;
    on_card(shell, "pulse heard.wav", R"(
        play -e "0.75 + 0.125$buzz" --seconds 2; wait $player
        rondo render -e 0.75 --seconds 2 -o render.wav)");
    CHECK_THAT(levels(shell, "heard.wav"), VectorContains(125L));
    CHECK(levels(shell, "render.wav") == Levels{750});
}
