// Running a program over arrays. Every call over rows, from any language, comes through here.
//
// A program that spans rows is first cut into stages by StagedCall, each of which is such a call.
// A call is planned in four steps, each with a file of its own:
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

/// Where a call that spans rows keeps its columns, if they may be too large for memory.
class ColumnStore {
public:
  ColumnStore() = default;
  ColumnStore(const ColumnStore &) = delete;
  ColumnStore &operator=(const ColumnStore &) = delete;
  virtual ~ColumnStore() = default;

  /// It lasts as long as the store. Throws Error.
  virtual Cell *allocate(std::size_t cells) = 0;
  /// Comes after each window of rows, which is then not needed for a while.
  virtual void evict() = 0;
};

struct Call {
  Executable &executable;
  /// These broadcast to `shape`.
  std::span<const Operand> inputs;
  std::span<const ArrayView> outputs;
  std::span<const std::size_t> shape;
  unsigned threads = 0;
  /// If set, this runs the rows and the call compiles nothing. It must have been chosen for columns
  /// with the same elements and strides.
  const KernelPlan *plan = nullptr;
  /// Set for a window of a larger call, which has seen to the warnings. Errors count rows from
  /// here.
  std::optional<std::size_t> firstRow{};
  /// For a call of one dimension.
  ColumnStore *store = nullptr;
};

// All these throw Error.

/// The outputs have the call's shape.
void mapArrays(const Call &call);
/// The outputs have the call's shape, but for an extent of 1 along each axis that is reduced.
void reduceArrays(const Call &call, Reduction reduction, std::span<const bool> isReduced);
/// Along every axis, for a call without outputs.
Totals reduceColumns(const Call &call, Reduction reduction);
/// The plan of mapArrays() or, with a reduction, of reduceColumns(). No element is read.
const KernelPlan &choosePlan(const Call &call, std::optional<Reduction> reduction);

} // namespace rpn
