#include "patcher/diagram/library.hpp"

#include "language/evaluation/primitives.hpp"
#include "language/evaluation/signal_primitives.hpp"
#include "language/shipped.hpp"

#include <algorithm>

namespace rondo::patcher {
namespace {

// The algebra of series is built in, so it has no equations to carry its doc comments.
constexpr std::string_view series_docs = R"(
-- | x (Series): The variable.

-- | deriv (Series): The derivative.
--   f (signal): a series

-- | integral (Series): The integral from 0. It delays, so it may close a loop.
--   f (signal): a series

-- | compose (Series): One series of another: f(g(x)).
--   f (signal): the outer one
--   g (signal, default x): the inner one, which starts with 0

-- | revert (Series): The inverse under composition.
--   f (signal, default x): a series that starts with 0

-- | recip (Series): One over a series.
--   f (signal, default 1): a series that does not start with 0

-- | toMaclaurin (Series): Coefficients as derivatives: term n times n!.
--   f (signal): a series

-- | toHorner (Series): Derivatives as coefficients: term n over n!.
--   f (signal): a series

-- | schroeder (Series): Schröder's function of a map.
--   u (signal, default 2*x): a series that starts with 0

-- | sqrt (Functions): The square root.
--   f (signal, default 1): a series

-- | log (Functions): The natural logarithm.
--   f (signal, default 1): a series
)";

Library read_library(ProgramKind kind) {
    const bool is_series = kind == ProgramKind::series;
    std::string text;
    for (const ShippedFile& file : shipped_library()) {
        if (file.name == "prelude" || (file.name == "series") == is_series) {
            text.append(file.text).append("\n");
        }
    }
    Library library;
    SignalSetting setting;
    for (const Primitive& primitive : is_series ? core_primitives() : signal_primitives(setting)) {
        library.primitives.emplace_back(primitive.name);
    }
    if (!is_series) {
        library.primitives.insert(library.primitives.end(), {"terms", "maclaurinTerms"});
    }
    auto parsed = std::make_shared<Parsed>(std::move(text), kind);
    if (is_series) {
        parsed->docs = read_documentation({"series", std::string(series_docs)}).functions;
        for (const std::string name :
             {"exp", "sin", "cos", "tan", "asin", "atan", "sinh", "cosh", "tanh"}) {
            parsed->docs.push_back(
                {name, "Functions", "The series of " + name + " f.", "", {{"f", "a series"}}});
        }
        for (const FunctionDoc& doc : parsed->docs) {
            library.primitives.push_back(doc.name);
        }
        library.primitives.emplace_back("pi");
        library.sources = {"x"};
    } else {
        parsed->docs = library_documentation();
        library.sources = {"freq",  "vel",    "gate", "pressure", "volume",
                           "wheel", "effort", "bpm",  "beats",    "input"};
    }
    library.top = top_scope(std::move(parsed), true);
    return library;
}

} // namespace

bool Library::is_primitive(std::string_view name) const {
    return std::ranges::find(primitives, name) != primitives.end();
}

bool Library::is_source(std::string_view name) const {
    return std::ranges::find(sources, name) != sources.end();
}

const Library& library_for(ProgramKind kind) {
    if (kind == ProgramKind::series) {
        static const Library series = read_library(kind);
        return series;
    }
    static const Library signals = read_library(kind);
    return signals;
}

Timing timing_of(const FunctionDoc& function, std::size_t index) {
    const std::string& name = function.name;
    const bool is_line = function.category == "Delays" || name == "waveguide" || name == "mode" ||
                         name.starts_with("comb") || name == "convolve" || name == "integral";
    if (is_line && index + 1 == function.arguments.size()) {
        return Timing::late;
    }
    // Only the compiler can tell whether a number is needed at once, or a term of a series, or the
    // input of an instrument's part, or that of a block that applies another.
    constexpr std::array<std::string_view, 7> opaque{
        "Streams", "Series", "Functions", "Strings", "Winds", "Percussion", "Bodies"};
    const bool is_certain =
        function.arguments[index].kind == ArgumentKind::signal && name != "overdrive" &&
        std::ranges::count(opaque, function.category) == 0 &&
        std::ranges::count(function.arguments, ArgumentKind::function, &ArgumentDoc::kind) == 0;
    return is_certain ? Timing::now : Timing::unknown;
}

} // namespace rondo::patcher
