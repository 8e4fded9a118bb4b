#include "Table/SpooledTable.h"

#include "Table/Output.h"

namespace rpn {
namespace {

class SpooledJob {
public:
  SpooledJob(const TableProgram &program, Rereader &input, SharedPoll &poll)
      : program(program), input(input), batches(program, poll), reader(program) {}

  void run(TextStream &stream, const TableWriter &write) {
    input.remember();
    const Cell *cells = spoolInputs(stream);
    const std::optional<Reduction> reduction = program.table.reduction;
    Cell *results = reduction ? nullptr : spool.allocate(rowCount * resultPorts());
    std::optional<Totals> totals;
    try {
      batches.withCall(cells, results, rowCount, [&](Call call) {
        call.threads = batches.threadCount();
        call.store = &spool;
        if (reduction)
          totals = reduceColumns(call, *reduction);
        else
          mapArrays(call);
      });
    } catch (const Error &error) {
      blameLine(error.diagnostics().front());
      throw;
    }
    if (totals)
      write(summarize(program.prepared(), *totals));
    else
      writeRows(results, write);
  }

private:
  /// A batch that has been read.
  struct Batch {
    std::vector<Chunk> chunks;
    std::vector<Rows> rows;
    /// Of the table, the first row of each chunk.
    std::vector<std::size_t> starts;
  };

  [[nodiscard]] std::size_t resultPorts() const {
    return program.prepared().module.main().results.size();
  }

  /// Gives the number of rows.
  std::size_t forEachBatch(TextStream &stream, const std::function<void(const Batch &)> &action) {
    std::size_t count = 0;
    for (bool hasMore = true; hasMore;) {
      Batch batch{batches.next(stream), {}, {}};
      hasMore = !batch.chunks.back().text.empty();
      batch.rows.resize(batch.chunks.size());
      batches.forEachChunk(batch.chunks.size(),
                           [&](std::size_t i) { reader.read(batch.chunks[i], batch.rows[i]); });
      for (const Rows &rows : batch.rows)
        batch.starts.push_back(std::exchange(count, count + rows.count));
      action(batch);
    }
    return count;
  }

  const Cell *spoolInputs(TextStream &stream) {
    extendHeader(program, stream);
    SpoolFile &file = spool.newFile();
    rowCount = forEachBatch(stream, [&](const Batch &batch) {
      for (std::size_t i = 0; i < batch.chunks.size(); ++i) {
        const Rows &rows = batch.rows[i];
        reader.warnOfRounding(batch.chunks[i], rows.roundedCells);
        file.append(std::as_bytes(std::span(rows.inputs).first(rows.count * program.portsInARow)));
      }
    });
    return file.map();
  }

  void readAgain(const TableWriter &writeHeader, const std::function<void(const Batch &)> &action) {
    auto requireUnchanged = [&](bool holds) {
      if (!holds)
        throwError(Diag::TableChanged, {quote(program.table.fileName)});
    };
    input.rewind();
    TextStream stream(input.reader, program.table);
    requireUnchanged(stream.sample().text.size() >= program.header.size);
    writeHeader(extendHeader(program, stream));
    const std::size_t count = forEachBatch(stream, [&](const Batch &batch) {
      requireUnchanged(batch.starts.back() + batch.rows.back().count <= rowCount);
      action(batch);
    });
    requireUnchanged(count == rowCount);
  }

  /// Throws the error with its line, if it is about a row.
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

  /// So many rows of each of the whole columns.
  std::vector<Cell> resultsOf(const Cell *column, std::size_t first, std::size_t count) const {
    std::vector<Cell> cells;
    for (const Variable &result : program.prepared().results) {
      const std::size_t width = portCountOf(result.type);
      cells.insert(cells.end(), column + first * width, column + (first + count) * width);
      column += rowCount * width;
    }
    return cells;
  }

  void writeRows(const Cell *results, const TableWriter &write) {
    readAgain(write, [&](const Batch &batch) {
      std::vector<std::string> texts(batch.chunks.size());
      batches.forEachChunk(texts.size(), [&](std::size_t i) {
        texts[i] = extendRows(program, batch.chunks[i], batch.rows[i],
                              resultsOf(results, batch.starts[i], batch.rows[i].count));
      });
      std::ranges::for_each(texts, write);
      spool.evict();
    });
  }

  const TableProgram &program;
  Rereader &input;
  const Batches batches;
  RowReader reader;
  Spool spool;
  std::size_t rowCount = 0;
};

} // namespace

void mapSpooled(const TableProgram &program, Rereader &input, TextStream &stream, SharedPoll &poll,
                const TableWriter &write) {
  SpooledJob(program, input, poll).run(stream, write);
}

} // namespace rpn
