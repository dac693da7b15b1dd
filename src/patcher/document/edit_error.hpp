#pragma once

#include <stdexcept>

namespace rondo::patcher {

/// Why an edit was refused, in words for the user.
class EditError : public std::runtime_error {
public:
    using std::runtime_error::runtime_error;
};

} // namespace rondo::patcher
