// Reductions over arrays. The tiles that share their outputs form a group, which is cut into
// segments in a way that does not depend on the number of threads. A task reduces one segment, and
// the segments' totals are then combined in order. If there are enough outputs to keep the threads
// busy, each group is a single segment, whose task also writes the outputs.
#include "Array/StagedCall.h"
#include "Array/Worker.h"
#include "Basic/SmallBuffer.h"

namespace rpn {
namespace {

/// Reduces tiles of one group. Each output element of the group is called a target.
class SegmentReducer {
public:
  SegmentReducer(Worker &worker, std::size_t firstTile)
      : worker(worker), job(worker.job), foldsRows(job.tiling.inner.isReduced),
        hasFold(worker.plan.main.layout.fold != Fold::None),
        results(arena.make<rpn_cursor>(job.program.module.main().results.size())) {
    worker.locate(firstTile);
    const auto [rows, runs, position] = worker.place;
    targets = !foldsRows ? rows : job.tiling.outer.isReduced ? 1 : runs;
    columnCells = hasFold ? 2 * mostPartialResults
                          : std::min(bufferedRows, job.tiling.mostRows() * job.tiling.outer.step);
    cells = worker.scratch(columnCells * results.size());
  }

  Totals reduce(std::size_t firstTile, std::size_t endTile) {
    Totals totals(*job.reduction, job.program.results, targets);
    for (std::size_t tile = firstTile; tile < endTile && job.elementCount != 0; ++tile) {
      worker.enter(tile);
      hasFold ? foldInKernel(totals) : foldFromBuffers(totals);
      totals.rows += worker.place.rows * worker.place.runs / targets;
    }
    return totals;
  }

  /// Whether the group is a single tile whose partial results, as the kernel gives them, are final.
  [[nodiscard]] bool needsNoTotals() const {
    const Reduction reduction = *job.reduction;
    auto isFinal = [&](const Port &result) {
      return reduction == Reduction::Min || reduction == Reduction::Max ||
             (reduction == Reduction::Sum && result.type != Type::Int &&
              !job.program.module.checksFinite);
    };
    return hasFold && job.elementCount != 0 && job.tiling.reducedTiles == 1 &&
           partialCount() == targets &&
           std::ranges::all_of(job.program.module.main().results, isFinal);
  }
  void reduceIntoOutputs(std::size_t tile) {
    worker.enter(tile);
    runFold();
    writeOutputs();
  }
  /// Finishes the totals and writes the outputs. The worker must be at one of the group's tiles.
  void write(const Totals &totals) {
    totals.finish({cells, columnCells}, TotalChecks::of(job.program.module));
    writeOutputs();
  }

private:
  static constexpr std::size_t bufferedRows = 2048;

  [[nodiscard]] std::size_t blockCount() const {
    return foldsRows ? (worker.place.rows - 1) / foldedRows + 1
                     : (worker.place.runs - 1) / foldedRuns + 1;
  }
  [[nodiscard]] std::size_t partialCount() const {
    return blockCount() * (foldsRows ? worker.place.runs : worker.place.rows);
  }

  void pointResults(std::size_t stride, std::size_t runStride) {
    for (std::size_t i = 0; i < results.size(); ++i)
      results[i] = {reinterpret_cast<char *>(cells + i * columnCells),
                    static_cast<std::int64_t>(stride), static_cast<std::int64_t>(runStride)};
  }

  void runFold() {
    pointResults(0, 0);
    worker.run({worker.place.rows, worker.place.runs}, results);
  }

  void foldInKernel(Totals &totals) {
    runFold();
    const std::size_t each = partialCount() / targets;
    totals.addPartialResults({cells, columnCells}, each, foldsRows ? each : 1,
                             foldsRows ? 1 : targets);
  }

  /// Reduces a tile whose kernel does not fold. The results go to buffers, a subtile at a time. No
  /// subtile splits a block of rows, so they are combined in the same order as by a fold.
  void foldFromBuffers(Totals &totals) {
    const auto [rows, runs, position] = worker.place;
    const std::size_t width = std::min(rows, foldsRows ? bufferedRows : bufferedRows / foldedRuns);
    const std::size_t height = foldsRows ? bufferedRows / width : foldedRuns;
    for (std::size_t run = 0; run < runs; run += height) {
      for (std::size_t row = 0; row < rows; row += width) {
        const Subtile subtile{std::min(width, rows - row), std::min(height, runs - run), row, run};
        pointResults(sizeof(Cell), sizeof(Cell) * subtile.rows);
        worker.run(subtile, results);
        if (!foldsRows)
          totals.addRuns({cells, columnCells}, row, subtile.rows, subtile.runs);
        for (std::size_t i = 0; foldsRows && i < subtile.runs; ++i)
          totals.addRows({cells + i * subtile.rows, columnCells}, targets == 1 ? 0 : run + i,
                         subtile.rows, rows < foldLanes);
      }
    }
  }

