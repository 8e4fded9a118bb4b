// The order in which a call visits its elements.
//
// Axes of extent 1 are dropped. The others are sorted by their strides, and those that follow on
// from each other in every port become one. Two of them then span the tiles: the rows of a run go
// along the inner one, and the runs along the outer one.
//
//   x[1000, 1000] + y[1000, 1000]   One axis of a million. A tile is one run.
//   x[1000, 1000] + y[1000]         Runs of 1,000, each with the same y.
//   x[1000, 3] + y[3]               Runs too short for a vector, so those of a tile are joined.
//   x[1000, 1000] + transposed y    Narrow tiles, which use each cache line of y before it is lost.
//
// The tiles of a reduction depend on neither the threads nor the engine, since they fix the order
// of its operations.
#pragma once

#include "Array/Ports.h"
#include "Runtime/Runtime.h"

namespace rpn {

inline constexpr std::ptrdiff_t cacheLine = 64;

/// A rectangle of a tile.
struct Subtile {
  std::size_t rows = 1;
  std::size_t runs = 1;
  std::size_t firstRow = 0;
  std::size_t firstRun = 0;

  /// Moves `cursor` from the start of the tile to the start of this subtile.
  [[nodiscard]] rpn_cursor locate(rpn_cursor cursor) const {
    cursor.data += static_cast<std::ptrdiff_t>(firstRow) * cursor.stride +
                   static_cast<std::ptrdiff_t>(firstRun) * cursor.run_stride;
    return cursor;
  }
};

class Tiling {
public:
  struct Axis {
    std::size_t extent = 1;
    /// The stride of each port, in bytes.
    std::span<std::ptrdiff_t> strides;
    bool isReduced = false;
    bool isInner = false;
    /// What moving by one element along this axis adds to Place::position.
    std::size_t weight = 0;
    /// The extent of each tile along this axis. The last tile takes whatever remains.
    std::size_t step = 1;
    std::size_t tiles = 1;
  };

  struct Place {
    std::size_t rows;
    std::size_t runs;
    /// The linear index of the tile's first element, counted along the sorted axes.
    std::size_t position;
  };

  /// `isReduced` is empty for a map. An axis of extent 0 is treated as having extent 1. With
  /// `keepsOrder` the axes are not reordered, so the last index changes fastest.
  Tiling(std::span<const std::size_t> shape, std::span<const bool> isReduced,
         std::span<const PortView> ports, bool keepsOrder, Arena &arena);

  /// Exactly one of these two must be called. `size` is roughly the number of elements in a tile.
  void cutForMap(std::size_t size);
  void cutForReduction(std::size_t size);

  /// Points a cursor for each port at the tile.
  Place locate(std::size_t tile, std::span<rpn_cursor> cursors) const;
  /// The row number of an element of a tile: its index in the call's shape, in row-major order.
  [[nodiscard]] std::size_t numberOf(const Place &place, std::size_t row, std::size_t run) const;
  [[nodiscard]] Variation variationOf(std::size_t port) const;
  /// An upper bound on the rows in a run of any tile.
  [[nodiscard]] std::size_t mostRows() const {
    return std::min(inner.extent, inner.step + leastRest);
  }

  Axis inner;
  Axis outer;
  bool joinsRuns = false;
  /// Whether some port of a map has a smaller stride along the outer axis than along the inner one.
  bool isTransposed = false;
  /// The number of consecutive tiles that share their outputs. Tiles are numbered along the reduced
  /// axes first.
  std::size_t reducedTiles = 1;
  std::size_t tileCount = 1;

private:
  /// A remainder of fewer rows than this, at the end of the inner axis, joins the tile before it.
  static constexpr std::size_t leastRest = 64;

  /// An axis of the call's shape.
  struct Original {
    std::size_t extent;
    /// What moving by one element along this axis adds to the row number.
    std::size_t weight;
  };

  void merge();
  Axis &addUnitAxis(bool isReduced);
  [[nodiscard]] bool anyPortVaries(Variation variation) const;
  [[nodiscard]] std::size_t findTransposedAxis() const;
  void choose(std::size_t innerAxis, std::size_t outerAxis);
  void cut(std::size_t rows, std::size_t runs);

  std::span<const PortView> ports;
  bool keepsOrder;
  Arena &arena;
  std::span<Original> originals;
  /// Sorted by increasing stride at first. Once cut, they are in the order in which the tiles are
  /// numbered, fastest axis first.
  std::span<Axis> axes;
};

} // namespace rpn
