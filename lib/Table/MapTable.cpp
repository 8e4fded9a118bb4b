// mapTable() takes a batch of chunks from the stream, has several threads parse, evaluate and
// format one chunk each, and then writes the batch in order. A program that spans rows cannot be
// streamed like that, and goes to SpooledTable.h instead.
#include "Runtime/Traps.h"
#include "Table/Output.h"
#include "Table/Review.h"
#include "Table/SpooledTable.h"

#include <cstring>

namespace rpn {
namespace {

/// The result of processing one chunk.
struct Outcome {
  Rows rows;
  std::string text;
  Summary summary;
  /// A run-time error of the formula or of a filter. Errors in the text are in `rows`.
  std::exception_ptr error;
};

class TableJob {
public:
  TableJob(const TableProgram &program, TextStream &stream, SharedPoll &poll)
      : program(program), stream(stream), batches(program, poll), review(program) {}

  void run(const TableWriter &write) {
    Summary summary(program.reductions, program.formula.prepared().results);
    if (const std::string header = extendHeader(program, stream); program.reductions.empty())
      write(header);
    for (bool hasMore = true; hasMore;) {
      const std::vector<Chunk> batch = batches.next(stream);
      hasMore = !batch.back().text.empty();
      evaluate(batch);
      for (std::size_t i = 0; i < batch.size(); ++i) {
        // A formula runs only the rows before a bad line, so its error comes first.
        if (outcomes[i].error)
          std::rethrow_exception(outcomes[i].error);
        review.take(batch[i], outcomes[i].rows);
        write(outcomes[i].text);
        summary.add(outcomes[i].summary);
      }
    }
    review.finish();
    if (const auto note = summary.note())
      review.note(*note);
    if (!program.reductions.empty())
      write(summary.text(TotalChecks::of(program.formula.prepared().module)));
  }

private:
  /// Estimates a batch's rows closely enough to choose a kernel. Returns 0 only if it is empty.
  static std::size_t estimateRows(std::span<const Chunk> batch) {
    return batch.front().text.empty() ? 0 : (countLines(batch.front().text) + 1) * batch.size();
  }

  [[nodiscard]] const KernelPlan *planFor(const BoundFormula &formula, std::size_t count) const {
    const KernelPlan *plan = nullptr;
    formula.withCall({nullptr, program.rowWidth, count}, 0, count, nullptr, false,
                     [&](const Call &call) { plan = &choosePlan(call, std::nullopt); });
    return plan;
  }

  void evaluate(std::span<const Chunk> batch) {
    plan = planFor(program.formula, estimateRows(batch));
    filterPlans.clear();
    for (const BoundFormula &filter : program.filters)
      filterPlans.push_back(planFor(filter, estimateRows(batch)));
    outcomes.resize(batch.size());
    batches.forEachChunk(batch.size(), [&](std::size_t i) { evaluate(batch[i], outcomes[i]); });
  }

  void evaluate(const Chunk &chunk, Outcome &outcome) const {
    Rows &rows = outcome.rows = readRows(program, chunk, std::move(outcome.rows.lines));
    try {
      if (!program.filters.empty())
        filter(rows);
      const Outputs outputs = compute(program.formula, rows, plan);
      if (!program.reductions.empty())
        outcome.summary = Summary(program.reductions, outputs);
      else
        outcome.text = extendRows(program, rows, outputs, std::move(outcome.text));
    } catch (const Error &error) {
      const Diagnostic &cause = error.diagnostics().front();
      if (!cause.row)
        throw;
      outcome.error =
          std::make_exception_ptr(batches.inTermsOfLines(cause, *cause.row, chunk, rows));
    }
    rows.inputs = std::vector<Cell>();
  }

  Outputs compute(const BoundFormula &formula, Rows &rows, const KernelPlan *kernel) const {
    std::vector<Cell> results(rows.count * formula.resultPorts());
    const InputRows inputs = rows.inputRows(program.rowWidth);
    Batches::run(formula, inputs, 0, rows.count, results.data(), kernel);
    return {formula, std::move(results), inputs, 0, rows.gaps != 0};
  }

  void filter(Rows &rows) const {
    std::vector<Outputs> conditions;
    conditions.reserve(program.filters.size());
    for (const BoundFormula &each : program.filters)
      conditions.push_back(compute(each, rows, filterPlans[conditions.size()]));
    auto holds = [&](std::size_t row) { return allHold(conditions, row); };
    const std::size_t width = program.rowWidth;
    for (std::size_t row = 0, kept = 0; row < rows.count; ++row)
      if (holds(row))
        std::memmove(&rows.inputs[width * kept++], &rows.inputs[width * row], width * sizeof(Cell));
    Batches::drop(rows, holds);
  }

  const TableProgram &program;
  TextStream &stream;
  const Batches batches;
  Review review;
  /// The kernel plans of the formula and the filters for the current batch.
  const KernelPlan *plan = nullptr;
  std::vector<const KernelPlan *> filterPlans;
  /// Kept so that the next batch reuses their memory. If freed, it would go back to the system.
  std::vector<Outcome> outcomes;
};

} // namespace

void mapTable(std::string_view program, const Options &options, const TableOptions &table,
              const std::function<std::size_t(std::span<char>)> &read,
              const std::function<void(std::string_view)> &write) {
  const MaskedTraps maskedTraps;
  withinMemory([&] {
    SharedPoll poll(options.poll);
    Options forAnyThread = options;
    if (options.poll)
      forAnyThread.poll = [&] { poll.poll(); };
    Rereader input(read, table);
    TextStream stream(input, table);
    const TableProgram bound(program, forAnyThread, table, stream);
    if (bound.spansRows())
      return mapSpooled(bound, input, stream, poll, write);
    input.forget();
    TableJob(bound, stream, poll).run(write);
  });
}

} // namespace rpn
