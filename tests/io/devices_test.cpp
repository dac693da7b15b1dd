// The tests tagged [.card] need a virtual card and the mock of /dev/snd, which CMakeLists.txt
// gives.
#include "io/devices/audio_output.hpp"
#include "io/devices/audio_system.hpp"
#include "io/devices/midi_ports.hpp"
#include "playback/eventually.hpp"
#include "support/process.hpp"

#include <catch2/catch.hpp>

#include <sched.h>
#include <sys/resource.h>

#include <fstream>
#include <future>

using namespace rondo;
using namespace rondo::test;
using Catch::VectorContains;

namespace {

class Cards : public Folder {
public:
    Cards() {
        ::setenv("MOCK_SND", (*this / "").c_str(), 1);
        std::ofstream(std::getenv("ALSA_CONFIG_PATH"), std::ios::app)
            << std::ifstream(SUPPORT_FOLDER "/mocks/dev_snd.conf").rdbuf();
    }
};

std::vector<std::string> device_names() {
    const AudioSystem system;
    std::vector<std::string> names;
    std::ranges::transform(system.devices(), std::back_inserter(names), &AudioDevice::name);
    return names;
}

bool is_real_time() {
    return (::sched_getscheduler(0) & ~SCHED_RESET_ON_FORK) == SCHED_FIFO;
}

} // namespace

TEST_CASE("the list of cards is fresh while a stream is open", "[.card]") {
    const Cards cards;
    cards.write("cards", "0 Board\n1 Old\n");
    {
        const AudioOutput output({.device = "board"});
        cards.write("cards", "0 Board\n2 New\n");
        CHECK(device_names() == std::vector<std::string>{"Board: USB Audio (hw:0,0)",
                                                         "New: USB Audio (hw:2,0)", "default"});
    }
    CHECK(AudioOutput({.device = "new"}).device_name() == "New: USB Audio (hw:2,0) (ALSA)");
}

TEST_CASE("one thread lists the devices while another opens and closes them", "[.card]") {
    const Cards cards;
    cards.write("cards", "0 Board\n");
    auto opening = std::async(std::launch::async, [] {
        for (int round = 0; round < 10; ++round) {
            const AudioOutput output({.device = "board"});
        }
    });
    do {
        CHECK_THAT(device_names(), VectorContains<std::string>("Board: USB Audio (hw:0,0)"));
    } while (opening.wait_for(std::chrono::milliseconds(1)) != std::future_status::ready);
    CHECK_NOTHROW(opening.get());
}

TEST_CASE("an audio thread that never rests gives up real time before it is killed", "[.card]") {
    if (Folder().run("chrt --fifo 1 true").status != 0) {
        WARN("the kernel allows no real time here");
        return;
    }
    const rlimit as_under_rtkit{200'000, 200'000};
    REQUIRE(::setrlimit(RLIMIT_RTTIME, &as_under_rtkit) == 0);
    RealTime real_time;
    CHECK(std::async(std::launch::async, [&] {
              real_time.claim();
              const bool was_real_time = eventually(is_real_time);
              while (is_real_time()) {
              }
              return was_real_time;
          }).get());
}

TEST_CASE("a saved name follows its device to a new number, and to no other device") {
    const std::vector<AudioDevice> cards{{0, "Box: USB Audio (hw:2,0)", "ALSA", 2, 2},
                                         {1, "Box: USB Audio (hw:2,1)", "ALSA", 2, 2}};
    CHECK(current_name(cards, "Box: USB Audio (hw:1,1)") == "Box: USB Audio (hw:2,1)");
    CHECK(current_name(cards, "Other: USB Audio (hw:2,0)") == "Other: USB Audio (hw:2,0)");
    CHECK(current_name(cards, "").empty());

    const std::vector<MidiPort> ports{{"Keys:Keys MIDI 1 28:0", "ALSA"},
                                      {"Keys:Keys MIDI 2 28:1", "ALSA"},
                                      {"a2j:Pads [32] (capture): Pads MIDI 1", "Jack"},
                                      {"Midi-Bridge:Wind 3:(capture_0) Wind MIDI 1", "Jack"}};
    CHECK(current_name(ports, "Keys:Keys MIDI 2 20:1") == ports[1].name);
    CHECK(current_name(ports, "a2j:Pads [24] (capture): Pads MIDI 1") == ports[2].name);
    CHECK(current_name(ports, "Midi-Bridge:Wind 2:(capture_0) Wind MIDI 1") == ports[3].name);
    CHECK(current_name(ports, "Other:Other MIDI 1 28:0") == "Other:Other MIDI 1 28:0");
    CHECK(current_name(ports, "Pads") == "Pads");
}
