// Running a program over arrays. Every call over rows, from any language, comes through here.
//
// StagedCall runs a program that spans rows as a series of such calls, one for each stage and
// window. A call is planned in four steps, each with a file of its own:
//
//   Ports    The operands become one array of real numbers for each port of the program.
//   Tiling   Their axes are ordered and merged, and cut into tiles of two dimensions.
//   Job      The strides within a tile decide which kernels the engine is asked for.
//   Worker   On each thread, runs the preludes and then the main kernel, tile after tile.
#pragma once

#include "Array/Reducer.h"
#include "Engine/Executable.h"
#include "rpn/detail/Broadcast.h"

namespace rpn {

using detail::ArrayView;
using detail::Operand;

/// Storage for the columns of a call that spans rows, if they may be too large for memory.
class ColumnStore {
public:
  ColumnStore() = default;
  ColumnStore(const ColumnStore &) = delete;
  ColumnStore &operator=(const ColumnStore &) = delete;
  virtual ~ColumnStore() = default;

  /// The cells last as long as the store. Throws Error.
  virtual Cell *allocate(std::size_t cells) = 0;
  /// Called after each window of rows, whose cells will not be needed again for a while.
  virtual void evict() = 0;
};

struct Call {
  Executable &executable;
  /// The inputs must broadcast to `shape`.
  std::span<const Operand> inputs;
  std::span<const ArrayView> outputs;
  std::span<const std::size_t> shape;
  unsigned threads = 0;
  /// If set, the call uses this plan and compiles nothing. The plan must have been chosen for
  /// columns with the same element types and strides.
  const KernelPlan *plan = nullptr;
  /// Set if this call is a window of a larger one: the number of its first row, which is added to
  /// the row in an error. The larger call has already given the warnings.
  std::optional<std::size_t> firstRow{};
  /// Optional, and only for a call of one dimension.
  ColumnStore *store = nullptr;
};

// The functions below throw Error.

/// The outputs have the call's shape.
void mapArrays(const Call &call);
/// The outputs have the call's shape, except for an extent of 1 along each reduced axis.
void reduceArrays(const Call &call, Reduction reduction, std::span<const bool> isReduced);
/// Reduces along every axis. The call has no outputs.
Totals reduceColumns(const Call &call, Reduction reduction);
/// Gives the plan of mapArrays() or, with a reduction, of reduceColumns(). Reads no element.
const KernelPlan &choosePlan(const Call &call, std::optional<Reduction> reduction);

} // namespace rpn
