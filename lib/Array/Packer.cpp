#include "Array/Packer.h"

namespace rpn {

static bool fits(const PortLayout &port, Element element, const rpn_cursor &cursor,
                 std::size_t rows, bool joinsRuns) {
  if (port.access == Access::Unused)
    return true;
  if (element != port.element ||
      (joinsRuns && cursor.run_stride != cursor.stride * static_cast<std::ptrdiff_t>(rows)))
    return false;
  return port.access != Access::Spaced || cursor.stride == port.step * sizeOf(element);
}

Packer::Packer(const CompiledKernel &compiled, std::span<const Element> elements,
               std::span<const rpn_cursor> cursors, std::size_t rows, bool joinsRuns, Arena &arena)
    : inputs(static_cast<std::size_t>(compiled.kernel.inputs)), joinsRuns(joinsRuns), arena(arena) {
  const std::vector<PortLayout> &ports = compiled.layout.ports;
  const std::size_t columns = compiled.layout.fold == Fold::None ? ports.size() : inputs;
  for (std::size_t i = 0; i < columns; ++i) {
    if (fits(ports[i], elements[i], cursors[i], rows, joinsRuns))
      continue;
    const Element used = ports[i].element;
    packed = {packed.empty() ? arena.make<Packed>(columns - i).data() : packed.data(),
              packed.size() + 1};
    packed.back() = {i, i < inputs ? copierOf(used, elements[i]) : copierOf(elements[i], used),
                     sizeOf(used), nullptr};
  }
  inBlock = arena.make<rpn_cursor>(packed.empty() ? 0 : ports.size());
}

/// Copies along the subtile's longer side, so that the copier's loop is long.
static void copySubtile(Copier copy, rpn_cursor to, rpn_cursor from, Subtile subtile) {
  if (subtile.rows < subtile.runs) {
    std::swap(subtile.rows, subtile.runs);
    std::swap(to.stride, to.run_stride);
    std::swap(from.stride, from.run_stride);
  }
  for (std::size_t run = 0; run < subtile.runs;
       ++run, to.data += to.run_stride, from.data += from.run_stride)
    copy(to.data, to.stride, from.data, from.stride, subtile.rows);
}

Failure Packer::run(KernelCall &kernel, std::size_t rows, std::size_t runs,
                    std::span<const rpn_cursor> cursors) {
  if (packed.empty())
    return joinsRuns ? kernel.run(rows * runs, 1, cursors) : kernel.run(rows, runs, cursors);
  // Together the buffers should fit in the L1 cache.
  const std::size_t blockRows =
      std::min(rows * runs, std::size_t{packed.size() <= 2 ? 1024U : 256U});
  if (bufferedRows < blockRows) {
    bufferedRows = blockRows;
    for (Packed &each : packed)
      each.buffer = arena.buffer(blockRows * each.size);
  }
  const std::size_t height = std::max<std::size_t>(blockRows / rows, 1);
  for (std::size_t run = 0; run < runs; run += height) {
    for (std::size_t row = 0; row < rows; row += blockRows) {
      const Subtile block{std::min(blockRows, rows - row), std::min(height, runs - run), row, run};
      if (const Failure failure = runBlock(kernel, block, run != 0 && block.rows == rows, cursors))
        return run * rows + row + *failure;
    }
  }
  return std::nullopt;
}

Failure Packer::runBlock(KernelCall &kernel, Subtile block, bool followsItsLike,
                         std::span<const rpn_cursor> cursors) {
  std::ranges::transform(cursors, inBlock.begin(),
                         [&](rpn_cursor each) { return block.locate(each); });
  for (const auto &[port, copy, size, buffer] : packed) {
    const rpn_cursor own = inBlock[port];
    inBlock[port] = {buffer, size, size * static_cast<std::ptrdiff_t>(block.rows)};
    // An input that is the same in every run is still in its buffer from the previous block.
    if (port < inputs && !(followsItsLike && own.run_stride == 0))
      copySubtile(copy, inBlock[port], own, block);
  }
  const std::size_t count = block.rows * block.runs;
  const Failure failure =
      joinsRuns ? kernel.run(count, 1, inBlock) : kernel.run(block.rows, block.runs, inBlock);
  const std::size_t done = failure.value_or(count);
  for (const auto &[port, copy, size, buffer] : packed) {
    if (port < inputs)
      continue;
    for (const Subtile subtile : {Subtile{block.rows, done / block.rows},
                                  Subtile{done % block.rows, 1, 0, done / block.rows}})
      copySubtile(copy, subtile.locate(block.locate(cursors[port])), subtile.locate(inBlock[port]),
                  subtile);
  }
  return failure;
}

} // namespace rpn
