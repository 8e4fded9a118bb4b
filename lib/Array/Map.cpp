// The rows of a call are cut into chunks, whose bounds depend on the program alone, and threads
// take the chunks in order. A result with an output column is written straight there. The others,
// which are reduced or are the status, pass through a buffer one block at a time.
#include "Array/Map.h"

#include "Array/Columns.h"
#include "Array/Elements.h"
#include "Array/SharedPoll.h"
#include "Basic/Parallel.h"

namespace rpn {

/// One call's rows.
class Mapper::Job {
public:
  Job(Mapper &mapper, BoundColumns &bound, std::span<const Column> inputs)
      : mapper(mapper), program(mapper.program), columns(bound.all()), rows(bound.rows),
        rounding(program, inputs, rows, mapper.namesRows, mapper.warnedInputs),
        kernel(mapper.kernel ? *mapper.kernel : mapper.executable.kernels.choose(rows)) {}

  [[nodiscard]] std::size_t chunkCount() const { return (rows + chunkRows - 1) / chunkRows; }

  /// Calls `work` with each chunk's number, first row and end.
  template <class Work>
  void forEachChunk(MapOptions options, Work work) {
    auto task = [&](std::size_t chunk) {
      if (*poll && chunk != 0)
        (*poll)();
      const std::size_t end = std::min(rows, (chunk + 1) * chunkRows);
      rounding.search(chunk * chunkRows, end);
      work(chunk, chunk * chunkRows, end);
    };
    // A thread pays for its start only with several chunks to do.
    constexpr std::size_t chunksPerThread = 2;
    const std::size_t useful = chunkCount() / chunksPerThread;
    if (useful > 1 && options.threads != 1 && !program.mainEffects().isObservable)
      share(task, std::min<std::size_t>(useful,
                                        options.threads != 0 ? options.threads : availableCores()));
    else
      for (std::size_t chunk = 0; chunk < chunkCount(); ++chunk)
        task(chunk);
    rounding.report();
  }

  /// For a call in which every result has an output.
  void run(std::size_t first, std::size_t end) const { runKernel(columns.data(), first, end, 0); }

  /// For a call in which the last results, `buffered`, have no output. `consume` gets their wide
  /// numbers for each block, one column after the other, and the number of rows.
  template <class Consume>
  void runInBlocks(std::size_t first, std::size_t end, std::span<const Variable> buffered,
                   Consume consume) const {
    constexpr std::size_t blockRows = 2048;
    const std::size_t portCount = kernel.inputs + kernel.outputs;
    SmallBuffer<rpn_column, 16> block(portCount);
    SmallBuffer<Cell, 128> cells(std::min(blockRows, end - first) * (portCount - columns.size()));
    for (std::size_t row = first; row < end; row += blockRows) {
      const std::size_t count = std::min(blockRows, end - row);
      rpn_column *next = block.data();
      for (rpn_column column : columns) {
        column.data += static_cast<std::int64_t>(row) * column.stride;
        *next++ = column;
      }
      Cell *free = cells.data();
      for (const Variable &result : buffered) {
        bindOutput(next, wideColumn(free, count, result.type), result);
        free += count * portCountOf(result.type);
      }
      runKernel(block.data(), 0, count, row);
      if (mapper.hasStatus)
        checkStatus({free - count, count}, row);
      consume(cells.data(), count);
    }
  }

private:
  [[nodiscard]] std::optional<std::size_t> nameOfRow(std::size_t row) const {
    return mapper.namesRows ? std::optional(row) : std::nullopt;
  }

  /// `offset` is the number, for errors, of the first row of `all`.
  void runKernel(const rpn_column *all, std::size_t first, std::size_t end,
                 std::size_t offset) const {
    // Up to four columns need no allocation, which would double the cost of a short call. Any more
    // would crowd a small stack.
    SmallBuffer<rpn_cell, 1 + 4 * (1 + RPN_BLOCK_ROWS)> scratch(
        rpn_scratch_cells(&kernel, static_cast<std::int64_t>(end - first)));
    KernelRun run(program);
    run.poll = poll;
    const auto failed =
        static_cast<std::size_t>(rpn_map_rows(&run, &kernel, all, static_cast<std::int64_t>(first),
                                              static_cast<std::int64_t>(end), scratch.data()));
    if (failed != end)
      run.throwFailure(nameOfRow(offset + failed));
  }

  void checkStatus(std::span<const Cell> statuses, std::size_t offset) const {
    // Without a branch, so that the compiler vectorises the loop.
    std::int64_t any = 0;
    for (const Cell status : statuses)
      any |= status.i;
    if (any == 0)
      return;
    const auto first = std::ranges::find_if(statuses, [](Cell status) { return status.i != 0; });
    throw detail::RejectedRow(first->i, nameOfRow(offset + (first - statuses.begin())));
  }

  void share(const std::function<void(std::size_t)> &task, std::size_t threads) {
    const std::function<void()> &hostPoll = *poll;
    if (!hostPoll)
      return runInParallel(chunkCount(), threads, task);
    SharedPoll shared(hostPoll);
    const std::function<void()> onAnyThread = [&] { shared.poll(); };
    poll = &onAnyThread;
    runInParallel(chunkCount(), threads, task, [&] { shared.askHost(); });
    poll = &hostPoll;
    shared.throwIfStopped();
  }

  const Mapper &mapper;
  const PreparedProgram &program;
  std::span<const rpn_column> columns;
  std::size_t rows;
  std::size_t chunkRows = program.costs.chunkRows;
  const std::function<void()> *poll = &program.options().poll;
  RoundingSearch rounding;
  rpn_kernel kernel;
};

void Mapper::map(std::span<const Column> inputs, std::span<const OutColumn> outputs,
                 MapOptions options) {
  program.checkCounts(inputs.size(), outputs.size() + (hasStatus ? 1 : 0));
  BoundColumns columns(program, inputs, outputs, options.rows);
  if (columns.rows == 0)
    return;
  if (columns.overlap())
    throwError(Diag::ColumnOverlap);
  Job job(*this, columns, inputs);
  job.forEachChunk(options, [&](std::size_t, std::size_t first, std::size_t end) {
    if (hasStatus)
      job.runInBlocks(first, end, std::span(program.results).last(1),
                      [](const Cell *, std::size_t) {});
    else
      job.run(first, end);
  });
}

Totals Mapper::reduce(Reduction reduction, std::span<const Column> inputs, MapOptions options) {
  program.checkCounts(inputs.size(), program.results.size());
  BoundColumns columns(program, inputs, {}, options.rows);
  const std::span<const Variable> results = program.results;
  Totals totals(reduction, results.first(results.size() - (hasStatus ? 1 : 0)));
  Job job(*this, columns, inputs);
  std::vector<Totals> partials(job.chunkCount(), totals);
  job.forEachChunk(options, [&](std::size_t chunk, std::size_t first, std::size_t end) {
    job.runInBlocks(first, end, results,
                    [&](const Cell *cells, std::size_t rows) { partials[chunk].add(cells, rows); });
  });
  for (const Totals &partial : partials)
    totals.add(partial);
  return totals;
}

} // namespace rpn
