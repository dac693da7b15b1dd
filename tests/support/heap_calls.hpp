#pragma once

#include <cstddef>

namespace rondo::test {

/// How often this thread has allocated or freed: from C++, C or generated code alike.
std::size_t heap_calls();

} // namespace rondo::test
