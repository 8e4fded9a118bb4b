// Checking the operands of a call against the program, and splitting them into an array per port.
//
// A kernel sees only real numbers. So a complex array becomes two arrays, one for each part, and a
// real array passed to a complex parameter is paired with a scalar zero.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"

namespace rpn {

struct PortView {
  /// A scalar has no dimensions. The element type is complex only where a real result goes into a
  /// complex output.
  ArrayView array;
  /// Whether the next port is the imaginary part of the same array.
  bool isRealPart = false;
  /// The index of the parameter or result to which this port belongs.
  std::size_t operand = 0;
};

/// The variable's name in quotes, for a diagnostic.
inline std::string quoteName(const Variable &variable) {
  return quote(variable.name.empty() ? "result" : variable.name);
}

/// Gives the ports of the inputs, and then of any outputs. `averages` says that the call takes a
/// mean, so that even an int result needs a float output. Throws Error.
std::span<const PortView> bindPorts(const Call &call, bool averages, Arena &arena);

} // namespace rpn
