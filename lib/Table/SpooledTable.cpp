#include "Table/SpooledTable.h"

#include "Table/Output.h"
#include "Table/Review.h"

namespace rpn {
namespace {

class SpooledJob {
public:
  SpooledJob(const TableProgram &program, Rereader &input, SharedPoll &poll)
      : program(program), input(input), batches(program, poll), review(program) {}

  void run(TextStream &stream, const TableWriter &write) {
    const bool reduces = !program.reductions.empty();
    Summary summary(program.reductions, program.formula.prepared().results);
    input.remember();
    spoolInputs(stream);
    if (!program.filters.empty())
      filter();
    const Cell *results = compute(program.formula);
    if (reduces)
      forEachWindow(program.formula, [&](std::size_t first, std::size_t count) {
        summary.add(Summary(program.reductions, outputsOf(program.formula, results, first, count)));
      });
    if (const auto note = summary.note())
      review.note(*note);
    reduces ? write(summary.text(TotalChecks::of(program.formula.prepared().module)))
            : writeRows(results, write);
  }

private:
  /// A batch that has been read.
  struct Batch {
    std::vector<Chunk> chunks;
    std::vector<Rows> rows;
    /// For each chunk, the index of its first row among all the rows that are kept.
    std::vector<std::size_t> starts;
  };

  void requireUnchanged(bool holds) const {
    if (!holds)
      throwError(Diag::TableChanged, {quote(program.table.fileName)});
  }

  /// Parses the rest of the stream, and calls `action` for each batch. Returns the number of rows
  /// that are kept.
  std::size_t forEachBatch(TextStream &stream, const std::function<void(const Batch &)> &action) {
    std::size_t seen = 0;
    std::size_t count = 0;
    for (bool hasMore = true; hasMore;) {
      Batch batch{batches.next(stream), {}, {}};
      hasMore = !batch.chunks.back().text.empty();
      batch.rows.resize(batch.chunks.size());
      batches.forEachChunk(batch.chunks.size(), [&](std::size_t i) {
        batch.rows[i] = readRows(program, batch.chunks[i]);
      });
      for (Rows &each : batch.rows) {
        const std::size_t first = std::exchange(seen, seen + each.count);
        requireUnchanged(!isKept || seen <= unfilteredCount);
        if (isKept)
          Batches::drop(each, [&](std::size_t row) { return isKept[first + row].i != 0; });
        batch.starts.push_back(std::exchange(count, count + each.count));
      }
      action(batch);
      spool.evict();
    }
    return count;
  }

  void forEachWindow(const BoundFormula &formula,
                     const std::function<void(std::size_t first, std::size_t count)> &action) {
    const std::size_t window =
        std::max<std::size_t>(256, (1 << 19) / (rows.width + formula.resultPorts()));
    for (std::size_t first = 0; first < rows.count; first += window) {
      action(first, std::min(window, rows.count - first));
      spool.evict();
    }
  }

  void spoolInputs(TextStream &stream) {
    extendHeader(program, stream);
    SpoolFile &file = spool.newFile();
    rows.count = forEachBatch(stream, [&](const Batch &batch) {
      for (std::size_t i = 0; i < batch.chunks.size(); ++i) {
        const Rows &own = batch.rows[i];
        review.take(batch.chunks[i], own);
        gaps |= own.gaps;
        file.append(std::as_bytes(std::span(own.inputs).first(own.count * rows.width)));
      }
    });
    review.finish();
    rows.cells = file.mapCells();
  }

  /// Runs a formula over all spooled rows. Returns consecutive wide columns, one for each result.
  const Cell *compute(const BoundFormula &formula) {
    Cell *results = spool.allocate(rows.count * formula.resultPorts());
    try {
      if (formula.prepared().spansRows) {
        noteGapsInAggregates(formula);
        formula.withCall(rows, 0, rows.count, results, gaps != 0 && rows.count != 0,
                         [&](Call call) {
                           call.threads = batches.threadCount();
                           call.store = &spool;
                           mapArrays(call);
                         });
      } else {
        forEachWindow(formula, [&](std::size_t first, std::size_t count) {
          Batches::run(formula, rows, first, count, results, nullptr);
        });
      }
    } catch (const Error &error) {
      blameLine(error.diagnostics().front());
      throw;
    }
    return results;
  }

