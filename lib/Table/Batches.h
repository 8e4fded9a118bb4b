// A table's rows as batches of chunks, which several threads work on at once. Only the calling
// thread reads, writes, compiles, warns and polls, so the host's callbacks for those are never
// called on another.
#pragma once

#include "Array/SharedPoll.h"
#include "Table/RowReader.h"

namespace rpn {

using TableWriter = std::function<void(std::string_view)>;

class Batches {
public:
  Batches(const TableProgram &program, SharedPoll &poll) : program(program), poll(poll) {}

  /// The last batch ends with an empty chunk.
  [[nodiscard]] std::vector<Chunk> next(TextStream &stream) const;
  /// Runs `task` for each chunk of a batch of this size. Throws what the earliest of them throws.
  void forEachChunk(std::size_t count, const std::function<void(std::size_t)> &task) const;
  [[nodiscard]] unsigned threadCount() const;

  /// Runs `count` rows from `first`, of a formula that does not span them, as
  /// BoundFormula::withCall() has it. An error counts its row from the first of all.
  static void run(const BoundFormula &formula, InputRows rows, std::size_t first, std::size_t count,
                  Cell *results, const KernelPlan *plan);
  /// Marks the rows for which `holds` gives false.
  static void drop(Rows &rows, const std::function<bool(std::size_t)> &holds);
  /// Shows the line of the table in place of the number of the row, which is `row` in the chunk.
  [[nodiscard]] Error inTermsOfLines(Diagnostic cause, std::size_t row, const Chunk &chunk,
                                     const Rows &rows) const;

private:
  const TableProgram &program;
  SharedPoll &poll;
};

} // namespace rpn
