// mapTable() takes a batch of chunks from the stream, has several threads read, run and format one
// chunk each, and then writes the batch in order. Only the calling thread reads, writes, compiles,
// warns and polls, so the host's callbacks for those are never called on another.
#include "Array/Columns.h"
#include "Array/Elements.h"
#include "Array/SharedPoll.h"
#include "Basic/Parallel.h"
#include "Table/Output.h"
#include "Table/Records.h"

namespace rpn {
namespace {

// These bound the memory, whatever the size of the file and the number of results.
constexpr unsigned mostThreads = 8;
constexpr std::size_t bytesInABatch = 2 << 20;
constexpr std::size_t bytesInAChunk = 128 << 10;

/// What has become of one chunk.
struct Outcome {
  std::string text;
  Totals totals;
  std::vector<RoundedCell> roundedCells;
};

class TableJob {
public:
  TableJob(const TableProgram &program, TextStream &stream, SharedPoll &poll)
      : program(program), table(program.table), stream(stream), poll(poll), reader(program),
        noRows(table.reduction.value_or(Reduction::Sum), program.prepared().results) {}

  void run(const std::function<void(std::string_view)> &write) {
    if (const std::string header = extendHeader(program, stream); !table.reduction)
      write(header);
    Totals totals = noRows;
    for (bool hasMore = true; hasMore;) {
      const std::vector<Chunk> batch = nextBatch();
      hasMore = !batch.back().text.empty();
      const std::vector<Outcome> outcomes = evaluate(batch);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        reader.warnOfRounding(batch[i], outcomes[i].roundedCells);
        write(outcomes[i].text);
        totals.add(outcomes[i].totals);
      }
    }
    if (table.reduction)
      write(summarize(program.prepared(), totals));
  }

private:
  /// The last batch ends with an empty chunk.
  std::vector<Chunk> nextBatch() {
    const std::size_t results = program.prepared().results.size();
    const std::size_t chunkBytes = std::max<std::size_t>(bytesInAChunk / results, 64);
    std::vector<Chunk> batch;
    std::size_t bytes = 0;
    do {
      batch.push_back(stream.nextChunk(chunkBytes, program.header.separator));
      bytes += batch.back().text.size();
    } while (!batch.back().text.empty() && bytes < bytesInABatch / results);
    return batch;
  }

  [[nodiscard]] unsigned threadCount() const {
    if (program.prepared().mainEffects().isObservable)
      return 1;
    return std::min(mostThreads, table.threads != 0 ? table.threads : availableCores());
  }

  /// Near enough to choose a kernel by, and 0 only if there are none.
  static std::size_t estimateRows(std::span<const Chunk> batch) {
    return batch.back().linesBefore - batch.front().linesBefore + countLines(batch.back().text) +
           (batch.front().text.empty() ? 0 : 1);
  }

  std::vector<Outcome> evaluate(std::span<const Chunk> batch) {
    const KernelPlan &plan = planFor(estimateRows(batch));
    std::vector<Outcome> outcomes(batch.size());
    auto task = [&](std::size_t i) {
      poll.poll();
      outcomes[i] = evaluate(batch[i], plan);
    };
    runInParallel(batch.size(), threadCount(), task, [&] { poll.askHost(); });
    poll.throwIfStopped();
    return outcomes;
  }

  [[nodiscard]] Outcome evaluate(const Chunk &chunk, const KernelPlan &plan) const {
    Rows rows;
    std::exception_ptr badCell;
    try {
      reader.read(chunk, rows);
    } catch (const Error &) {
      // The program may fail in an earlier row.
      badCell = std::current_exception();
    }
    Outcome outcome{{}, noRows, std::move(rows.roundedCells)};
    std::vector<Cell> results(
        table.reduction ? 0 : rows.count * program.prepared().module.main().results.size());
    try {
      withCall(rows.inputs.data(), results.data(), rows.count, [&](Call call) {
        call.plan = &plan;
        if (table.reduction)
          outcome.totals = reduceColumns(call, *table.reduction);
        else
          mapArrays(call);
      });
    } catch (const Error &error) {
      if (!error.diagnostics().front().row)
        throw;
      throw inTermsOfLines(error.diagnostics().front(), chunk, rows);
    }
    if (badCell)
      std::rethrow_exception(badCell);
    if (!table.reduction)
      outcome.text = extendRows(program, chunk, rows, results);
    return outcome;
  }

  [[nodiscard]] const KernelPlan &planFor(std::size_t count) const {
    const KernelPlan *plan = nullptr;
    withCall(nullptr, nullptr, count,
             [&](const Call &call) { plan = &choosePlan(call, table.reduction); });
    return *plan;
  }

  /// `cells` are the wide inputs, row after row. `results` has a wide column for each result, one
  /// after the other, unless they are reduced. Where no row is read, both may be null.
  template <class Action>
  void withCall(const Cell *cells, Cell *results, std::size_t count, Action action) const {
    const PreparedProgram &prepared = program.prepared();
    std::vector<Column> inputs;
    for (const Variable &param : prepared.params) {
      if (const auto given = program.values.find(param.name); given != program.values.end()) {
        inputs.emplace_back(given->second);
        continue;
      }
      inputs.emplace_back(cells, count, program.portsInARow * sizeof(Cell),
                          wideElementOf(param.type));
      cells += cells ? portCountOf(param.type) : 0;
    }
    std::vector<OutColumn> outputs;
    for (std::size_t i = 0; !table.reduction && i < prepared.results.size(); ++i) {
      const ValueType type = prepared.results[i].type;
      outputs.emplace_back(results, count, portCountOf(type) * sizeof(Cell), wideElementOf(type));
      results += results ? count * portCountOf(type) : 0;
    }
    action(ColumnCall(*program.executable, inputs, outputs, {1, count}, table.reduction.has_value())
               .call);
  }

  /// Shows the line of the table in place of the number of the row.
  [[nodiscard]] Error inTermsOfLines(Diagnostic cause, const Chunk &chunk, const Rows &rows) const {
    std::size_t before = *std::exchange(cause.row, std::nullopt);
    const Line &line = *std::ranges::find_if(
        rows.lines, [&](const Line &each) { return each.kind == Line::Row && before-- == 0; });
    return Error({cause, chunk.diagnose(table.fileName, line.text, Diag::InThisRow)});
  }

  const TableProgram &program;
  const TableOptions &table;
  TextStream &stream;
  SharedPoll &poll;
  RowReader reader;
  const Totals noRows;
};

} // namespace

void mapTable(std::string_view program, const Options &options, const TableOptions &table,
              const std::function<std::size_t(std::span<char>)> &read,
              const std::function<void(std::string_view)> &write) {
  withinMemory([&] {
    SharedPoll poll(options.poll);
    Options forAnyThread = options;
    if (options.poll)
      forAnyThread.poll = [&] { poll.poll(); };
    TextStream stream(read, table);
    const TableProgram bound(program, forAnyThread, table, stream);
    TableJob(bound, stream, poll).run(write);
  });
}

} // namespace rpn
