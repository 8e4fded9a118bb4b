// Runs a BlockProgram over tiles, on one thread.
#pragma once

#include "Basic/Arena.h"
#include "Quick/Blocks/BlockProgram.h"
#include "Runtime/Execution.h"

namespace rpn::quick {

class BlockRunner {
public:
  /// Its blocks are in the arena.
  BlockRunner(const BlockProgram &program, Execution &context, Arena &arena);

  /// Takes any number of rows, with any strides, and touches each once. Gives false if a row fails.
  /// The context then has that row and its error, and only the rows before it are written. What the
  /// host's poll throws passes through, and so does Superseded.
  bool run(const rpn_tile &tile);

private:
  [[nodiscard]] char *&at(Place place) const { return places[static_cast<std::int32_t>(place)]; }
  [[nodiscard]] char *bufferOf(std::size_t place) const { return buffers + place * bufferBytes; }
  void pointColumns(const rpn_cursor *cursors, std::int64_t run, std::int64_t row);
  void writeOutputs(const rpn_cursor *cursors, std::int64_t run, std::int64_t row);
  void execute(const std::vector<Step> &steps);
  void countRound(std::ptrdiff_t steps);
  void countSteps(const Step &step);
  void check(const Step &step);

  const BlockProgram &program;
  Execution &context;
  std::size_t blockRows;
  std::size_t bufferBytes;
  /// One for each column and each slot.
  char *buffers;
  /// Where each Place is now.
  char **places;
  /// The rows of the current block. A failure cuts them short.
  std::size_t count = 0;
};

} // namespace rpn::quick
