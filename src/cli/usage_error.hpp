#pragma once

#include <stdexcept>

namespace rondo {

/// The command line itself is at fault, and not a file or a program that it names.
class UsageError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace rondo
