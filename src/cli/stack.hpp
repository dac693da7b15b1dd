// The evaluator's limits on recursion count levels, so they hold only on a stack of known size.
#pragma once

#include <functional>

namespace rondo {

/// Gives `job`, and every thread that starts from now on, such a stack whatever `ulimit -s` says.
/// Throws what `job` throws.
void run_on_known_stack(const std::function<void()>& job);

} // namespace rondo
