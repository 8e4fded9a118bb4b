// The preconditions that a pass can have. Each is tested by inspecting the module, so no pass has
// to record that it has run, and a module that was read from text is judged like any other.
#pragma once

#include "IR/Module.h"

namespace rpn::need {

enum Need : std::uint16_t {
  Nothing = 0,
  NotLowered = 1 << 0,
  /// No pass has added a node or a constant array that source text cannot express.
  OnlySourceNodes = 1 << 1,
  NoFormulas = 1 << 2,
  NoComplexNumbers = 1 << 3,
  NoRowNodes = 1 << 4,
  NoArrayLiterals = 1 << 5,
  NoArrayResults = 1 << 6,
  Lowered = 1 << 7,
  NotOutlined = 1 << 8,
  /// No pass with the trait Lowers has changed the module.
  SourceLevel = 1 << 9,

  Expanded = NoFormulas | NoComplexNumbers,
  ReadyToLower = NotLowered | Expanded | NoRowNodes | NoArrayLiterals | NoArrayResults,
};

/// Describes the first of `needs` that the module does not meet, with its remedy. The text follows
/// the words "the pass needs". It is empty if all are met.
std::string_view findUnmet(unsigned needs, const Module &module);

} // namespace rpn::need
