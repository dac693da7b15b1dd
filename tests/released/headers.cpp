// A user of each public name in the headers that version 0.1 installed. It must go on compiling
// and linking against them, so nothing here may be changed to suit a later version.
#include "language/diagnostic.hpp"
#include "language/source.hpp"
#include "series/coefficient.hpp"
#include "series/error.hpp"
#include "series/notation.hpp"
#include "series/options.hpp"
#include "series/pade.hpp"
#include "series/program.hpp"
#include "series/series.hpp"
#include "stream/cell.hpp"
#include "stream/combinators.hpp"
#include "stream/fix.hpp"
#include "stream/stream.hpp"

#include <iostream>
#include <source_location>

namespace {

using namespace rondo;
using namespace rondo::series;

void require(bool holds, std::source_location place = std::source_location::current()) {
    if (!holds) {
        throw std::logic_error("headers.cpp fails at line " + std::to_string(place.line()));
    }
}

template <class Error> Error thrown_by(const std::function<void()>& step) {
    try {
        step();
    } catch (const Error& error) {
        return error;
    }
    throw std::logic_error("nothing was thrown");
}

void use_streams() {
    using Ints = Stream<int>;
    const Ints counting = iterate([](int n) { return n + 1; }, 0);
    const Ints odd = filter([](int n) { return n % 2 == 1; }, counting);
    require(take(2, zip_with(std::plus{}, odd, map(std::negate{}, repeat(1)))) ==
            std::vector{0, 2});
    require(decon(odd, [](int n, const Ints& rest) { return cons(-n, rest); }).head() == -1);
    require(decon2(odd, counting, [](int a, const Ints&, int b, const Ints& rest) {
                return cons(a + b, rest);
            }).head() == 1);
    Ints rest = counting.tail();
    require(rest.pop() == 1 && *rest.begin() == 2 && rest.begin() != rest.end());
    require(rondo::fix<int>([](const Ints& self) { return cons(7, self); }).tail().head() == 7);
    const auto pair = rondo::fix2<int>(
        [](const Ints& a, const Ints& b) { return std::pair(cons(1, b), cons(2, a)); });
    require(take(3, pair.first) == std::vector{1, 2, 1});
    thrown_by<Unproductive>(
        [] { take(1, rondo::fix<int>([](const Ints& self) { return self; })); });

    const auto knot = std::make_shared<Knot<int>>();
    const Ints loop = knot->open();
    knot->tie(cons(3, loop));
    require(owning(loop, knot).head() == 3);
    const Ints made = produce<int>(
        {}, [](Cell& target, std::vector<CellRef>&) { return ValueCell<int>::yield(target, 4); });
    require(made.head() == 4 && made.cell()->ready());
}

void use_coefficients() {
    const Coefficient half = Coefficient::parse("1/2");
    const Coefficient zero;
    require(half == Coefficient::exactly(0.5) && half.to_double() == 0.5 && (-half).sign() == -1);
    require((half + half * half - half / 2).to_string() == "1/2" && !half.is_integer());
    require(half.to_float().kind() == Coefficient::Kind::real);
    require(Coefficient::polynomial({1, 2}).parts().size() == 2);
    require(decimal_of(Coefficient::pi(), 3) == "3.14");
    require(pow(half, Coefficient(-1)) == 2 && floor(half) == 0 && abs(-half) == half);
    require(exp(zero) == cos(zero) && log(Coefficient(1)).is_zero());
    require((sin(zero) + tan(zero) + atan(zero) + tanh(zero)).is_zero());
    require(float_bits >= 1024 && most_bits >= 1U << 24U && most_terms >= 10'000'000 &&
            highest_pade_degree >= 1000 && longest_search >= 1000 && highest_power >= 1000);
    throw_when_out_of_memory();
}

void use_series() {
    const Series x = Series::x();
    const Series ones = 1 / (1 - x);
    const auto starts = [](const Series& f, const std::vector<Coefficient>& terms) {
        return f.take(terms.size()) == terms;
    };
    require(starts(cons(Series(5), drop(1, delay(2, truncate(1, ones)))), {5, 0, 1, 0}));
    require(starts(head(ones) + scale(2, -x), {1, -2, 0}));
    require(starts(map_terms(x, [](const Coefficient& c) { return c * 3; }), {0, 3}));
    require(starts(pow(Series::polynomial({1, 1}), Series(2)), {1, 2, 1, 0}));
    require(starts(compose(ones, revert(x * ones)), {1, 1, 0}));
    require(starts(deriv(integral(ones)), {1, 1}) && starts(to_maclaurin(exp(x)), {1, 1, 1}));
    require(starts(log(to_horner(ones)), {0, 1, 0}) && starts(sqrt(ones * ones), {1, 1, 1}));
    require(starts(sin(x) + cos(x) + tan(x) + atan(x) + tanh(x), {1, 4}));
    require(starts(Series(Series(ones).stream()), {1, 1}) && starts(Series(x.view()), {0, 1}));

    require(series::fix([&](const Series& t) { return 1 + x * t * t; })[3] == 5);
    const auto waves = series::fix2(
        [](const Series& s, const Series& c) { return std::pair(integral(c), 1 - integral(s)); });
    require(waves.first[1] == 1);
    const Unknown unknown;
    unknown.define(1 + x * unknown);
    require(unknown[9] == 1 && Unknown([] { return Series(2); }, Label{1})[0] == 2);
    require(defer([] { return Series(2); })[0] == 2);
    const auto same = [](const Series& f) { return f; };
    require(with_terms(x, 2, same)[1] == 1 && with_terms(x, 2, x, std::plus{})[1] == 2);
    require(with_order(x, "x", [](const Series&, std::size_t n) { return Series(n); })[0] == 1);
    require(with_polynomial(x, [] { return SeriesError("cause", "hint"); }, same)[1] == 1);

    Series growing = ones * ones;
    growing.compute(2);
    require(growing.compute_more(4) > 0 && growing.try_compute(4) && growing.known() >= 4);
    require(growing.end() == endless);
    const Ratio ratio = pade(ones, 0, 1);
    require(ratio.numerator.size() == 1 && ratio.denominator.at(1) == -1);

    const std::atomic<bool> raised = true;
    thrown_by<Cancelled>([&] { throw_if_raised(CancelFlag{&raised}); });
    const auto stuck = thrown_by<UnproductiveSeries>(
        [] { series::fix([](const Series& f) { return f + 1; }).compute(1); });
    require(stuck.loop.empty() && !stuck.label && stuck.hint.empty());
}

void use_programs() {
    require(declared_form("-- form: maclaurin\nx") == Form::maclaurin);
    SeriesProgram program({"mine", "1/(1 - 2*x)"}, Form::horner);
    require(program.compute_more(3) > 0 && program.term(3) == 8 && program.end() == endless);
    for (const Format format :
         {Format::text, Format::lines, Format::json, Format::latex, Format::bfile}) {
        Notation notation(format, Form::horner, false);
        std::string text = notation.term(7);
        text += notation.ending(true) + notation.ending_at_fault();
        require(text.find('7') != std::string::npos);
        require(notation.ratio(program.pade(0, 1)).find('2') != std::string::npos);
    }

    const Source source{.name = "mine", .text = "a + b", .is_library = false, .is_series = true};
    const Span span = Span{&source, 0, 1}.through({&source, 4, 5});
    require(span.text() == "a + b" && span.in_program());
    const Diagnostic fault =
        thrown_by<ProgramError>([&] { fail(span, "cause", "hint"); }).diagnostics().at(0);
    const Place& place = fault.place;
    require(place.file == "mine" && place.line == 1 && place.column == 1 && place.width == 5 &&
            place.line_text == source.text);
    require(fault.message == "cause" && fault.hint == "hint" && fault.remarks.empty());
    require(format(Diagnostic{span, "cause", "", {Remark{span, "here"}}}).starts_with("mine:1:1"));
    require(nearest_name("flut", {"flute"}) == "flute");
}

} // namespace

int main() {
    try {
        use_streams();
        use_coefficients();
        use_series();
        use_programs();
    } catch (const std::exception& error) {
        std::cerr << error.what() << '\n';
        return 1;
    }
}
