// The steps from text to a module that back ends can take.
#pragma once

#include "IR/Module.h"
#include "rpn/Options.h"

#include <memory>

namespace rpn {

/// A text and the options for it, checked.
struct Input {
  /// Throws Error.
  Input(std::string_view text, Options given);

  Options options;
  Source source;
};

/// The module as the text has it.
Module readModule(const Input &input);
/// Lowers the module and, unless at -O0, simplifies it. With `polls` it counts steps even without a
/// limit on them.
void prepareModule(Module &module, const Options &options, bool polls);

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
