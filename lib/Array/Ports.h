// The operands of a call, checked against the program and split as its ports are.
//
// A kernel sees only real numbers. So a complex array becomes two arrays, one of each part, and a
// real one that feeds a complex parameter is paired with a scalar zero.
#pragma once

#include "Array/Call.h"
#include "Basic/Arena.h"

namespace rpn {

struct PortView {
  /// Of no dimensions for a scalar. Its element is complex only where a real result goes into a
  /// complex output.
  ArrayView array;
  /// The next port is the imaginary part of the same array.
  bool isRealPart = false;
  /// The position of its parameter or result.
  std::size_t operand = 0;
};

/// For a message.
inline std::string quoteName(const Variable &variable) {
  return quote(variable.name.empty() ? "result" : variable.name);
}

/// The inputs, and then any outputs. With `averages`, an int result gives floats. Throws Error.
std::span<const PortView> bindPorts(const Call &call, bool averages, Arena &arena);

} // namespace rpn