  void noteGapsInAggregates(const BoundFormula &formula) {
    const auto columns = static_cast<std::int64_t>(gaps == 0 ? 0 : formula.uses().ofAggregates);
    if ((gaps & columns) == 0 || hasNotedGaps)
      return;
    std::size_t found = 0;
    forEachWindow(formula, [&](std::size_t first, std::size_t count) {
      for (std::size_t row = first; row < first + count; ++row)
        found += (rows.gapsOf(row) & columns) != 0 ? 1 : 0;
    });
    hasNotedGaps = found != 0;
    if (hasNotedGaps)
      review.note(makeDiagnostic(Diag::GapsInAggregates, {found, rows.count}));
  }

  [[nodiscard]] Outputs outputsOf(const BoundFormula &formula, const Cell *column,
                                  std::size_t first, std::size_t count) const {
    std::vector<Cell> cells;
    for (const Variable &result : formula.prepared().results) {
      const std::size_t width = portCountOf(result.type);
      cells.insert(cells.end(), column + first * width, column + (first + count) * width);
      column += rows.count * width;
    }
    return {formula, std::move(cells), rows, first, gaps != 0};
  }

  /// Runs the filters, and copies the rows that they keep to a new file, so the formula sees no
  /// others.
  void filter() {
    std::vector<const Cell *> results;
    results.reserve(program.filters.size());
    for (const BoundFormula &each : program.filters)
      results.push_back(compute(each));
    Cell *verdicts = spool.allocate(rows.count);
    SpoolFile &file = spool.newFile();
    std::size_t keptCount = 0;
    forEachWindow(program.filters.front(), [&](std::size_t first, std::size_t count) {
      std::vector<Outputs> conditions;
      conditions.reserve(results.size());
      for (const BoundFormula &each : program.filters)
        conditions.push_back(outputsOf(each, results[conditions.size()], first, count));
      std::vector<Cell> kept;
      for (std::size_t row = 0; row < count; ++row) {
        const Cell *numbers = rows.cells + (first + row) * rows.width;
        const bool holds = allHold(conditions, row);
        verdicts[first + row].i = holds ? 1 : 0;
        kept.insert(kept.end(), numbers, numbers + (holds ? rows.width : 0));
      }
      file.append(std::as_bytes(std::span(kept)));
      keptCount += kept.size() / rows.width;
    });
    isKept = verdicts;
    unfilteredCount = rows.count;
    rows = {file.mapCells(), rows.width, keptCount};
  }

  void readAgain(const TableWriter &writeHeader, const std::function<void(const Batch &)> &action) {
    input.rewind();
    TextStream stream(input, program.table);
    requireUnchanged(stream.sample().text.size() >= program.header.size);
    writeHeader(extendHeader(program, stream));
    const std::size_t count = forEachBatch(stream, [&](const Batch &batch) {
      requireUnchanged(
          batch.starts.back() + batch.rows.back().count <= rows.count &&
          std::ranges::none_of(batch.rows, [](const Rows &each) { return each.error != nullptr; }));
      action(batch);
    });
    requireUnchanged(count == rows.count);
  }

  /// If `cause` is about a row, reads the table again to find that row, and throws an error that
  /// shows its line.
  void blameLine(const Diagnostic &cause) {
    if (!cause.row)
      return;
    const std::size_t failed = *cause.row;
    readAgain([](std::string_view) {},
              [&](const Batch &batch) {
                for (std::size_t i = 0; i < batch.chunks.size(); ++i)
                  if (const std::size_t row = failed - batch.starts[i]; row < batch.rows[i].count)
                    throw batches.inTermsOfLines(cause, row, batch.chunks[i], batch.rows[i]);
              });
  }

  void writeRows(const Cell *results, const TableWriter &write) {
    readAgain(write, [&](const Batch &batch) {
      std::vector<std::string> texts(batch.chunks.size());
      batches.forEachChunk(texts.size(), [&](std::size_t i) {
        texts[i] =
            extendRows(program, batch.rows[i],
                       outputsOf(program.formula, results, batch.starts[i], batch.rows[i].count));
      });
      std::ranges::for_each(texts, write);
    });
  }

  const TableProgram &program;
  Rereader &input;
  const Batches batches;
  Review review;
  Spool spool;
  InputRows rows{nullptr, program.rowWidth, 0};
  std::int64_t gaps = 0;
  bool hasNotedGaps = false;
  /// For each row of the table, whether the filters keep it. Null until they have run.
  const Cell *isKept = nullptr;
  std::size_t unfilteredCount = 0;
};

} // namespace

void mapSpooled(const TableProgram &program, Rereader &input, TextStream &stream, SharedPoll &poll,
                const TableWriter &write) {
  SpooledJob(program, input, poll).run(stream, write);
}

} // namespace rpn
