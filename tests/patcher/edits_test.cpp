#include "dice.hpp"
#include "instruments/player.hpp"
#include "looking.hpp"

#include <catch2/catch.hpp>

using namespace rondo;
using namespace rondo::test;
using Catch::Contains;
using patcher::Document;

TEST_CASE("a string that is wired from the palette sounds at its note") {
    Document document;
    const std::string burst = document.add({}, entry_of(document, "burst"), {}).at(0);
    CHECK(first_samples(document.text() + "freq = 100", 3) == std::vector{0.0, 0.0, 0.0});
    const std::string sum =
        document.add_after({}, entry_of(document, "sum"), {200, 0}, burst).at(0);
    document.wire({}, sum, {"out", 0});
    const std::string guide =
        document.add_after({}, entry_of(document, "waveguide"), {200, 100}, sum).at(0);

    document.wire(
        {}, guide,
        {sum, likeliest_port(block_of(document, sum), block_of(document, guide)).value()});
    CHECK(equations_of(document) == "out = sum1\n"
                                    "burst = take (sr/freq) (0.25*noise 0)\n"
                                    "sum1 = burst + waveguide1\n"
                                    "waveguide1 = waveguide freq 3 1200 sum1\n");
    const Sound sound = Player(document.text(), 48000).play({64}, 0.6).between(0.1, 0.6);
    const double e4 = 440 * std::pow(2, -5.0 / 12);
    CHECK(cents_between(frequency_near(sound, e4), e4) == Approx(0).margin(1));
    CHECK(decay_seconds(sound, e4) == Approx(3).epsilon(0.05));
}

TEST_CASE("wiring rewrites only the operand") {
    Document document(
        "-- top\r\na = 1   -- one\r\nout  =  tanh(0.5)  <+>  2 -- two\r\nb = max  (-1)a\r\n");
    document.wire({}, "out", {"b", 0});
    document.set_number({}, "out", 0, -3);
    document.set_number({}, "out", 1, 1e-7);
    CHECK(equations_of(document) ==
          "-- top\r\na = 1   -- one\r\nout  =  tanh(-3)  <+>  1e-07 -- two\r\nb = max  out a\r\n");
}

TEST_CASE("a changed number writes positions only to keep blocks from jumping") {
    Document document("a = 1\nout = a\n");
    document.set_number({}, "a", 0, 2);
    CHECK(document.text() == "a = 2\nout = a\n");
    const patcher::Point place = block_of(document, "out").position;
    document.set_number({}, "a", 0, 0.123456789012);
    CHECK(block_of(document, "out").position == place);
}

TEST_CASE("an unwired formula keeps its port") {
    const std::string text = "a = sin 1; b = 2*a*vel + a; out = b\n";
    Document document(text);
    document.unwire({}, port_of(document, "b", "a"));
    CHECK(equations_of(document) == "a = sin 1; b = 2*a*vel + a where { a = 1 }; out = b\n");
    CHECK(wires_of(*document.diagram()) == "b>out vel>b");
    document.wire({}, "a", port_of(document, "b", "a"));
    CHECK(equations_of(document) == text);
    document.rewire({}, port_of(document, "b", "vel"), port_of(document, "b", "a"));
    CHECK(wires_of(*document.diagram()) == "b>out vel>b");
}

TEST_CASE("a new formula's unknown names are inputs, and no error") {
    Document document("out = 0.25\n");
    document.set_formula({}, "out", "  2*gain1 + 3/size -- a note");
    CHECK(equations_of(document) == "out = 2*gain1 + 3/size where gain1 = 1; size = 1\n");
    CHECK(first_samples(document.text(), 1).at(0) == 5);
}

