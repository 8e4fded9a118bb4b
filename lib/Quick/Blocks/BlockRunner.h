// Runs a BlockProgram over tiles, on one thread.
#pragma once

#include "Basic/Arena.h"
#include "Quick/Blocks/BlockProgram.h"
#include "Runtime/Execution.h"

namespace rpn::quick {

class BlockRunner {
public:
  /// Allocates the runner's buffers in `arena`.
  BlockRunner(const BlockProgram &program, Execution &context, Arena &arena);

  /// Runs a tile with any number of rows and any strides, and computes each row once. Gives false
  /// if a row fails. The context then has that row and its error, and only the rows before it are
  /// written. Exceptions from the host's poll propagate, and so does Superseded.
  bool run(const rpn_tile &tile);

private:
  [[nodiscard]] char *&at(Place place) const { return places[static_cast<std::int32_t>(place)]; }
  [[nodiscard]] char *bufferOf(std::size_t place) const { return buffers + place * bufferBytes; }
  void pointColumns(const rpn_cursor *cursors, std::int64_t run, std::int64_t row);
  void writeOutputs(const rpn_cursor *cursors, std::int64_t run, std::int64_t row);
  void execute(const std::vector<Instruction> &instructions);
  void countRound(std::ptrdiff_t instructions);
  void countSteps(const Instruction &instruction);
  void check(const Instruction &instruction);

  const BlockProgram &program;
  Execution &context;
  std::size_t blockRows;
  std::size_t bufferBytes;
  /// The buffers, end to end: one for each column and each slot.
  char *buffers;
  /// The current address of each Place. Constants have negative indices.
  char **places;
  /// The number of rows in the current block. A failure reduces it to those before the failed row.
  std::size_t count = 0;
};

} // namespace rpn::quick
