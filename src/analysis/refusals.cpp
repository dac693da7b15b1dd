#include "analysis/refusals.hpp"

#include <fmt/core.h>

namespace rondo::analysis {
namespace {

constexpr const char* advice =
    "a linear part can be analysed alone: select its block, or name it with `--at`";

/// Such as " (in `saturate`)", where the place is only the user's call.
std::string library_function_of(const Origin& origin) {
    std::string_view outermost;
    for (const NamePath* step = origin.path; step != nullptr && !step->in_program;
         step = step->outer) {
        outermost = step->name;
    }
    return outermost.empty() ? "" : fmt::format(" (in `{}`)", outermost);
}

} // namespace

void fail_nonlinear(const Vertex& vertex) {
    constexpr std::array names{"-",    "abs",  "floor", "frac", "sqrt", "sin", "cos", "tan",
                               "atan", "tanh", "exp",   "log",  "+",    "-",   "*",   "/",
                               "^",    "min",  "max",   "<",    "<=",   "==",  "/=",  "if"};
    static_assert(names.size() == static_cast<std::size_t>(Arithmetic::select) + 1);
    const std::string name = names.at(static_cast<std::size_t>(vertex.arithmetic));
    const std::string what = vertex.op == Op::lookup ? "a table is read at an index that moves"
                             : name == "*"           ? "`*` multiplies two signals"
                             : name == "/"           ? "`/` divides by a signal"
                             : name == "if"          ? "`if` chooses by a signal"
                             : name.starts_with('<')
                                 ? "a comparison is applied to a signal"
                                 : fmt::format("`{}` is applied to a signal", name);
    fail(vertex.origin.span,
         fmt::format("{} is nonlinear: {}{}", vertex.origin.equation(), what,
                     library_function_of(vertex.origin)),
         advice);
}

void fail_time_varying(const Vertex& vertex, std::string_view what) {
    fail(vertex.origin.span,
         fmt::format("{} is time-varying: {}{}", vertex.origin.equation(), what,
                     library_function_of(vertex.origin)),
         advice);
}

} // namespace rondo::analysis
