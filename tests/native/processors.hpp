#pragma once

#include <string>
#include <vector>

namespace rondo::test {

/// This processor, and narrower ones whose code it can run.
inline std::vector<std::string> processors() {
    std::vector<std::string> names{""};
#if defined(__x86_64__)
    names.emplace_back("x86-64");
    if (__builtin_cpu_supports("avx2")) {
        names.emplace_back("haswell");
    }
#endif
    return names;
}

} // namespace rondo::test
