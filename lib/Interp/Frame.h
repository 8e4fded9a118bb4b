// The frame of one interpreted call, and the loop that runs its nodes.
#pragma once

#include "IR/Effects.h"
#include "IR/Parts.h"
#include "Runtime/Execution.h"

namespace rpn {

struct Frame {
  const Function *function;
  const Node *node;
  const Cell *arguments;
  /// Parallel to the function's nodes.
  Cell *values;
  /// How many more calls of deep functions (see Effects::isDeep) may nest.
  std::uint64_t depthLeft;

  [[nodiscard]] NodeId position() const { return NodeId(node - function->nodes.data()); }
  /// The value of an item, which must be a number.
  [[nodiscard]] Value valueOf(const Item &item) const {
    const std::array cells{values[raw(item.nodes.front())], values[raw(item.nodes.back())]};
    return readCells(cells.data(), item.type);
  }
  /// Copies the operands of the current Call or Return to `into`, and gives the end of the copy.
  Cell *copyOperands(Cell *into) const {
    const NodeId *list = function->operandLists.data() + raw(node->fields[0]);
#pragma GCC unroll 1
    for (const NodeId operand : std::span(list, raw(node->fields[1])))
      *into++ = values[raw(operand)];
    return into;
  }
};

inline rpn_span *spanOf(Cell array) { return static_cast<rpn_span *>(array.pointer); }

/// The length of an array whose elements have `size` bytes each.
inline std::int64_t lengthOf(Cell array, std::size_t size) {
  return static_cast<std::int64_t>(spanOf(array)->bytes / size);
}

/// Traces a node with a value after it has run, as `finished`, and a node without a value before it
/// runs, as `next`. `finished` may be null. Gives `next`.
const Node *trace(const Execution &execution, const Frame &frame, const Node *finished,
                  const Node *next);

/// Whether the function's nodes must go through the slower handler for traces and float32.
inline bool needsInspection(const Options &options, const Effects &effects) {
  return options.trace || effects.hasFloat32;
}

/// Runs nodes from the frame's current one, and gives the first Call or Return that it meets.
const Node *runToCallOrReturn(Execution &execution, const Frame &frame, bool isInspected);

} // namespace rpn
