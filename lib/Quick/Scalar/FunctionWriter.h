// Quick code for one function, in one pass over its nodes.
#pragma once

#include "Quick/Scalar/Operations.h"
#include "Quick/Scalar/ScalarCode.h"

namespace rpn::quick {

/// What the functions of one program share while they are written.
struct Unit {
  const Host &host;
  const EffectTable &effects;
  /// What the code prints. It must live as long as the code.
  std::forward_list<std::string> &texts;
  Assembler assembler{};
  /// To be aimed once all functions are written.
  std::vector<std::pair<Jump, FunctionId>> calls{};
};

/// Positions in the code.
struct Entries {
  /// The function's first byte.
  std::size_t start;
  std::size_t counted;
  std::size_t plain;
};

/// The top level follows `style`. Any other function takes one pointer, to a cell for each
/// parameter and then one for each result.
Entries writeFunction(Unit &unit, FunctionId id, const ScalarCode::Style &style);

} // namespace rpn::quick