TEST_CASE("a refused edit says why and changes nothing") {
    const std::string text =
        "k = param \"k\" 1 0 2\ny = 1\nf s = s\nout = sin k + y where y = vel\n";
    Document document(text);
    CHECK_THROWS_WITH(document.wire({}, "y", port_of(document, "out", "k")),
                      Contains("of its own"));
    CHECK_THROWS_WITH(document.wire({}, "f", {"y", 0}), Contains("is a function"));
    CHECK_THROWS_WITH(document.rename({}, "k", "sin"), Contains("in use"));
    CHECK_THROWS_WITH(document.rename({}, "k", "y"), Contains("in use"));
    CHECK_THROWS_WITH(document.rename({}, "k", "two words"), Contains("cannot be a name"));
    CHECK_THROWS_WITH(document.rename({}, "vel", "v"), Contains("elsewhere"));
    CHECK_THROWS_WITH(document.set_formula({}, "y", "1 +"), Contains("expected a value"));
    CHECK_THROWS_WITH(document.set_formula({}, "y", "1; z = 2"), Contains("one expression"));
    CHECK_THROWS_WITH(document.set_number({}, "k", 0, 3), Contains("0 to 2"));
    CHECK_THROWS_WITH(document.paste({}, "Dear Sir,", {}), Contains("clipboard"));
    CHECK_THROWS_WITH(document.remove({}, {"y", "nobody"}), Contains("nobody"));
    CHECK(document.text() == text);
    CHECK(document.undo_name().empty());
}

TEST_CASE("renaming follows the scope of the name") {
    Document document("a = param \"a\" 1 0 2 -- a\nf a = a\nout = f a + (\\a -> a) a\n");
    document.rename({}, "a", "level");
    document.rename({}, "out", "all");
    CHECK(equations_of(document) == "level = param \"level\" 1 0 2 -- a\nf a = a\nall = f level + "
                                    "(\\a -> a) level\nout = all\n");
}

TEST_CASE("a signal goes round a deleted block, and a knob leaves its value") {
    Document document("-- Hz\ncut = param \"cut\" 800 20 900\ntone = saw cut\nsoft = dcBlock tone "
                      "-- gone\nout = soft\n");
    document.remove({}, {"soft", "cut"});
    CHECK(equations_of(document) == "-- Hz\ntone = saw 800\nout = tone\n");
    document.remove({}, {"out"});
    CHECK(equations_of(document) == "-- Hz\ntone = saw 800\nout = 0\n");
}

TEST_CASE("copies keep the wires among them, and their places") {
    Document document("k = param \"k\" 1 0 2 -- a knob\ny = k*vel\nout = y\n");
    const auto gap = [&](const char* a, const char* b) {
        return block_of(document, a).position - block_of(document, b).position;
    };
    CHECK(document.duplicate({}, {"k", "y"}) == patcher::Ids{"k1", "y1"});
    CHECK_THAT(equations_of(document),
               Catch::EndsWith("k1 = param \"k1\" 1 0 2 -- a knob\ny1 = k1*vel\n"));
    CHECK(gap("k1", "y1") == gap("k", "y"));
    Document other;
    other.paste({}, document.copy({}, {"y", "k"}), {5, 7});
    CHECK(wires_of(*other.diagram()) == "k>y vel>y");
}

TEST_CASE("an edit inside a block names the parts that it must") {
    Document document("out = 1 : 0.5*out + (0 : out)\n");
    const patcher::Path inside{"out"};
    document.unwire(inside, {"=.0.1", 1});
    CHECK(equations_of(document) == "out = 1 : 0.5*out + 0 where z = 0 : out\n");
    document.wire(inside, "z", {"=.0.1.0", 0});
    CHECK(equations_of(document) == "out = 1 : z*out + 0 where z = 0 : out\n");
    document.remove(inside, {"=.0.1.0"});
    CHECK(first_samples(document.text(), 2) == std::vector{1.0, 0.0});
}

TEST_CASE("an edit inside the library copies the functions on the way to it") {
    const std::string text = "out = gain 20 1\n";
    Document document(text);
    const patcher::Path path{"gain", "fromDb"};
    CHECK(document.diagram(path)->is_library);
    document.set_number(path, "=.0", 0, 3);
    CHECK(document.text() == text + "gain db s = fromDb db*s\nfromDb db = 3^(db/20)\n");
    CHECK(first_samples(document.text(), 1).at(0) == Approx(3));
    CHECK(block_of(document, "out").ports.at(0).label == "db");
    CHECK_THROWS_WITH(Document("fromDb = 2\nout = gain 0 1").unwire({"gain"}, {"=", 0}),
                      Contains("rename"));
}

