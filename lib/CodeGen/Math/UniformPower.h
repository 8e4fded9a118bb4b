// x^y for a vector whose lanes all have the same exponent.
#pragma once

#include "CodeGen/Math/Real.h"

#include <functional>

namespace rpn::math {

/// Within 1 ULP. `general` emits the power for any exponent.
Real uniformPower(Real x, Real y, const std::function<Real()> &general);

} // namespace rpn::math
