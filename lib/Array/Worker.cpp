#include "Array/Worker.h"

#include <cfenv>

namespace rpn {

namespace {
/// While this exists, the thread rounds to nearest.
class RoundingToNearest {
public:
  RoundingToNearest() {
    (void)std::fegetenv(&saved);
    (void)std::fesetround(FE_TONEAREST);
  }
  RoundingToNearest(const RoundingToNearest &) = delete;
  RoundingToNearest &operator=(const RoundingToNearest &) = delete;
  ~RoundingToNearest() { (void)std::feupdateenv(&saved); }

private:
  std::fenv_t saved{};
};
} // namespace

Worker::Worker(Job &job, const KernelPlan &plan)
    : job(job), plan(plan), context(job.program), ports(arena.make<rpn_cursor>(job.ports.size())),
      inputs(arena.make<rpn_cursor>(job.inputCount + plan.temporaryCount)),
      cursors(arena.make<rpn_cursor>(plan.main.layout.ports.size())),
      kernel(plan.main, context, job.isInPlace, arena) {
  context.poll = job.poll;
  for (std::size_t i = 0; i < plan.preludes.size(); ++i) {
    const CompiledKernel &compiled = plan.preludes[i];
    preludes[i].emplace(PreludeState{{compiled, context, false, arena},
                                     arena.make<rpn_cursor>(compiled.layout.ports.size())});
    makeTemporaries(compiled);
  }
}

void Worker::makeTemporaries(const CompiledKernel &compiled) {
  const bool isByRow = compiled.variation == Variation::ByRow;
  const bool isByRun = compiled.variation == Variation::ByRun;
  const std::size_t count = isByRow   ? job.tiling.mostRows()
                            : isByRun ? job.tiling.outer.step
                                      : compiled.kernel.lanes;
  for (const std::size_t port : compiled.gives) {
    const std::ptrdiff_t size = sizeOf(compiled.layout.ports[port].element);
    inputs[port] = {arena.buffer(count * size), isByRow ? size : 0, isByRun ? size : 0};
  }
}

void Worker::perform(const Job::Task &task, std::size_t index) {
  std::optional<RoundingToNearest> rounding;
  if (plan.roundsToNearest && rpn_rounds_to_nearest() == 0)
    rounding.emplace();
  task(*this, index);
}

bool Worker::attempt(const Job::Task &task, std::size_t index, Takeover &takeover) {
  const Execution::Attempt attempt(context, takeover);
  try {
    perform(task, index);
  } catch (const Superseded &) {
    return false;
  }
  if (plan.successor)
    plan.successor->countWork(context.unreportedWork(), false);
  return true;
}

Cell *Worker::scratch(std::size_t count) {
  if (scratchCells.size() < count)
    scratchCells = arena.make<Cell>(count);
  return scratchCells.data();
}

void Worker::locate(std::size_t tile) { place = job.tiling.locate(tile, ports); }

void Worker::enter(std::size_t tile) {
  if (*job.poll && rowsSincePoll >= job.program.costs.tileRows) {
    rowsSincePoll = 0;
    (*job.poll)();
  }
  locate(tile);
  rowsSincePoll += place.rows * place.runs;
  constexpr std::size_t mostInCache = 1 << 18;
  if (job.tiling.isTransposed && job.elementCount > mostInCache)
    prefetchTransposed();
  job.rounding.search(place, ports);
  std::ranges::copy(ports.first(job.inputCount), inputs.begin());
  bool haveScalarsChanged = false;
  for (std::size_t i = 0; i < plan.preludes.size(); ++i)
    haveScalarsChanged |= runIfStale(plan.preludes[i], *preludes[i], haveScalarsChanged) &&
                          plan.preludes[i].variation == Variation::None;
}

/// The kernel reads or writes a transposed port with a large stride, which the hardware prefetcher
/// does not predict.
void Worker::prefetchTransposed() const {
  for (const rpn_cursor &port : ports) {
    const std::ptrdiff_t step = std::abs(port.run_stride);
    if (step == 0 || step >= cacheLine || std::abs(port.stride) < cacheLine)
      continue;
    const auto runsInALine = static_cast<std::size_t>(cacheLine / step);
    for (std::size_t row = 0; row < place.rows; ++row)
      for (std::size_t run = 0; run < place.runs; run += runsInALine)
        __builtin_prefetch(Subtile{.firstRow = row, .firstRun = run}.locate(port).data, 0, 2);
  }
}

/// Runs a prelude unless its temporaries are still valid, and tells whether it ran. They are valid
/// if its inputs have the same addresses and length as in the previous tile, and `isStale` is
/// false.
bool Worker::runIfStale(const CompiledKernel &compiled, PreludeState &state, bool isStale) {
  const bool isByRun = compiled.variation == Variation::ByRun;
  // A prelude of scalars runs on a whole vector of rows, so that it needs no padding.
  const std::size_t rows = isByRun                                  ? place.runs
                           : compiled.variation == Variation::ByRow ? place.rows
                                                                    : compiled.kernel.lanes;
  isStale |= std::exchange(state.rows, rows) != rows;
  for (std::size_t port = 0; port < inputs.size(); ++port) {
    const rpn_cursor &input = inputs[port];
    isStale = isStale || (compiled.layout.ports[port].access != Access::Unused &&
                          state.cursors[port].data != input.data);
    state.cursors[port] = {input.data, isByRun ? input.run_stride : input.stride, 0};
  }
  if (!isStale)
    return false;
  for (std::size_t i = 0; i < compiled.gives.size(); ++i)
    state.cursors[inputs.size() + i] = {inputs[compiled.gives[i]].data,
                                        sizeOf(compiled.layout.ports[compiled.gives[i]].element),
                                        0};
  // A prelude has no checks, so it can only fail to get a stack.
  if (state.kernel.run(rows, 1, state.cursors))
    context.throwFailure();
  return true;
}

Packer Worker::makePacker(std::size_t rows) {
  const std::span elements = arena.make<Element>(cursors.size());
  for (std::size_t i = 0; i < elements.size(); ++i) {
    const Element planned = plan.main.layout.ports[i].element;
    if (i < inputs.size())
      elements[i] = i < job.inputCount ? job.ports[i].array.element : planned;
    else if (job.reduction)
      elements[i] = infoOf(planned).isInteger ? Element::Int64 : Element::Float64;
    else
      elements[i] = job.ports[i - plan.temporaryCount].array.element;
  }
  return {plan.main, elements, cursors, rows, job.tiling.joinsRuns, arena};
}

void Worker::run(Subtile subtile, std::span<const rpn_cursor> results) {
  std::ranges::copy(results, std::ranges::transform(inputs, cursors.begin(), [&](rpn_cursor input) {
                               return subtile.locate(input);
                             }).out);
  if (!packer)
    packer.emplace(makePacker(subtile.rows));
  if (const Failure failure = packer->run(kernel, subtile.rows, subtile.runs, cursors))
    context.throwFailure(job.call.firstRow.value_or(0) +
                         job.tiling.numberOf(place, subtile.firstRow + *failure % subtile.rows,
                                             subtile.firstRun + *failure / subtile.rows));
}

} // namespace rpn
