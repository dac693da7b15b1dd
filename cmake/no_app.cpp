// Takes the place of ui/ when RONDO_APP is off.
#include "ui/app.hpp"

#include <stdexcept>

void rondo::ui::run_app(const AppOptions& /*options*/) {
    throw std::runtime_error("this build has no desktop app, since it was made with "
                             "-DRONDO_APP=OFF; `rondo --help` lists the other commands");
}
