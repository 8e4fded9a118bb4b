// Reads a table in batches of chunks, and spreads the chunks of a batch over threads. Only the
// calling thread reads, writes, compiles, warns and polls, so the host's callbacks for those never
// run on another thread.
#pragma once

#include "Array/SharedPoll.h"
#include "Table/RowReader.h"

namespace rpn {

using TableWriter = std::function<void(std::string_view)>;

class Batches {
public:
  Batches(const TableProgram &program, SharedPoll &poll) : program(program), poll(poll) {}

  /// Reads the next batch. The last batch ends with an empty chunk.
  [[nodiscard]] std::vector<Chunk> next(TextStream &stream) const;
  /// Runs `task` in parallel for each of `count` chunks. If several throw, the earliest chunk's
  /// exception is rethrown.
  void forEachChunk(std::size_t count, const std::function<void(std::size_t)> &task) const;
  [[nodiscard]] unsigned threadCount() const;

  /// Runs a formula that does not span rows on `count` rows from `first`. The arguments are as for
  /// BoundFormula::withCall(). The row in an error counts from the start of `rows`, not from
  /// `first`.
  static void run(const BoundFormula &formula, InputRows rows, std::size_t first, std::size_t count,
                  Cell *results, const KernelPlan *plan);
  /// Marks the rows for which `holds` is false as dropped.
  static void drop(Rows &rows, const std::function<bool(std::size_t)> &holds);
  /// Makes an error that shows the line instead of a row number. `row` counts within the chunk.
  [[nodiscard]] Error inTermsOfLines(Diagnostic cause, std::size_t row, const Chunk &chunk,
                                     const Rows &rows) const;

private:
  const TableProgram &program;
  SharedPoll &poll;
};

} // namespace rpn
