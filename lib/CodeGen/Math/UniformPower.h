// x^y for a vector whose lanes all have the same exponent.
#pragma once

#include "CodeGen/Math/Real.h"

#include <functional>

namespace rpn::math {

/// The result is within 1 ULP. `general` emits the fallback, which must handle any exponent.
Real uniformPower(Real x, Real y, const std::function<Real()> &general);

} // namespace rpn::math
