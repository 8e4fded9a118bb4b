// The steps from text to a module that back ends can take.
#pragma once

#include "Sema/Surroundings.h"
#include "Transform/Rows/Gaps.h"
#include "Transform/Transforms.h"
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
/// The first passes of all that follow, which leave only the rows that back ends know.
void splitModule(Module &module, const Options &options);
/// The first passes of lowerModule(), after which the top level has the ports that callers see.
void settlePorts(Module &module, const Options &options, ArrayPassing passing);
/// With `polls` the module counts steps even without a limit on them.
void lowerModule(Module &module, const Options &options, bool polls, ArrayPassing passing);
/// Lowers the module and, unless at -O0, simplifies it.
void prepareModule(Module &module, const Options &options, bool polls, ArrayPassing passing);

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
