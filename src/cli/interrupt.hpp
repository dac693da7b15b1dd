// Ctrl-C, SIGTERM and SIGHUP as a request to stop, so that a command can end tidily.
#pragma once

#include <exception>

namespace rondo {

class Interrupted : public std::exception {};

/// From now on these signals only raise a flag. A program that is stuck, and does not heed it
/// within a few seconds, is killed after all.
void catch_interrupts();

[[nodiscard]] bool is_interrupted();
void throw_if_interrupted();

/// Ends as the signal would have ended us, which tells a calling shell to stop too.
[[noreturn]] void die_of_interrupt();

} // namespace rondo
