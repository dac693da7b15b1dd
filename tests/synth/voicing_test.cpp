// Mono, legato and glide, read from what reaches the voices.
#include "played.hpp"
#include "support/heap_calls.hpp"
#include "synth/notes.hpp"

namespace rondo::test {
namespace {

constexpr unsigned a2 = 45;
constexpr unsigned a3 = 57;
constexpr unsigned a4 = 69;

/// The sum of the held notes' pitches, and that of their ages.
constexpr const char* pitch_and_age = "out = (gate*freq, gate*n) where n = 0 : n + 1\n";

std::string key_down(unsigned ticks, unsigned key, unsigned channel = 0) {
    return after(ticks, {0x90 + channel, key, 127});
}

std::string key_up(unsigned ticks, unsigned key, unsigned channel = 0) {
    return after(ticks, {0x80 + channel, key, 0});
}

std::string controller(unsigned ticks, unsigned number, unsigned value) {
    return after(ticks, {0xB0, number, value});
}

Sides voiced(const std::string& comments, const Score& score, VoicingChoice forced = {}) {
    const std::string text = std::string(pitch_and_age) + comments;
    Sides lazy =
        rendered(text, score, 600, {.rate = slow_rate, .engine = Engine::lazy, .voicing = forced});
    const Sides native = rendered(text, score, 600, {.rate = slow_rate, .voicing = forced}, 37);
    REQUIRE(native.left == lazy.left);
    REQUIRE(native.right == lazy.right);
    return lazy;
}

Sides voiced(const std::string& comments, const std::string& events, VoicingChoice forced = {}) {
    return voiced(comments, score_in(midi_file(events)), forced);
}

/// At 50, 150, 250 ms and so on.
std::vector<double> glimpses(const std::vector<double>& samples) {
    std::vector<double> some;
    for (std::size_t n = 50; n < samples.size(); n += 100) {
        some.push_back(std::round(samples[n] * 1e6) / 1e6);
    }
    return some;
}

/// A2 is held while A3 and A4 come, and A3 leaves before A4.
std::string three_keys() {
    return key_down(0, a2) + key_down(100, a3) + key_down(100, a4) + key_up(100, a3) +
           key_up(100, a4) + key_up(100, a2);
}

using Values = std::vector<double>;

} // namespace

TEST_CASE("the newest key sounds, as a new note in mono and as the same in legato") {
    CHECK(glimpses(voiced("", three_keys()).left) == Values{110, 330, 770, 550, 110, 0});
    const Sides mono = voiced("-- voicing: mono", three_keys());
    CHECK(glimpses(mono.left) == Values{110, 220, 440, 440, 110, 0});
    CHECK(glimpses(mono.right) == Values{50, 50, 50, 150, 50, 0});
    const Sides legato =
        voiced("-- voicing: mono\n-- voicing: legato -- the last counts", three_keys());
    CHECK(legato.left == mono.left);
    CHECK(glimpses(legato.right) == Values{50, 150, 250, 350, 450, 0});
    CHECK(voiced("-- voicing: legato", three_keys(), {Voicing::mono}).right == mono.right);
}

TEST_CASE("mono fades the last note out, even one that was only ringing") {
    const Sides heard = rendered("-- voicing: mono\nfreq + 0*gate",
                                 parse_notes("A2:0.1 r:0.1 A3:0.1"), 300, {slow_rate});
    CHECK(heard.left[199] == 110);
    CHECK(heard.left[210] == Approx(220 + 55));
    CHECK(heard.left[220] == Approx(220));
}

TEST_CASE("a chord that is lifted at once starts no note, and each channel is a line") {
    const std::string chord = key_down(0, a2) + key_down(0, a3) + key_down(0, a4, 1) +
                              key_up(100, a3) + key_up(0, a2) + key_up(100, a4, 1);
    const Sides heard = voiced(GENERATE("-- voicing: mono", "-- voicing: legato"), chord);
    CHECK(heard.left[0] == 660);
    CHECK(heard.left[100] == 440);
    CHECK(heard.left[200] == 0);
}

TEST_CASE("the pedal holds the newest key, and its lifting returns only to a finger") {
    const std::string events = key_down(0, a3) + controller(0, 64, 127) + key_down(100, a4) +
                               key_up(10, a4) + key_down(90, a2) + key_up(10, a2) +
                               controller(90, 64, 0) + key_up(100, a3);
    const Sides heard = voiced("-- voicing: legato", events);
    CHECK(glimpses(heard.left) == Values{220, 440, 110, 220, 0, 0});
    CHECK(heard.right[399] == 399);
}

TEST_CASE("a glide is straight in pitch, bends, and turns back from where it is") {
    const std::string events = key_down(0, a2) + key_down(100, a4) + after(50, {0xE0, 0, 0}) +
                               key_up(50, a4) + key_up(300, a2);
    const Sides heard = voiced(
        GENERATE(as<std::string>(), "-- voicing: legato", "-- voicing: mono") + "\n-- glide: 0.2",
        events);
    for (std::size_t n = 0; n < 500; ++n) {
        const auto time = static_cast<double>(n);
        const double octaves =
            n < 200 ? std::max(time - 100, 0.0) / 100 : std::max(400 - time, 0.0) / 200;
        const double bent = std::clamp((time - 150) / 20, 0.0, 1.0) / 6;
        CAPTURE(n);
        REQUIRE(heard.left[n] == Approx(110 * std::exp2(octaves - bent)).epsilon(2e-5));
    }
}

TEST_CASE("a poly chord glides from the last note, and legato only from one that touches") {
    const Sides chord = voiced("", parse_notes("A2:0.1 r:0.1 A4+A2:0.3"), {.glide = 0.1});
    CHECK(glimpses(chord.left) == Values{110, 0, 220 + 110, 550, 550, 0});
    const Sides line = voiced("-- voicing: legato\n-- glide: 0.1",
                              parse_notes("A2:0.1 r:0.1 A4:0.1 A2:0.1~ A4:0.1"));
    CHECK(glimpses(line.left) == Values{110, 0, 440, 220, 220, 0});
    CHECK(glimpses(line.right) == Values{50, 0, 50, 50, 150, 0});
}

TEST_CASE("controllers override a patch's voicing, and the user overrides them") {
    const Values mono{110, 220, 440, 440, 110, 0};
    const Values poly{110, 330, 770, 550, 110, 0};
    CHECK(glimpses(voiced("", controller(0, 126, 1) + three_keys()).left) == mono);
    CHECK(glimpses(voiced("-- voicing: legato", controller(0, 127, 0) + three_keys()).left) ==
          poly);
    CHECK(voiced("-- voicing: legato", controller(0, 126, 1) + three_keys()).right[450] == 450);
    CHECK(glimpses(voiced("", controller(0, 127, 0) + three_keys(), {Voicing::mono}).left) == mono);

    const std::string leap = key_down(0, a2) + key_up(100, a2) + key_down(0, a4) + key_up(500, a4);
    const std::string slowest = controller(0, 5, 127);
    const std::string on = controller(0, 65, 127);
    const std::string off = controller(0, 65, 0);
    CHECK(voiced("", slowest + leap).left[100] == 440);
    CHECK(voiced("", slowest + on + leap).left[350] == Approx(110 * std::pow(4, 0.25 / 2)));
    CHECK(voiced("", on + leap).left[150] == Approx(220));
    CHECK(voiced("-- glide: 0.2", off + leap).left[100] == 440);
    CHECK(voiced("-- glide: 0.2", off + controller(0, 121, 0) + leap).left[200] == Approx(220));
    CHECK(voiced("", off + leap, {.glide = 0.2}).left[200] == Approx(220));
}

TEST_CASE("a glide and the held keys survive an edit, which may change the voicing") {
    const CompileOptions options{slow_rate, GENERATE(Engine::native, Engine::lazy)};
    const auto with = [](const char* comments) { return std::string(pitch_and_age) + comments; };
    Track track = live_track(with("-- voicing: legato\n-- glide: 0.2"), options);
    Synth& synth = track.synth();
    const auto edit = [&](const char* comments) {
        synth.remote().replace(compile_patch({"edit", with(comments)}, options));
        return listen(track, 51).left.back();
    };
    synth.note_on(1, 110, 1);
    listen(track, 10);
    synth.note_on(2, 440, 1);
    listen(track, 50);
    CHECK(edit("-- voicing: legato") == Approx(220));
    synth.note_off(2);
    CHECK(listen(track, 1).left[0] == 110);
    CHECK(edit("") == 110);
    synth.note_on(3, 330, 1);
    CHECK(listen(track, 1).left[0] == 440);
    CHECK(edit("-- voicing: mono") == 330);
    synth.note_off(3);
    CHECK(listen(track, 1).left[0] == 110);
    synth.note_on(4, 220, 1);
    synth.play({.kind = ScoreEvent::Kind::all_sound_off}); // panic forgets the keys
    synth.note_off(4);
    CHECK(listen(track, 50).left.back() == 0);
    CHECK(synth.sounding_notes() == 0);
}

TEST_CASE("a delay line follows a legato jump over the whole keyboard") {
    const std::string string = "-- voicing: legato\ny = 0.1*noise 0 + 0.99*delayBy (sr/freq) y";
    const Score score = parse_notes("20:0.03 r:0.03 127:0.02~ 0:0.2~ 100:0.02~ 30:0.1");
    const VoicingChoice glide{.glide = GENERATE(0.0, 0.013)};
    const Sides lazy = rendered(string, score, 20000, {.engine = Engine::lazy, .voicing = glide});
    const Sides native = rendered(string, score, 20000, {.voicing = glide});
    CHECK_THAT(native.left, Catch::Approx(lazy.left).margin(1e-12));
    CHECK(std::ranges::max(std::span(native.left).last(4000)) > 0);
}

TEST_CASE("a patch that reads its pitch once plays each key in tune, with a warning") {
    const std::string text = "-- voicing: legato\n-- glide: 0.5\ngate*head freq";
    CHECK(glimpses(rendered(text, score_in(midi_file(three_keys())), 600, {slow_rate}).left) ==
          Values{110, 220, 440, 440, 110, 0});
    CHECK_THAT(format(compile_patch({"once", text}, {.engine = Engine::lazy}).warnings.at(0)),
               Catch::Contains("once:3:11: the patch reads `freq` only at a note's start"));
}

TEST_CASE("a bad voicing comment is a warning at its value, and sets nothing") {
    const CompiledPatch patch = compile_patch(
        {"bad", "-- voicing: legatto\n-- glide: 60 ms\n-- glide: -1\n-- glide:\nfreq"},
        {.engine = Engine::lazy});
    CHECK(patch.voicing.written == VoicingChoice{});
    REQUIRE(patch.warnings.size() == 4);
    CHECK_THAT(format(patch.warnings[0]),
               Catch::Contains("bad:1:13:") && Catch::Contains("did you mean `legato`?"));
    CHECK_THAT(format(patch.warnings[1]),
               Catch::Contains("bad:2:11:") && Catch::Contains("from 0 to 60"));
}

TEST_CASE("a patch has the voicing of the instruments that it plays, if they agree") {
    const auto [text, voicing, warnings] = GENERATE(table<std::string, VoicingChoice, std::size_t>(
        {{"import bass; import reverb; out = bass; master = reverb", {Voicing::legato, 0.06}, 0},
         {"import bass as a; import bass as b; out = a + b\n-- glide: 1", {Voicing::legato, 1}, 0},
         {"import bass; import pluck; out = pluck", {}, 0},
         {"import bass; import pluck; out = bass + pluck", {}, 1},
         {"import bass; import pluck; out = bass + pluck\n-- voicing: mono", {Voicing::mono}, 0}}));
    CAPTURE(text);
    const CompiledPatch patch = compile_patch({"layers", text}, {.engine = Engine::lazy});
    CHECK(patch.voicing.written == voicing);
    CHECK(patch.warnings.size() == warnings);
}

TEST_CASE("more keys than a line holds leave no note stuck, and allocate nothing") {
    Track track =
        live_track(std::string(pitch_and_age) + "-- voicing: legato\n-- glide: 0.01", {slow_rate});
    std::array<double, 2> frame{};
    const auto step = [&] { track.render({}, {frame.data(), frame.data() + 1}, 1); };
    const std::size_t calls = heap_calls();
    for (NoteId note = 0; note < 600; ++note) {
        note < 300 ? track.synth().note_on(note, 100 + static_cast<double>(note), 1)
                   : track.synth().note_off(599 - note);
        step();
    }
    const std::size_t calls_after = heap_calls();
    CHECK(calls_after == calls);
    CHECK(frame[0] == 0);
}

} // namespace rondo::test
