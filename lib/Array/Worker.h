// One thread's share of a job. For each tile, the worker runs the preludes whose inputs have
// changed and then the main kernel. It owns the temporaries and buffers that they need.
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
  /// Calls locate(), and makes the tile ready to run: polls the host, and runs the preludes.
  void enter(std::size_t tile);
  /// Runs the main kernel over a subtile of the current tile. `results` point to the start of the
  /// subtile: in the outputs or, for a reduction, in wide columns or partial results. Throws Error.
  void run(Subtile subtile, std::span<const rpn_cursor> results);

  [[nodiscard]] std::span<const rpn_cursor> outputs() const {
    return ports.subspan(job.inputCount);
  }

  /// Gives `count` cells of scratch memory, which the next task reuses.
  Cell *scratch(std::size_t count);

  Job &job;
  const KernelPlan &plan;
  Tiling::Place place{};

private:
  /// A prelude, with the cursors and the number of rows on which it last ran.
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
  /// Cursors at the start of the current tile. `ports` has one for each port of the job, and
  /// `inputs` one for each input of the kernels: the parameters, and then the temporaries.
  std::span<rpn_cursor> ports;
  std::span<rpn_cursor> inputs;
  /// Cursors at the start of the current subtile, for every port of the main kernel.
  std::span<rpn_cursor> cursors;
  std::array<std::optional<PreludeState>, 3> preludes;
  KernelCall kernel;
  std::optional<Packer> packer;
};

} // namespace rpn
