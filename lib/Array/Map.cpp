// Program::map and Program::reduce: sharing rows among threads.
#include "Array/Columns.h"
#include "Array/Reducer.h"
#include "Array/RoundingSearch.h"
#include "Array/SharedPoll.h"
#include "Basic/Parallel.h"

namespace rpn {
namespace {

/// One call's rows, in chunks whose bounds depend on the program alone.
class Job {
public:
  Job(Executable &executable, std::size_t rows)
      : executable(executable), rows(rows), kernel(executable.kernelFor(rows)) {}

  [[nodiscard]] std::size_t chunkCount() const {
    return (rows + kernel.chunkRows - 1) / kernel.chunkRows;
  }

  /// Calls `work` with each chunk's number, first row and end.
  template <class Work>
  void forEachChunk(MapOptions options, Work work) {
    auto task = [&](std::size_t chunk) {
      if (*poll && chunk != 0)
        (*poll)();
      work(chunk, chunk * kernel.chunkRows, std::min(rows, (chunk + 1) * kernel.chunkRows));
    };
    // A thread pays for its start only with several chunks to do.
    constexpr std::size_t chunksPerThread = 2;
    const std::size_t useful = chunkCount() / chunksPerThread;
    if (useful > 1 && options.threads != 1 && !executable.effects[FunctionId::Main].isObservable)
      return share(task, std::min<std::size_t>(useful, options.threads != 0 ? options.threads
                                                                            : availableCores()));
    for (std::size_t chunk = 0; chunk < chunkCount(); ++chunk)
      task(chunk);
  }

  /// `offset` is the number, for errors, of the columns' first row.
  void run(const rpn_column *columns, std::size_t first, std::size_t end,
           std::size_t offset = 0) const {
    SmallBuffer<rpn_cell, 128> scratch(
        rpn_scratch_cells(&kernel.code, static_cast<std::int64_t>(end - first)));
    KernelRun run(executable);
    run.poll = poll;
    const auto failed = static_cast<std::size_t>(
        rpn_map_rows(&run, &kernel.code, columns, static_cast<std::int64_t>(first),
                     static_cast<std::int64_t>(end), scratch.data()));
    if (failed != end)
      run.throwFailure(offset + failed);
  }

private:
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

  Executable &executable;
  const std::function<void()> *poll = &executable.input->options.poll;
  std::size_t rows;
  Executable::Kernel kernel;
};

} // namespace

void Program::map(std::span<const Column> inputs, std::span<const OutColumn> outputs,
                  MapOptions options) const {
  Executable &executable = detail::ProgramAccess::executableOf(*this);
  BoundColumns columns(executable, inputs, outputs, options.rows);
  if (columns.rows == 0)
    return;
  const rpn_kernel shape{nullptr, 1, std::ssize(inputs), std::ssize(outputs), 0, 0};
  if (rpn_any_collision(&shape, columns.all().data(), static_cast<std::int64_t>(columns.rows)) != 0)
    throwError(Diag::ColumnOverlap);
  RoundingSearch rounding(executable, inputs, columns.rows);
  Job job(executable, columns.rows);
  job.forEachChunk(options, [&](std::size_t, std::size_t first, std::size_t end) {
    rounding.search(first, end);
    job.run(columns.all().data(), first, end);
  });
  rounding.report();
}

std::vector<Value> Program::reduce(Reduction reduction, std::span<const Column> inputs,
                                   MapOptions options) const {
  Executable &executable = detail::ProgramAccess::executableOf(*this);
  BoundColumns columns(executable, inputs, std::nullopt, options.rows);
  std::vector<Reducer> totals;
  for (const Port &result : executable.module.main().results)
    totals.emplace_back(reduction, result.type);

  RoundingSearch rounding(executable, inputs, columns.rows);
  Job job(executable, columns.rows);
  std::vector<std::vector<Reducer>> partials(job.chunkCount(), totals);
  job.forEachChunk(options, [&](std::size_t chunk, std::size_t first, std::size_t end) {
    rounding.search(first, end);
    constexpr std::size_t blockRows = 2048;
    std::vector<rpn_column> block(columns.all().begin(), columns.all().end());
    SmallBuffer<Cell, 128> results(blockRows * totals.size());
    for (std::size_t i = 0; i < totals.size(); ++i)
      block[inputs.size() + i] = {reinterpret_cast<char *>(results.data() + i * blockRows),
                                  sizeof(Cell), sizeof(Cell), nullptr};
    for (std::size_t row = first; row < end; row += blockRows) {
      const std::size_t count = std::min(blockRows, end - row);
      for (std::size_t i = 0; i < inputs.size(); ++i)
        block[i].data = columns.all()[i].data + static_cast<std::int64_t>(row) * block[i].stride;
      job.run(block.data(), 0, count, row);
      for (std::size_t i = 0; i < totals.size(); ++i)
        partials[chunk][i].add({results.data() + i * blockRows, count});
    }
  });
  rounding.report();

  std::vector<Value> values;
  for (Reducer &total : totals) {
    for (const std::vector<Reducer> &partial : partials)
      total.add(partial[values.size()]);
    values.push_back(total.finish(executable.module.wraps));
  }
  return values;
}

} // namespace rpn
