// Which array each array value stands for, where that is the same in every execution.
//
// A name for an array never changes, so only a parameter can stand for several. A parameter that
// gets the same array at every call has that array's origin. Values with different origins never
// alias, which lets LLVM vectorise a loop without testing for overlap, and keep an element in a
// register across stores to other arrays.
#pragma once

#include "IR/Module.h"

#include <optional>

namespace rpn {

/// The node that makes an array, or one of the two constants below.
struct ArrayOrigin {
  FunctionId function = FunctionId::None;
  NodeId node = NodeId::None;

  bool operator==(const ArrayOrigin &) const = default;
};

/// A constant array, or an array from a caller outside the module. These may overlap each other.
inline constexpr ArrayOrigin outsideOrigin{FunctionId::None, NodeId{0}};
/// The value may stand for any array.
inline constexpr ArrayOrigin unknownOrigin{};

class ArrayOrigins {
public:
  /// `roots` are the functions that are called from outside.
  ArrayOrigins(const Module &module, std::span<const FunctionId> roots);

  [[nodiscard]] ArrayOrigin of(FunctionId function, NodeId array) const {
    return find(function, array).value_or(unknownOrigin);
  }

private:
  /// Returns nothing for a parameter to which no call has passed an array so far.
  [[nodiscard]] std::optional<ArrayOrigin> find(FunctionId function, NodeId array) const;

  const Module &module;
  IndexVector<FunctionId, std::vector<std::optional<ArrayOrigin>>> ofParams;
};

} // namespace rpn
