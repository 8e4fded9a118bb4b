#include "Table/Batches.h"

#include "Basic/Parallel.h"

namespace rpn {

// These bound the memory, whatever the size of the file and the number of results.
static constexpr unsigned mostThreads = 8;
static constexpr std::size_t bytesInABatch = 2 << 20;
static constexpr std::size_t bytesInAChunk = 128 << 10;

/// Reads the next chunk, moving on to the table's next file if need be. The chunk is converted to
/// the encoding of the first file.
static Chunk nextChunk(TextStream &stream, std::size_t size, const Header &header) {
  Chunk chunk = stream.nextChunk(size, header.splitting);
  while (chunk.text.empty() && stream.openNextFile()) {
    header.passOverSameHeader(stream);
    chunk = stream.nextChunk(size, header.splitting);
    chunk.startsLaterFile = true;
  }
  const Encoding wanted = header.sample.encoding;
  if ((chunk.encoding == Encoding::Windows1252) == (wanted == Encoding::Windows1252))
    return chunk;
  const std::string decoded = decode(chunk.text, chunk.encoding);
  std::string encoded = encode(decoded, wanted);
  if (decode(encoded, wanted) != decoded)
    throw Error({chunk.diagnose(std::string_view(chunk.text).substr(0, 1), Diag::OtherColumns,
                                {"encoding", quote(header.sample.fileName)})});
  chunk.text = std::move(encoded);
  chunk.encoding = wanted;
  return chunk;
}

std::vector<Chunk> Batches::next(TextStream &stream) const {
  const std::size_t results = program.formula.prepared().results.size();
  const std::size_t chunkBytes = std::max<std::size_t>(bytesInAChunk / results, 64);
  // A single thread is faster with batches that fit its cache.
  const std::size_t batchBytes =
      (program.table.threads == 1 ? bytesInAChunk : bytesInABatch) / results;
  std::vector<Chunk> batch;
  std::size_t bytes = 0;
  do {
    batch.push_back(nextChunk(stream, chunkBytes, program.header));
    bytes += batch.back().text.size();
  } while (!batch.back().text.empty() && bytes < batchBytes);
  return batch;
}

unsigned Batches::threadCount() const {
  if (program.anyFormula(
          [](const PreparedProgram &each) { return each.mainEffects().isObservable; }))
    return 1;
  const unsigned wanted = program.table.threads;
  return std::min(mostThreads, wanted != 0 ? wanted : availableCores());
}

void Batches::forEachChunk(std::size_t count, const std::function<void(std::size_t)> &task) const {
  auto polled = [&](std::size_t i) {
    poll.poll();
    task(i);
  };
  runInParallel(count, threadCount(), polled, [&] { poll.askHost(); });
  poll.throwIfStopped();
}

void Batches::run(const BoundFormula &formula, InputRows rows, std::size_t first, std::size_t count,
                  Cell *results, const KernelPlan *plan) {
  for (const std::size_t end = first + count; first < end;) {
    try {
      return formula.withCall(rows, first, end - first, results, false, [&](Call call) {
        call.plan = plan;
        mapArrays(call);
      });
    } catch (const Error &error) {
      Diagnostic cause = error.diagnostics().front();
      if (!cause.row)
        throw;
      cause.row = first += *cause.row;
      // A missing int is read as 1, which may fail where no real value would. Such a row gets
      // missing results instead of an error.
      if ((rows.gapsOf(first) & formula.gapBits.ofInts) == 0)
        throw Error({cause});
      rows.gapsOf(first++) |= InputRows::failed;
    }
  }
}

void Batches::drop(Rows &rows, const std::function<bool(std::size_t)> &holds) {
  std::size_t row = 0;
  for (Line &line : rows.lines) {
    if (line.kind != Line::Row || holds(row++))
      continue;
    line.kind = Line::Dropped;
    --rows.count;
  }
}

Error Batches::inTermsOfLines(Diagnostic cause, std::size_t row, const Chunk &chunk,
                              const Rows &rows) const {
  cause.row.reset();
  const Line &line = *std::ranges::find_if(
      rows.lines, [&](const Line &each) { return each.kind == Line::Row && row-- == 0; });
  return Error({cause, chunk.diagnose(line.text, Diag::InThisRow)});
}

} // namespace rpn
