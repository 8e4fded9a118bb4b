// One call, planned: its ports, its tiles, its kernels and its threads.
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
  /// Does the part of the job that has this index. Unless the job is in place, doing that again
  /// must change nothing.
  using Task = std::function<void(Worker &, std::size_t index)>;

  /// With a reduction, `isReduced` has a flag for each axis. Throws Error.
  Job(const Call &call, std::optional<Reduction> reduction, std::span<const bool> isReduced);

  /// Compiles it, if that pays. Throws Error.
  const KernelPlan &choosePlan();
  /// Gives the errors and warnings that run() would about the operands, and runs nothing.
  void checkOperands();
  /// Checks the outputs for overlap, and runs `count` tasks that between them take every tile.
  /// Throws Error.
  void run(std::size_t count, const Task &task);

  const Call &call;
  const PreparedProgram &program;
  const std::optional<Reduction> reduction;
  /// The inputs, and then any outputs.
  const std::span<const PortView> ports;
  const std::size_t inputCount;
  /// Of the call's shape. If that is 0, the tiles must not be entered.
  const std::size_t elementCount;
  Tiling tiling;

  // These hold while run() does.

  const KernelPlan *plan = nullptr;
  bool isInPlace = false;
  /// For any thread.
  const std::function<void()> *poll = &program.options().poll;
  RoundingSearch rounding;

private:
  [[nodiscard]] std::size_t findChunkRows() const;
  [[nodiscard]] std::size_t chooseThreads() const;
  [[nodiscard]] PortLayout layoutOf(std::size_t port) const;
  void checkOverlap();
  Worker &upToDate(std::optional<Worker> &worker);
  void perform(std::optional<Worker> &worker, const Task &task, std::size_t index);
  void share(std::size_t count, const Task &task);

  /// As in Costs, for these elements.
  const std::size_t chunkRows;
  const std::size_t threads;
};

} // namespace rpn
