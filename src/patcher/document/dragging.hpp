// How a number follows the mouse. Wide ranges, as of frequencies and times, are not linear.
#pragma once

#include "patcher/diagram/diagram.hpp"

namespace rondo::patcher {

/// How far along its range `value` lies, from 0 to 1.
double share_of(const Literal& literal, double value);

/// The inverse, rounded to `digits` significant digits so that the text stays readable.
double value_at(const Literal& literal, double share, int digits = 3);

/// Its word for a value, or else the digits.
std::string text_at(const Literal& literal, double value);

} // namespace rondo::patcher
