#include "midi/interpreter.hpp"

#include <catch2/catch.hpp>
#include <fmt/core.h>

#include <utility>

using namespace rondo;

namespace {

std::string describe(const ScoreEvent& event) {
    const int channel = event.channel + 1;
    switch (event.kind) {
    case ScoreEvent::Kind::note_on:
        return fmt::format("on{}={:.5g}", event.note, event.freq);
    case ScoreEvent::Kind::note_off:
        return fmt::format("{}{}", event.leaves_channel ? "leave" : "off", event.note);
    case ScoreEvent::Kind::bend:
        return fmt::format("bend{}={}", channel, event.value);
    case ScoreEvent::Kind::note_pressure:
        return fmt::format("press{}={}", event.note, event.value);
    case ScoreEvent::Kind::all_sound_off:
        return "silence";
    default:
        return "";
    }
}

/// Each call returns what its messages brought about, but for controllers, which are kept by
/// number.
class Keyboard {
public:
    explicit Keyboard(const MidiOptions& options = {})
        : interpreter(options, [this](const ScoreEvent& event) {
              if (event.kind == ScoreEvent::Kind::controller) {
                  controllers[{event.channel + 1, event.controller}] = event.value;
              } else {
                  heard_ += (heard_.empty() ? "" : " ") + describe(event);
              }
          }) {}

    std::string operator()(std::initializer_list<MidiMessage> messages) {
        for (const MidiMessage& message : messages) {
            interpreter.interpret(message);
        }
        return std::exchange(heard_, "");
    }

    std::string set_parameter(std::uint8_t status, std::uint8_t number, std::uint8_t value) {
        return (*this)({{status, 101, 0}, {status, 100, number}, {status, 6, value}});
    }

    std::map<std::pair<int, std::size_t>, double> controllers;
    MidiInterpreter interpreter;

private:
    std::string heard_;
};

constexpr MidiMessage pedal_down{0xB0, 64, 127};
constexpr MidiMessage pedal_up{0xB0, 64, 0};

} // namespace

TEST_CASE("the pedal holds a lifted key, and a key held through it goes on") {
    Keyboard play;
    CHECK(play({pedal_down, {0x90, 69, 9}, {0x80, 69, 0}, {0x90, 57, 9}}) == "on0=440 on1=220");
    CHECK(play({{0x91, 81, 9}, {0x91, 81, 0}}) == "on2=880 off2"); // another channel
    CHECK(play({pedal_up}) == "off0");
    CHECK(play({{0x80, 57, 0}, {0x80, 57, 0}}) == "off1");
}

TEST_CASE("sostenuto holds only the keys that were down when it was pressed") {
    Keyboard play;
    play({{0x90, 69, 9}, {0xB0, 66, 127}, {0x90, 57, 9}, {0xB0, 66, 100}});
    CHECK(play({{0x80, 69, 0}, {0x80, 57, 0}, pedal_down, pedal_up}) == "off1");
    CHECK(play({{0xB0, 66, 0}}) == "off0");
}

TEST_CASE("a key that is struck again ends its earlier note") {
    Keyboard play;
    CHECK(play({{0x90, 69, 9}, {0x90, 69, 9}}) == "on0=440 off0 on1=440");
    CHECK(play({pedal_down, {0x80, 69, 0}, {0x90, 69, 9}, pedal_up}) == "off1 on2=440");
}

TEST_CASE("the wheel bends its channel by 2 semitones, or by what RPN 0 says") {
    Keyboard play;
    CHECK(play({{0xE0, 0, 0}, {0xE1, 0, 96}}) == "bend1=-2 bend2=1");
    CHECK(play.set_parameter(0xB0, 0, 12) == "bend1=-12");
    CHECK(play({{0xB0, 38, 50}}) == "bend1=-12.5");
    CHECK(play({{0xB0, 99, 0}, {0xB0, 98, 0}, {0xB0, 6, 3}}).empty()); // an NRPN
}

