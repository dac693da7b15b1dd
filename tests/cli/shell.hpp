// A user's shell, with the built `rondo` and the test scripts on its path.
#pragma once

#include "support/sounds.hpp"

namespace rondo::test {

class Shell : public Folder {
public:
    Outcome operator()(const std::string& script) const {
        return run("PATH='" RONDO_PATH "':$PATH\n" + script);
    }
};

/// 0.5 * sin(2 pi 440 n / sr), from n = 0, for ever.
constexpr const char* steady_tone = "0 : 0.5*y; y = sin h : 2*cos h*y - (0:y); h = 2*pi*440/sr";

} // namespace rondo::test
