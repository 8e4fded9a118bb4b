// One thread's part in a job.
#pragma once

#include "Array/Job.h"
#include "Array/Packer.h"

namespace rpn {

class Worker {
  Arena arena;

public:
  Worker(Job &job, const KernelPlan &plan);

  /// Runs the task in the rounding mode that the kernels need.
  void perform(const Job::Task &task, std::size_t index);
  /// Performs the task as one attempt of `takeover`. Gives false if it was superseded.
  bool attempt(const Job::Task &task, std::size_t index, Takeover &takeover);

  /// Moves to a tile, and sets `place` and outputs().
  void locate(std::size_t tile);
  /// As locate(), and makes the tile ready to run: polls the host, and runs the preludes.
  void enter(std::size_t tile);
  /// Runs the main kernel over a subtile of the tile. `results` are at the start of the subtile,
  /// and are the outputs, or for a reduction wide columns or partial results. Throws Error.
  void run(Subtile subtile, std::span<const rpn_cursor> results);

  [[nodiscard]] std::span<const rpn_cursor> outputs() const {
    return ports.subspan(job.inputCount);
  }

  /// Memory for a task, which the next task gets again.
  Cell *scratch(std::size_t count);

  Job &job;
  const KernelPlan &plan;
  Tiling::Place place{};

private:
  /// A prelude, and what it last ran on.
  struct PreludeState {
    KernelCall kernel;
    std::span<rpn_cursor> cursors;
    std::size_t rows = 0;
  };

  void makeTemporaries(const CompiledKernel &compiled);
  void prefetchTransposed() const;
  bool runIfStale(const CompiledKernel &compiled, PreludeState &state, bool isStale);
  Packer makePacker(std::size_t rows);

  KernelExecution context;
  std::size_t rowsSincePoll = 0;
  std::span<Cell> scratchCells;
  /// At the tile: the job's ports, and the inputs of every kernel.
  std::span<rpn_cursor> ports;
  std::span<rpn_cursor> inputs;
  /// At a subtile: all that the main kernel takes.
  std::span<rpn_cursor> cursors;
  std::array<std::optional<PreludeState>, 3> preludes;
  KernelCall kernel;
  std::optional<Packer> packer;
};

} // namespace rpn
