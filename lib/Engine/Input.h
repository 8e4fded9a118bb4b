// A program's text with its options, and reading a module from them.
#pragma once

#include "Sema/Surroundings.h"
#include "Transform/Rows/Gaps.h"
#include "rpn/Emit.h"
#include "rpn/detail/Variants.h"

#include <memory>

namespace rpn {

/// A text and its options, which the constructor has validated.
struct Input {
  /// Throws Error.
  Input(std::string_view text, Options given, detail::Variant form = {});

  detail::Variant variant;
  Options options;
  Source source;
  Surroundings surroundings;
  /// If set, aggregates leave out gaps, and the program takes an extra last parameter whose bits
  /// mark the gaps of each row.
  std::optional<GapBits> gapBits;
  /// Set by readModuleAndWarn().
  std::vector<Diagnostic> warnings;
};

/// Parses the text, and applies what the input asks for, such as derivatives. The module is not yet
/// lowered. With a `function`, the top level is replaced by a call of that function.
Module readModule(const Input &input, std::string_view function = {});
/// Like readModule(), for the first reading of a text: also stores and reports its warnings.
Module readModuleAndWarn(Input &input);

/// Gives the module in the output format that `what` asks for. With `topLevelOnly`, only the top
/// level is exported.
std::string emitModule(Module module, const Input &input, const EmitOptions &what,
                       bool topLevelOnly = false);

/// Runs `action`, and reports exhausted memory as an Error like any other limit.
template <class Action>
auto withinMemory(Action action) {
  try {
    return action();
  } catch (const std::bad_alloc &) {
    throwError(Diag::OutOfMemory);
  }
}

} // namespace rpn
