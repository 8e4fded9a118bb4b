#include "Table/Batches.h"

#include "Array/Columns.h"
#include "Array/Elements.h"
#include "Basic/Parallel.h"

namespace rpn {

// These bound the memory, whatever the size of the file and the number of results.
static constexpr unsigned mostThreads = 8;
static constexpr std::size_t bytesInABatch = 2 << 20;
static constexpr std::size_t bytesInAChunk = 128 << 10;

std::vector<Chunk> Batches::next(TextStream &stream) const {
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

unsigned Batches::threadCount() const {
  if (program.prepared().mainEffects().isObservable)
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

void Batches::withCall(const Cell *cells, Cell *results, std::size_t count,
                       const std::function<void(Call)> &action) const {
  const PreparedProgram &prepared = program.prepared();
  const bool reduces = program.table.reduction.has_value();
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
  for (std::size_t i = 0; !reduces && i < prepared.results.size(); ++i) {
    const ValueType type = prepared.results[i].type;
    outputs.emplace_back(results, count, portCountOf(type) * sizeof(Cell), wideElementOf(type));
    results += results ? count * portCountOf(type) : 0;
  }
  action(ColumnCall(*program.executable, inputs, outputs, {1, count}, reduces).call);
}

Error Batches::inTermsOfLines(Diagnostic cause, std::size_t row, const Chunk &chunk,
                              const Rows &rows) const {
  cause.row.reset();
  const Line &line = *std::ranges::find_if(
      rows.lines, [&](const Line &each) { return each.kind == Line::Row && row-- == 0; });
  return Error({cause, chunk.diagnose(program.table.fileName, line.text, Diag::InThisRow)});
}

} // namespace rpn
