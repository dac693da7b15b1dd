// Lines for the user go to standard error: standard output may be carrying sound.
#pragma once

#include <cstdio>
#include <string>

namespace rondo {

inline void say(const std::string& line) {
    std::fputs((line + '\n').c_str(), stderr);
}

inline void warn(const std::string& line) {
    say("rondo: warning: " + line);
}

} // namespace rondo
