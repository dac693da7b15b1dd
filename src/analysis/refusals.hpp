// Why a patch has no transfer function, in words.
#pragma once

#include "analysis/flow.hpp"

namespace rondo::analysis {

[[noreturn]] void fail_nonlinear(const Vertex& vertex);
/// `what` is as in "the length of a delay changes".
[[noreturn]] void fail_time_varying(const Vertex& vertex, std::string_view what);

} // namespace rondo::analysis