  void writeOutputs() {
    for (std::size_t i = 0; i < results.size(); ++i) {
      const rpn_cursor &output = worker.outputs()[i];
      const bool isInt = job.program.module.main().results[i].type == Type::Int &&
                         job.reduction != Reduction::Mean;
      copierOf(job.ports[job.inputCount + i].array.element,
               isInt ? Element::Int64 : Element::Float64)(
          output.data, foldsRows ? output.run_stride : output.stride,
          reinterpret_cast<const char *>(cells + i * columnCells), sizeof(Cell), targets);
    }
  }

  Arena arena;
  Worker &worker;
  const Job &job;
  const bool foldsRows;
  const bool hasFold;
  std::span<rpn_cursor> results;
  std::size_t targets = 1;
  /// Scratch memory: a column of `columnCells` cells for each port of the results.
  Cell *cells = nullptr;
  std::size_t columnCells = 0;
};

/// The number of segments into which each group of tiles is cut.
std::size_t countSegments(const Job &job, std::size_t groups) {
  // Aim for enough tasks for many threads, but limit the memory of totals waiting to be combined.
  constexpr std::size_t fewestTasks = 8;
  constexpr std::size_t mostSegments = 256;
  constexpr std::size_t mostTotals = 8192;
  const Tiling &tiling = job.tiling;
  const std::size_t targets = !tiling.inner.isReduced  ? tiling.mostRows()
                              : tiling.outer.isReduced ? 1
                                                       : tiling.outer.step;
  const std::size_t totals =
      groups * targets * std::max<std::size_t>(job.program.results.size(), 1);
  return std::clamp<std::size_t>(std::max(fewestTasks / groups, mostTotals / totals), 1,
                                 std::min(mostSegments, tiling.reducedTiles));
}

/// Gives the totals of each group.
std::vector<Totals> reduceInSegments(Job &job, std::size_t groups, std::size_t segments) {
  std::vector<Totals> totals(groups * segments);
  job.run(totals.size(), [&](Worker &worker, std::size_t task) {
    const std::size_t tiles = job.tiling.reducedTiles;
    auto startOf = [&](std::size_t segment) {
      return task / segments * tiles + tiles / segments * segment +
             std::min(segment, tiles % segments);
    };
    const std::size_t first = startOf(task % segments);
    totals[task] = SegmentReducer(worker, first).reduce(first, startOf(task % segments + 1));
  });
  for (std::size_t group = 0; group < groups; ++group) {
    for (std::size_t segment = 1; segment < segments; ++segment)
      totals[group * segments].add(totals[group * segments + segment]);
    std::swap(totals[group], totals[group * segments]);
  }
  totals.resize(groups);
  return totals;
}

/// Not inlined, because a Worker takes kilobytes of stack, which the caller's frame would otherwise
/// hold throughout a staged call.
[[gnu::noinline]] void writeGroups(Job &job, std::span<const Totals> totals) {
  Worker worker(job, *job.plan);
  for (std::size_t group = 0; group < totals.size(); ++group)
    SegmentReducer(worker, group * job.tiling.reducedTiles).write(totals[group]);
}

constexpr std::array<bool, 1> onlyAxis{true};

} // namespace

void reduceArrays(const Call &call, Reduction reduction, std::span<const bool> isReduced) {
  const PreparedProgram &program = call.executable.program;
  program.checkCounts(call.inputs.size(), call.outputs.size());
  checkReduction(reduction, program.results);
  Job job(call, reduction, isReduced);
  for (std::size_t axis = 0; axis < isReduced.size(); ++axis)
    if (!isReduced[axis] && call.shape[axis] == 0)
      return;
  if (program.spansRows)
    return StagedCall(job).reduce(isReduced);
  const std::size_t tiles = job.tiling.reducedTiles;
  const std::size_t groups = job.tiling.tileCount / tiles;
  if (const std::size_t segments = countSegments(job, groups); segments > 1)
    return writeGroups(job, reduceInSegments(job, groups, segments));
  job.run(groups, [&](Worker &worker, std::size_t group) {
    SegmentReducer reducer(worker, group * tiles);
    if (reducer.needsNoTotals())
      reducer.reduceIntoOutputs(group);
    else
      reducer.write(reducer.reduce(group * tiles, (group + 1) * tiles));
  });
}

Totals reduceColumns(const Call &call, Reduction reduction) {
  checkReduction(reduction, call.executable.program.results);
  SmallBuffer<bool, 16> everyAxis(call.shape.size());
  std::fill_n(everyAxis.data(), call.shape.size(), true);
  Job job(call, reduction, {everyAxis.data(), call.shape.size()});
  if (job.program.spansRows)
    return StagedCall(job).reduce();
  return std::move(reduceInSegments(job, 1, countSegments(job, 1)).front());
}

const KernelPlan &choosePlan(const Call &call, std::optional<Reduction> reduction) {
  return Job(call, reduction, std::span(onlyAxis).first(reduction ? 1 : 0)).choosePlan();
}

} // namespace rpn
