// A call of a program that spans rows: the stages of its RowPlan, one after the other.
//
// A shifted column is a view of another, and NaN at one end. So the rows are cut into pieces, in
// each of which every such column is wholly the one or the other. For `shift(x, 1)` over 5 rows:
//
//   row 0       the scalar NaN
//   rows 1..4   x[0..3]
//
// The cuts depend on neither the threads nor the engine, so no result does.
#pragma once

#include "Array/Job.h"

namespace rpn {

/// A flag for each axis of the call, all of them set.
std::span<const bool> everyAxis(const Call &call, Arena &arena);

/// Whether the results are the same in every row, because they depend on arrays only through
/// aggregates. Throws Error.
bool givesOneRow(const Call &call);
/// The results of such a call, into outputs of no dimensions. Throws Error.
void summarizeArrays(const Call &call);

/// Everything here throws Error.
class StagedCall {
public:
  /// The job is for the whole call, and never runs.
  explicit StagedCall(Job &job);

  void map();
  /// These two are for a job with a reduction.
  Totals reduce();
  void reduce(std::span<const bool> isReduced);
  void summarize(std::span<const ArrayView> outputs);

private:
  using Feed = RowPlan::Feed;
  using Action = std::function<void(const Call &)>;

  /// The rows in which a column has values, and how many rows earlier it finds them.
  struct Reach {
    std::ptrdiff_t first;
    std::ptrdiff_t end;
    std::ptrdiff_t distance = 0;
  };

  void checkDerivatives() const;
  void runEarlyStages();
  void storeColumns(std::size_t stage);
  void accumulate(std::size_t product);
  void protectShiftedInputs();
  Cell *allocateColumn();
  [[nodiscard]] ArrayView columnOf(std::size_t product) const;
  [[nodiscard]] Reach reachOf(const Feed &feed) const;
  [[nodiscard]] std::vector<std::size_t> findCuts(const RowPlan::Stage &stage) const;
  Operand operandFor(const Feed &feed, std::size_t first, std::span<const std::size_t> shape);
  void runPiece(std::size_t stage, std::size_t first, std::span<const std::size_t> shape,
                std::span<const ArrayView> outputs, const Action &action);
  void forEachPiece(std::size_t stage, std::span<const ArrayView> outputs, const Action &action);
  Totals reduceStage(std::size_t stage, Reduction reduction);

  Job &job;
  const Call &call;
  const RowStages &stages;
  const RowPlan &plan;
  const std::size_t rows;
  const std::size_t lastStage;
  /// The call's, but for those that had to be copied.
  std::vector<Operand> inputs;
  /// For each product, the one of these two that it is.
  std::vector<Value> totals;
  std::vector<Cell *> columns;
  std::vector<std::unique_ptr<Cell[]>> memory;
  std::vector<std::int32_t> rowsInPiece;
};

} // namespace rpn
