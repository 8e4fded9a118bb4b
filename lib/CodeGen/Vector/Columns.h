// Loading and storing the lanes of a kernel's columns, in each column's own element type.
#pragma once

#include "CodeGen/Unit.h"

namespace rpn {

/// A column may be misaligned, and an output may alias an input, so LLVM is promised neither
/// alignment nor `noalias`. No load or store reaches outside the span of its lanes' elements.
class Columns {
public:
  /// `tile` points to an rpn_tile. The builder must be in the kernel's first block.
  Columns(Unit &unit, Builder &builder, llvm::Value *tile, unsigned lanes);

  /// The address of the first number of a port in the tile.
  [[nodiscard]] llvm::Value *dataOf(std::size_t port) const { return cursors[port].data; }
  /// Selects a run of the tile, for all code that the builder's insertion point dominates.
  void startRun(llvm::Value *run);
  /// load() and store() move one vector of rows, starting at `row`, between the columns and
  /// `cells`. There is a cell for each parameter or for each result, respectively.
  void load(llvm::Value *row, llvm::Value *cells);
  void store(llvm::Value *row, llvm::Value *cells);

private:
  struct Cursor {
    llvm::Value *data;
    llvm::Value *stride;
    llvm::Value *runStride;
    /// The address of the current run's first row, or the value of a uniform port.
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
  /// One for each port. Empty beyond mostSpecializedPorts, where each is loaded when it is used.
  llvm::SmallVector<Cursor> cursors;
};

/// Emits a loop whose index goes from `first`, by `step`, while it is below `end`. The body runs at
/// least once.
void repeat(Builder &builder, llvm::Value *first, llvm::Value *end, std::uint64_t step,
            llvm::function_ref<void(llvm::Value *)> body);

} // namespace rpn
