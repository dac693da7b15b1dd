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

} // namespace rondo::test
