#include "playback/eventually.hpp"
#include "studio/analysis/series_curves.hpp"

#include <catch2/catch.hpp>

using namespace rondo;

namespace {

struct Panel {
    Inbox inbox;
    SeriesSession session{inbox};

    bool settle() {
        return test::eventually([this] {
            inbox.run_posted();
            return !session.is_busy();
        });
    }
};

} // namespace

TEST_CASE("a series' terms arrive, grow on demand, and outlast a broken edit") {
    Panel panel;
    SeriesSession& session = panel.session;
    session.set_program({"", "1/(1 - 2*x)"});
    session.want_ratio(2);
    REQUIRE(panel.settle());
    CHECK(session.ratio().denominator == std::vector<double>{1, -2});
    CHECK(reach_of(coefficients_of(session.terms(), session.form(), 20)) == Approx(0.5));
    session.want(65);
    REQUIRE(panel.settle());
    CHECK(session.terms().at(64).exact.front() == "18446744073709551616");

    session.set_program({"", "log x"});
    REQUIRE(panel.settle());
    CHECK(session.error());
    CHECK(session.is_stale());
    CHECK(session.terms().size() == 65);
}

TEST_CASE("a series with a pole is shown from its lowest power") {
    Panel panel;
    SeriesSession& session = panel.session;
    session.set_program({"", "1/(x^2 - 2*x^3)"});
    session.want_ratio(2);
    REQUIRE(panel.settle());
    CHECK(session.pole() == 2);
    CHECK(session.terms().at(3).exact.front() == "8");
    CHECK(session.ratio().denominator == std::vector<double>{0, 0, 1, -2});
}

TEST_CASE("a series' warnings come with its terms, and go with its text") {
    Panel panel;
    panel.session.set_program({"", "x*[1+x]"});
    REQUIRE(panel.settle());
    CHECK(panel.session.warnings().size() == 1);
    panel.session.set_program({"", "x*(1+x)"});
    REQUIRE(panel.settle());
    CHECK(panel.session.warnings().empty());
}

TEST_CASE("a long computation can be cancelled, and another begun") {
    Panel panel;
    panel.session.set_program({"", "exp (exp x - 1)"});
    REQUIRE(panel.settle());
    panel.session.want(1'000'000);
    panel.session.cancel();
    CHECK(panel.session.is_cancelled());
    panel.session.set_program({"", "-- form: maclaurin\nexp (2*x)"});
    REQUIRE(panel.settle());
    CHECK(panel.session.terms().at(3).exact.front() == "8");
    CHECK(polynomial_at(coefficients_of(panel.session.terms(), panel.session.form(), 30), 0.5) ==
          Approx(std::exp(1)));
}
