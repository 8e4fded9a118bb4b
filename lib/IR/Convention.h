// What compiled functions pass to each other, for every back end that compiles.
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
    /// One pointer to a cell for each parameter, in place of them all.
    ParamCells,
    /// A number, or the elements of an array.
    Param,
    /// Follows the elements of an array.
    Length,
    /// A pointer to a cell for each result, where they are several. A single one is returned.
    ResultCells,
  };

  Kind kind;
  /// For Param and Length, the position of the parameter.
  std::size_t param = 0;
};

/// The arguments that stand for the parameters themselves, which is also how they lie in cells.
std::vector<Argument> paramArguments(const Function &function);

struct Convention {
  /// What a back end may choose.
  struct Style {
    bool isMasked = false;
    /// Outlining needs this, and LLVM is slow on very long lists.
    bool passesManyParamsInMemory = false;
  };

  Convention(const Function &function, const Effects &effects, Style style);

  /// Whether this is just what C would do.
  [[nodiscard]] bool isPlain() const {
    return !takesContext && !paramsInMemory && !resultsInMemory;
  }

  const bool takesContext;
  const bool paramsInMemory;
  const bool resultsInMemory;
  /// In order.
  std::vector<Argument> arguments;
};

} // namespace rpn
