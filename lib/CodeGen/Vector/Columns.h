// Loading and storing the lanes of a kernel's columns, in each column's own element type.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// Columns may have any alignment, and may be both read and written, so LLVM is promised neither.
/// No access reaches before the first of its lanes' elements or past the last.
class Columns {
public:
  /// `tile` points to an rpn_tile. The builder must be in the kernel's first block.
  Columns(Unit &unit, Builder &builder, llvm::Value *tile, unsigned lanes);

  /// The address of the first number of a port in the tile.
  [[nodiscard]] llvm::Value *dataOf(std::size_t port) const { return cursors[port].data; }
  /// Moves to a run of the tile, for the code that this place dominates.
  void startRun(llvm::Value *run);
  /// These two take the rows from `row` on, with a cell for each parameter or result.
  void load(llvm::Value *row, llvm::Value *cells);
  void store(llvm::Value *row, llvm::Value *cells);

private:
  struct Cursor {
    llvm::Value *data;
    llvm::Value *stride;
    llvm::Value *runStride;
    /// The first row of the current run, or the value of a uniform port.
    llvm::Value *current = nullptr;
  };

  Cursor loadCursor(llvm::Value *port);
  llvm::Value *offset(llvm::Value *address, llvm::Value *count, llvm::Value *bytes);
  llvm::Value *addressOf(std::size_t port, llvm::Value *row, int elementsInARow);
  llvm::Value *cellOf(llvm::Value *cells, llvm::Value *index);
  [[nodiscard]] llvm::Type *storedType(std::size_t port, unsigned count) const;
  llvm::Value *loadStored(llvm::Type *type, llvm::Value *address);
  llvm::Value *loadPort(std::size_t port, llvm::Value *row);
  [[nodiscard]] llvm::SmallVector<int, 64> rowsOfLanes(std::size_t port) const;
  llvm::Value *loadSpaced(std::size_t port, llvm::Value *row);
  void storePort(std::size_t port, llvm::Value *row, llvm::Value *cells);
  llvm::Value *fromElement(std::size_t port, llvm::Value *stored);
  llvm::Value *toElement(std::size_t port, llvm::Value *cells);
  void moveInLoops(std::size_t first, std::size_t end, llvm::Value *row, llvm::Value *cells);

  Unit &unit;
  Builder &builder;
  const unsigned lanes;
  const std::vector<Port> ports = columnsOf(unit.module.main());
  const std::size_t inputs = unit.module.main().params.size();
  const std::vector<PortLayout> &layouts = unit.layout.ports;
  llvm::Value *cursorArray;
  llvm::Value *currentRun = nullptr;
  /// Empty if they are too many to keep at hand.
  llvm::SmallVector<Cursor> cursors;
};

/// A loop from `first` in steps while below `end`, which runs at least once.
void repeat(Builder &builder, llvm::Value *first, llvm::Value *end, std::uint64_t step,
            llvm::function_ref<void(llvm::Value *)> body);

} // namespace rpn
