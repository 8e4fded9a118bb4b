// The calling convention between compiled functions, shared by every back end that compiles.
#pragma once

#include "IR/Effects.h"

namespace rpn {

/// One argument of a compiled function.
struct Argument {
  enum class Kind : std::uint8_t {
    Context,
    /// How many more deep calls may nest.
    Depth,
    /// The active lanes.
    Mask,
    /// A pointer to an array with a cell for each parameter, which replaces the Param arguments.
    ParamCells,
    /// A number, or the pointer to an array's elements.
    Param,
    /// An array's length, which follows its Param.
    Length,
    /// A pointer to an array with a cell for each result, if there are several. A single result is
    /// the return value.
    ResultCells,
  };

  Kind kind;
  /// For Param and Length, the position of the parameter.
  std::size_t param = 0;
};

/// The Param and Length arguments of a function. Parameters passed in cells have the same order.
std::vector<Argument> paramArguments(const Function &function);

struct Convention {
  /// What a back end may choose.
  struct Style {
    bool isMasked = false;
    /// Outlining needs this, and LLVM is slow on very long argument lists.
    bool passesManyParamsInMemory = false;
  };

  Convention(const Function &function, const Effects &effects, Style style);

  /// Whether the function has an ordinary C signature: no context, and nothing passed in cells.
  [[nodiscard]] bool isPlain() const {
    return !takesContext && !paramsInMemory && !resultsInMemory;
  }

  const bool takesContext;
  const bool paramsInMemory;
  const bool resultsInMemory;
  /// All arguments, in the order in which they are passed.
  std::vector<Argument> arguments;
};

} // namespace rpn