TEST_CASE("a dragged number is a knob in a program of the same sound") {
    Document document(
        "k = param \"k\" 2 0 4\nout = y where y = 1 : k*0.25*delayBy 2 y + 0*noise 1\n");
    const std::vector<double> expected{1, 0, 0, 0.5, 0, 0, 0.25};
    for (const auto& [block, literal] :
         {std::pair<const char*, std::size_t>{"k", 0}, {"out", 1}, {"out", 2}}) {
        const std::string text = document.text_with_knob({}, block, literal, "held").value();
        CHECK_THAT(text, Contains("param \"held\""));
        CHECK(first_samples(text, 7) == expected);
    }
    CHECK_FALSE(document.text_with_knob({}, "out", 4, "held"));
    CHECK(document.make_knob({}, "out", 2) == "knob");
    CHECK(first_samples(document.text(), 7) == expected);
}

TEST_CASE("typing and wiring share one history") {
    Document document("a = 1\nout = 0\n");
    document.type(5, 5, "0");
    document.type(6, 6, "0");
    document.wire({}, "a", {"out", 0});
    CHECK(document.undo_name() == "wire");
    document.undo();
    CHECK(document.text() == "a = 100\nout = 0\n");
    CHECK(document.undo() == 5);
    CHECK(document.text() == "a = 1\nout = 0\n");
    CHECK_FALSE(document.undo());
    CHECK(document.redo() == 7);
    CHECK(document.redo_name() == "wire");
}

TEST_CASE("a patch of sums, products and delays sounds as a model of its wires does") {
    struct Unit {
        std::string kind;
        std::vector<std::string> inputs; // a block, or empty for the number
    };
    constexpr double number = -0.5;
    for (unsigned seed = 0; seed < runs() / 6; ++seed) {
        Dice dice(seed);
        Document document;
        std::map<std::string, Unit> units;
        patcher::Ids ids;
        for (int count = 0; count < 8; ++count) {
            const std::string kind = dice.pick(std::array{"sum", "product", "unit delay"});
            const std::string id =
                ids.emplace_back(document.add({}, entry_of(document, kind), {}).at(0));
            units[id] = {kind, std::vector<std::string>(kind == "unit delay" ? 1 : 2)};
            for (std::size_t literal = 0; literal < units[id].inputs.size(); ++literal) {
                document.set_number({}, id, literal, number);
            }
        }
        for (int count = 0; count < 14; ++count) {
            const std::size_t to = 1 + dice.below(ids.size() - 1);
            Unit& unit = units[ids[to]];
            const bool is_delay = unit.kind == "unit delay"; // which alone may read a later block
            const std::size_t port = is_delay ? 0 : dice.below(unit.inputs.size() + 1);
            unit.inputs.resize(std::max(unit.inputs.size(), port + 1));
            unit.inputs[port] = ids[dice.below(is_delay ? ids.size() : to)];
            document.wire({}, unit.inputs[port], {ids[to], port});
        }
        document.wire({}, ids.back(), {"out", 0});
        INFO(document.text());
        std::map<std::string, double> now{{"", number}};
        std::map<std::string, double> before;
        for (const double sample : first_samples(document.text(), 3)) {
            for (const std::string& id : ids) {
                const Unit& unit = units[id];
                double value = unit.kind == "product" ? 1 : 0;
                for (const std::string& input : unit.inputs) {
                    value = unit.kind == "product"
                                ? value * now[input]
                                : value + (unit.kind == "sum" ? now : before)[input];
                }
                now[id] = value;
            }
            CHECK(sample == Approx(now[ids.back()]).margin(1e-12));
            before = now;
        }
    }
}
