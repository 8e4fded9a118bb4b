// A call of a program that spans rows: the passes of its RowPlan, one after the other.
//
// A pass cuts the rows into windows, and runs each of its stages on one window before it goes on to
// the next. The cuts depend on neither the threads nor the engine, so no result does.
#pragma once

#include "Array/Job.h"
#include "Array/RowWindows.h"

namespace rpn {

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
  /// What is done with the call of the last stage.
  using Action = std::function<void(const Call &)>;

  /// Some rows, or with no dimensions one row for a stage that reads none.
  struct Window {
    std::size_t first;
    std::span<const std::size_t> shape;
  };

  void checkDerivatives() const;
  Cell *allocate(std::size_t count);
  void protectShiftedInputs();
  void protectArrayArguments();
  [[nodiscard]] Reach reachOf(const Feed &feed) const;
  [[nodiscard]] std::size_t windowRowsFor(std::span<const RowPlan::Stage> pass) const;
  [[nodiscard]] ArrayView columnOf(std::size_t intermediate, std::ptrdiff_t first,
                                   Window window) const;
  Operand operandFor(const Feed &feed, Window window);
  void runStage(const RowPlan::Stage &stage, Window window, std::span<const ArrayView> outputs,
                const Action &action);
  void accumulate(std::size_t intermediate, Window window);
  void takeTurn(const RowPlan::Stage &stage, Window window);
  void runPass(std::span<const RowPlan::Stage> pass);
  void runAll(std::span<const ArrayView> outputs, bool isOneRowEnough, const Action &action);

  Job &job;
  const Call &call;
  const RowStages &stages;
  const RowPlan &plan;
  const std::size_t rows;
  /// The call's, but for those that had to be copied.
  std::vector<Operand> inputs;
  std::unique_ptr<Arena> arrayCopies;
  /// What runAll() has been given.
  std::span<const ArrayView> lastOutputs;
  bool lastRunsOnce = false;
  const Action *lastAction = nullptr;

  /// For each stage that reduces.
  std::vector<Totals> partials;
  /// For each intermediate. A running sum has its latest value.
  std::vector<Value> totals;
  std::vector<Cell *> columns;
  std::vector<std::unique_ptr<Cell[]>> memory;
  std::vector<std::int32_t> rowsInWindow;
};

} // namespace rpn
