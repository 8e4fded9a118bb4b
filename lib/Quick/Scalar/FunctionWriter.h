// Quick code for one function, in one pass over its nodes.
#pragma once

#include "Quick/Scalar/Operations.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn::quick {

/// What the functions of one program share while they are written.
struct Unit {
  const Host &host;
  const EffectTable &effects;
  /// The strings that the code prints. They must live as long as the code.
  std::forward_list<std::string> &texts;
  Assembler assembler{};
  /// Calls between functions, each to be patched once its callee has been written.
  std::vector<std::pair<Jump, FunctionId>> calls{};
};

/// A function's offsets in the code. `counted` and `plain` are the entry points with and without
/// the countdown of ScalarCode::Style::counter.
struct Entries {
  /// The function's first byte.
  std::size_t start;
  std::size_t counted;
  std::size_t plain;
};

/// The top level is called as `style` says. Any other function takes one pointer, to a cell for
/// each parameter followed by a cell for each result.
Entries writeFunction(Unit &unit, FunctionId id, const ScalarCode::Style &style);

} // namespace rpn::quick
