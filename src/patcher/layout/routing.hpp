// Leads wires between the blocks. It goes by their places alone, so hand-made layouts get it too.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

void route_wires(Diagram& diagram);

/// A wire from an output to an input with nothing in its way.
std::vector<Point> free_route(Point from, Point to);

} // namespace rondo::patcher
