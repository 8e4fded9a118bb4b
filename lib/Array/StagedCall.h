// A call of a program that spans rows, which runs the row passes of its RowPlan in order.
//
// A row pass cuts the rows into windows, and runs all its stages on one window before it goes on to
// the next. The cuts depend on neither the threads nor the engine, so the results do not either.
#pragma once

#include "Array/Job.h"
#include "Array/RowWindows.h"

namespace rpn {

/// Whether the results are the same in every row, because they depend on arrays only through
/// aggregates. Throws Error.
bool givesOneRow(const Call &call);
/// Runs a call for which givesOneRow() holds, into outputs of no dimensions. Throws Error.
void summarizeArrays(const Call &call);

/// Every member function may throw Error.
class StagedCall {
public:
  /// `job` describes the whole call. It is never run itself: each stage gets a job for each window.
  explicit StagedCall(Job &job);

  void map();
  /// Both overloads need a job that has a reduction.
  Totals reduce();
  void reduce(std::span<const bool> isReduced);
  void summarize(std::span<const ArrayView> outputs);

private:
  using Feed = RowPlan::Feed;
  /// Runs the call of a stage on one window, as a map or as a reduction.
  using Action = std::function<void(const Call &)>;

  /// Consecutive rows, from `first` on. An empty shape stands for a single row, as for a stage that
  /// reads no column and so runs only once.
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
  void runRowPass(std::span<const RowPlan::Stage> pass);
  void runAll(std::span<const ArrayView> outputs, bool isOneRowEnough, const Action &action);

  Job &job;
  const Call &call;
  const RowStages &stages;
  const RowPlan &plan;
  const std::size_t rows;
  /// The call's inputs. One that overlaps an output may point to a copy.
  std::vector<Operand> inputs;
  std::unique_ptr<Arena> arrayCopies;
  /// How to run the last stage, as set by runAll().
  std::span<const ArrayView> lastOutputs;
  bool lastRunsOnce = false;
  const Action *lastAction = nullptr;

  /// The running totals of each stage. Only the stages that reduce use theirs.
  std::vector<Totals> partials;
  /// `totals` and `columns` are indexed by intermediate. The total of a running sum is its latest
  /// value.
  std::vector<Value> totals;
  std::vector<Cell *> columns;
  std::vector<std::unique_ptr<Cell[]>> memory;
  std::vector<std::int32_t> rowsInWindow;
};

} // namespace rpn
