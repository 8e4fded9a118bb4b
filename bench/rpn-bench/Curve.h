// The time from a formula's text to its n-th result.
#pragma once

#include "Formulas.h"

namespace rpn::tools {

/// Prints a line for each n: the file's name, n, and then geometric means in microseconds for RPN,
/// the yardstick, muparser, and RPN's interpreter and JIT alone.
void measureCurve(const FormulaFile &file);

/// For a program of one parameter, prints a line for each n: n, and then the microseconds under
/// Engine::Auto, Engine::Quick and Engine::JIT.
void measureEngines(const std::string &text);

} // namespace rpn::tools
