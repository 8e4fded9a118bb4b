// The plan of one call: its ports, its tiles, its kernels and its threads.
#pragma once

#include "Array/RoundingSearch.h"
#include "Basic/Parallel.h"
#include "Runtime/Traps.h"

namespace rpn {

class Worker;

class Job {
  const MaskedTraps maskedTraps;
  Arena arena;

public:
  /// Does the share of the job that has this index. Unless the job is in place, a task must be
  /// idempotent, since a takeover runs it again.
  using Task = std::function<void(Worker &, std::size_t index)>;

  /// With a reduction, `isReduced` has a flag for each axis. Throws Error.
  Job(const Call &call, std::optional<Reduction> reduction, std::span<const bool> isReduced);

  /// Gets the kernels for this job's layout, compiling them if that pays. Throws Error.
  const KernelPlan &choosePlan();
  /// Reports the same errors and warnings about the operands as run(), but runs nothing.
  void checkOperands();
  /// Checks the outputs for overlap, and runs `count` tasks, which together must cover every tile.
  /// Throws Error.
  void run(std::size_t count, const Task &task);

  const Call &call;
  const PreparedProgram &program;
  const std::optional<Reduction> reduction;
  /// The inputs, and then any outputs.
  const std::span<const PortView> ports;
  const std::size_t inputCount;
  /// The number of elements in the call's shape. If it is 0, no tile may be entered.
  const std::size_t elementCount;
  Tiling tiling;

  // The members below are valid during run().

  const KernelPlan *plan = nullptr;
  bool isInPlace = false;
  /// Polls the host. Any thread may call it.
  const std::function<void()> *poll = &program.options().poll;
  RoundingSearch rounding;

private:
  [[nodiscard]] std::size_t findTileRows() const;
  [[nodiscard]] std::size_t chooseThreads() const;
  [[nodiscard]] PortLayout layoutOf(std::size_t port) const;
  void checkOverlap();
  Worker &upToDate(std::optional<Worker> &worker);
  void perform(std::optional<Worker> &worker, const Task &task, std::size_t index);
  void share(std::size_t count, const Task &task);

  /// Costs::tileRows, scaled for the element types of this call.
  const std::size_t tileRows;
  const std::size_t threads;
};

} // namespace rpn
