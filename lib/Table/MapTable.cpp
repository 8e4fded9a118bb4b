// mapTable() takes a batch of chunks from the stream, has several threads read, run and format one
// chunk each, and then writes the batch in order.
#include "Table/Output.h"
#include "Table/Records.h"
#include "Table/SpooledTable.h"

namespace rpn {
namespace {

/// What has become of one chunk.
struct Outcome {
  std::string text;
  Totals totals;
  std::vector<RoundedCell> roundedCells;
};

class TableJob {
public:
  TableJob(const TableProgram &program, TextStream &stream, SharedPoll &poll)
      : program(program), table(program.table), stream(stream), batches(program, poll),
        reader(program),
        noRows(table.reduction.value_or(Reduction::Sum), program.prepared().results) {}

  void run(const TableWriter &write) {
    if (const std::string header = extendHeader(program, stream); !table.reduction)
      write(header);
    Totals totals = noRows;
    for (bool hasMore = true; hasMore;) {
      const std::vector<Chunk> batch = batches.next(stream);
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
  /// Near enough to choose a kernel by, and 0 only if there are none.
  static std::size_t estimateRows(std::span<const Chunk> batch) {
    return batch.back().linesBefore - batch.front().linesBefore + countLines(batch.back().text) +
           (batch.front().text.empty() ? 0 : 1);
  }

  std::vector<Outcome> evaluate(std::span<const Chunk> batch) {
    const KernelPlan &plan = planFor(estimateRows(batch));
    std::vector<Outcome> outcomes(batch.size());
    batches.forEachChunk(batch.size(),
                         [&](std::size_t i) { outcomes[i] = evaluate(batch[i], plan); });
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
      batches.withCall(rows.inputs.data(), results.data(), rows.count, [&](Call call) {
        call.plan = &plan;
        if (table.reduction)
          outcome.totals = reduceColumns(call, *table.reduction);
        else
          mapArrays(call);
      });
    } catch (const Error &error) {
      const Diagnostic &cause = error.diagnostics().front();
      if (!cause.row)
        throw;
      throw batches.inTermsOfLines(cause, *cause.row, chunk, rows);
    }
    if (badCell)
      std::rethrow_exception(badCell);
    if (!table.reduction)
      outcome.text = extendRows(program, chunk, rows, results);
    return outcome;
  }

  [[nodiscard]] const KernelPlan &planFor(std::size_t count) const {
    const KernelPlan *plan = nullptr;
    batches.withCall(nullptr, nullptr, count,
                     [&](const Call &call) { plan = &choosePlan(call, table.reduction); });
    return *plan;
  }

  const TableProgram &program;
  const TableOptions &table;
  TextStream &stream;
  const Batches batches;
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
    Rereader input(read, table);
    TextStream stream(input.reader, table);
    const TableProgram bound(program, forAnyThread, table, stream);
    if (bound.prepared().spansRows)
      return mapSpooled(bound, input, stream, poll, write);
    input.forget();
    TableJob(bound, stream, poll).run(write);
  });
}

} // namespace rpn
