#include "Array/KernelCall.h"

#include "Array/Elements.h"

namespace rpn {

KernelCall::KernelCall(const CompiledKernel &compiled, KernelExecution &context, bool isInPlace,
                       Arena &arena)
    : compiled(compiled), context(context), isInPlace(isInPlace), arena(arena),
      lanes(static_cast<std::size_t>(compiled.kernel.lanes)),
      given(arena.make<rpn_cursor>(compiled.layout.ports.size())) {
  if (compiled.blocks)
    blocks.emplace(*compiled.blocks, context, arena);
}

/// Counts the rows before the first output is aligned for vector stores. A store that crosses a
/// cache line costs as much as two.
std::size_t KernelCall::rowsUntilAligned(std::span<const rpn_cursor> cursors) const {
  if (compiled.kernel.outputs == 0 || lanes == 1)
    return 0;
  const rpn_cursor &output = cursors[compiled.kernel.inputs];
  if (compiled.layout.ports[compiled.kernel.inputs].access == Access::Strided)
    return 0;
  const auto size = static_cast<std::size_t>(output.stride);
  const std::size_t alignment = std::min<std::size_t>(cacheLine, lanes * size);
  return (0 - reinterpret_cast<std::uintptr_t>(output.data)) % alignment / size;
}

Failure KernelCall::run(std::size_t rows, std::size_t runs, std::span<const rpn_cursor> cursors) {
  constexpr std::size_t worthAligning = 2048;
  if (compiled.layout.fold != Fold::None ||
      (rows < worthAligning && (!isInPlace || rows % lanes == 0)))
    return runToFirstFailure({rows, runs}, cursors);
  const std::size_t head = rows < worthAligning ? 0 : rowsUntilAligned(cursors);
  const std::size_t tail = isInPlace ? (rows - head) % lanes : 0;
  // If rows may be computed twice, the head is a whole vector that overlaps the aligned rows, and
  // so needs no padding.
  const std::size_t headRows = head == 0 || isInPlace ? head : lanes;
  for (std::size_t run = 0; run < runs; ++run) {
    for (const Subtile subtile :
         {Subtile{headRows, 1, 0, run}, Subtile{rows - head - tail, 1, head, run},
          Subtile{tail, 1, rows - tail, run}})
      if (const Failure failure =
              subtile.rows == 0 ? Failure() : runToFirstFailure(subtile, cursors))
        return run * rows + subtile.firstRow + *failure;
  }
  return std::nullopt;
}

Failure KernelCall::runToFirstFailure(Subtile subtile, std::span<const rpn_cursor> cursors) {
  const Failure failure = attempt(subtile, cursors);
  if (!failure)
    return failure;
  // The error must be that of the first row to fail. An earlier lane of the same vector may fail
  // later in the program, so run those lanes again.
  const std::size_t run = *failure / subtile.rows;
  std::size_t row = *failure % subtile.rows;
  const std::size_t first = row - row % lanes;
  while (context.site && row != first) {
    const Failure earlier =
        attempt({row - first, 1, subtile.firstRow + first, subtile.firstRun + run}, cursors);
    if (!earlier)
      break;
    row = first + *earlier;
  }
  return run * subtile.rows + row;
}

Failure KernelCall::attempt(Subtile subtile, std::span<const rpn_cursor> cursors) {
  std::ranges::transform(cursors, given.begin(),
                         [&](rpn_cursor each) { return subtile.locate(each); });
  return subtile.rows < lanes ? attemptPadded(subtile, cursors) : enter(subtile);
}

Failure KernelCall::enter(Subtile subtile) {
  const rpn_tile tile{static_cast<std::int64_t>(subtile.rows),
                      static_cast<std::int64_t>(subtile.runs), given.data()};
  if (blocks)
    return blocks->run(tile) ? Failure() : context.row;
  context.rowCode = compiled.rowCode;
  context.stack_bytes = compiled.kernel.stack_bytes;
  if (rpn_guard(&context, compiled.kernel.run, reinterpret_cast<const rpn_cell *>(&tile),
                nullptr) != 0)
    return std::nullopt;
  return context.row;
}

void KernelCall::makePads(std::size_t runs) {
  paddedRuns = runs;
  pads = arena.make<rpn_cursor>(given.size());
  for (std::size_t i = 0; i < pads.size(); ++i) {
    const PortLayout &port = compiled.layout.ports[i];
    const std::ptrdiff_t size = infoOf(port.element).bytes;
    const bool isPartial =
        compiled.layout.fold != Fold::None && std::cmp_greater_equal(i, compiled.kernel.inputs);
    if (port.access == Access::Unused || port.access == Access::Uniform || isPartial) {
      pads[i] = {};
    } else if (port.access == Access::ImaginaryPart) {
      pads[i] = pads[i - 1];
      pads[i].data += size;
    } else {
      const std::ptrdiff_t stride = size * (port.access == Access::RealPart ? 2 : port.step);
      const std::ptrdiff_t bytes = std::abs(stride) * static_cast<std::ptrdiff_t>(lanes);
      char *buffer = arena.make<char>(static_cast<std::size_t>(bytes) * runs).data();
      pads[i] = {stride < 0 ? buffer + bytes - size : buffer, stride, bytes};
    }
  }
}

Failure KernelCall::attemptPadded(Subtile subtile, std::span<const rpn_cursor> cursors) {
  if (paddedRuns < subtile.runs)
    makePads(subtile.runs);
  auto forEachRun = [&](std::size_t port, std::size_t runs, auto action) {
    const Element element = compiled.layout.ports[port].element;
    for (std::size_t run = 0; run < runs && pads[port].data; ++run)
      action(copierOf(element, element), Subtile{.firstRun = run}.locate(pads[port]),
             Subtile{.firstRow = subtile.firstRow, .firstRun = subtile.firstRun + run}.locate(
                 cursors[port]));
  };
  const auto inputs = static_cast<std::size_t>(compiled.kernel.inputs);
  for (std::size_t port = 0; port < inputs; ++port)
    forEachRun(port, subtile.runs, [&](Copier copy, rpn_cursor pad, rpn_cursor own) {
      copy(pad.data, pad.stride, own.data, own.stride, subtile.rows);
      // Spare lanes repeat the last row, so they can neither fail nor loop unless it does.
      char *last = Subtile{.firstRow = subtile.rows - 1}.locate(pad).data;
      copy(last + pad.stride, pad.stride, last, 0, lanes - subtile.rows);
    });
  for (std::size_t port = 0; port < pads.size(); ++port)
    given[port] = pads[port].data ? pads[port] : given[port];
  const Failure failure = enter(subtile);
  for (std::size_t port = inputs; port < pads.size(); ++port)
    forEachRun(port, failure ? *failure / subtile.rows : subtile.runs,
               [&](Copier copy, rpn_cursor pad, rpn_cursor own) {
                 copy(own.data, own.stride, pad.data, pad.stride, subtile.rows);
               });
  return failure;
}

} // namespace rpn
