// A text with its options, and the module that is read from it.
#pragma once

#include "Sema/Surroundings.h"
#include "Transform/Rows/Gaps.h"
#include "rpn/Emit.h"
#include "rpn/detail/Variants.h"

#include <memory>

namespace rpn {

/// A text and the options for it, checked.
struct Input {
  /// Throws Error.
  Input(std::string_view text, Options given);

  Options options;
  Source source;
  Surroundings surroundings;
  detail::Variant variant;
  /// If set, aggregates leave out missing values, and the program takes the gaps of each row last.
  std::optional<GapBits> gapBits;
  /// Set by readModuleAndWarn().
  std::vector<Diagnostic> warnings;
};

/// The module as the text has it, with any derivatives. With a `function`, the top level is
/// replaced by a call of it.
Module readModule(const Input &input, std::string_view function = {});
/// The first reading of a text, which also finds, keeps and reports its warnings.
Module readModuleAndWarn(Input &input);

/// With `topLevelOnly`, no function is exported.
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