TEST_CASE("RPN 1 and 2 tune a channel") {
    Keyboard play;
    play.set_parameter(0xB0, 2, 64 + 13);
    play.set_parameter(0xB0, 1, 0);
    CHECK(play({{0x90, 69, 9}, {0x91, 69, 9}}) == "on0=880 on1=440");
}

TEST_CASE("pressure belongs to a channel or to a key, and controllers go from 0 to 1") {
    Keyboard play;
    CHECK(play({{0x90, 69, 9}, {0x90, 57, 9}, {0xA0, 57, 127}, {0xA0, 50, 1}}) ==
          "on0=440 on1=220 press1=1");
    play({{0xD2, 127}, {0xB2, 74, 32}});
    CHECK(play.controllers.at({3, pressure_controller}) == 1);
    CHECK(play.controllers.at({3, 74}) == 32 / 127.0);
}

TEST_CASE("an MPE zone's members bend by 48 semitones, and follow their master") {
    Keyboard play;
    play.set_parameter(0xB0, 6, 2);
    CHECK(play({{0xE1, 0, 96}, {0xE3, 0, 96}}) == "bend2=24 bend4=1");
    CHECK(play({{0xE0, 0, 0}}) == "bend1=-2 bend2=22 bend3=-2");
    CHECK(play.set_parameter(0xB2, 0, 12) == "bend2=4");
    CHECK(play({{0x91, 69, 9}, pedal_down, {0x81, 69, 0}, {0xB0, 1, 127}}) == "on0=440");
    CHECK(play({pedal_up}) == "leave0");
    CHECK(play.controllers.at({3, 1}) == 1);
    CHECK(!play.controllers.contains({4, 1}));
    CHECK(play.set_parameter(0xB0, 6, 0) == "bend2=0 bend3=0");
}

TEST_CASE("the upper zone counts down, and takes channels from the lower one") {
    Keyboard play;
    play.set_parameter(0xB0, 6, 15);
    play.set_parameter(0xBF, 6, 1);
    CHECK(play({{0xEF, 0, 0}}) == "bend15=-2 bend16=-2");
}

TEST_CASE("channel 10 is left out, unless it is chosen or in an MPE zone") {
    Keyboard play;
    CHECK(play({{0x99, 69, 9}}).empty());
    play.set_parameter(0xB0, 6, 15);
    CHECK(play({{0x99, 69, 9}}) == "on0=440");
    CHECK(Keyboard({ChannelSet().set(9)})({{0x90, 57, 9}, {0x99, 69, 9}}) == "on0=440");
}

TEST_CASE("all-notes-off heeds the pedal, and a reset of controllers lifts it") {
    Keyboard play;
    play({{0x90, 69, 9}, {0x91, 69, 9}, pedal_down, {0xE0, 0, 0}, {0xB0, 1, 127}, {0xB0, 7, 127}});
    CHECK(play({{0xB0, 123, 0}}).empty());
    CHECK(play({{0xB0, 121, 0}}) == "off0 bend1=0");
    CHECK(play.controllers.at({1, 1}) == 0);
    CHECK(play.controllers.at({1, 7}) == 1);
    CHECK(play({{0xB1, 123, 0}}) == "off1");
}

TEST_CASE("all-sound-off on one channel does not silence another") {
    Keyboard play;
    play({{0x90, 69, 9}, {0x91, 69, 9}, pedal_down});
    CHECK(play({{0xB0, 120, 0}}) == "off0");
    CHECK(play({{0xB1, 120, 0}}) == "off1 silence");
}

TEST_CASE("a sender that has gone leaves no note, pedal or bend behind") {
    Keyboard play;
    play({pedal_down, {0x90, 69, 9}, {0x80, 69, 0}, {0x95, 57, 9}, {0xE5, 0, 0}});
    play.interpreter.reset();
    CHECK(play({}) == "off0 off1 bend6=0");
    CHECK(play({{0x90, 69, 9}, {0x80, 69, 0}}) == "on2=440 off2");
}
