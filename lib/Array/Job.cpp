#include "Array/Job.h"

#include "Array/Overlap.h"
#include "Array/SharedPoll.h"
#include "Array/Worker.h"

namespace rpn {

static std::size_t countElements(std::span<const std::size_t> shape) {
  std::size_t count = 1;
  bool isEmpty = false;
  for (const std::size_t extent : shape) {
    isEmpty |= extent == 0;
    if (__builtin_mul_overflow(count, std::max<std::size_t>(extent, 1), &count) ||
        count > PTRDIFF_MAX)
      throwError(Diag::BadOption, {"an array has more elements than an int can count"});
  }
  return isEmpty ? 0 : count;
}

Job::Job(const Call &call, std::optional<Reduction> reduction, std::span<const bool> isReduced)
    : call(call), program(call.executable.program), reduction(reduction),
      ports(bindPorts(call, reduction == Reduction::Mean, arena)),
      inputCount(program.module.main().params.size()), elementCount(countElements(call.shape)),
      tiling(call.shape, isReduced, ports, program.mainEffects().isObservable, arena),
      rounding(program, tiling, ports), tileRows(findTileRows()), threads(chooseThreads()) {
  if (reduction)
    tiling.cutForReduction(tileRows / 4);
  else if (threads == 1)
    tiling.cutForMap(tileRows);
  else // Several tiles for each thread, so that one which starts late can be helped.
    tiling.cutForMap(std::clamp(elementCount / (8 * threads),
                                std::max<std::size_t>(tileRows / 8, 64), tileRows) /
                     64 * 64);
}

/// Plain arithmetic is faster on narrow elements, so more rows fit in the same time.
std::size_t Job::findTileRows() const {
  const Effects &effects = program.mainEffects();
  std::ptrdiff_t widest = reduction || effects.callsLibrary || effects.mayRunLong() ? 8 : 1;
  for (const PortView &port : ports)
    if (!port.array.shape.empty())
      widest = std::clamp<std::ptrdiff_t>(sizeOf(port.array.element), widest, 8);
  return program.costs.tileRows * 8 / widest;
}

std::size_t Job::chooseThreads() const {
  const std::size_t useful = elementCount / (tileRows / 4);
  if (useful < 2 || call.threads == 1 || program.mainEffects().isObservable)
    return 1;
  return std::min<std::size_t>(useful, call.threads != 0 ? call.threads : availableCores());
}

PortLayout Job::layoutOf(std::size_t port) const {
  const Function &main = program.module.main();
  const bool isInput = port < inputCount;
  const Type type = (isInput ? main.params[port] : main.results[port - inputCount]).type;
  if (!isInput && reduction)
    return {type == Type::Int ? Element::Int64 : Element::Float64};
  PortLayout layout{.element = ports[port].array.element,
                    .variation = isInput ? tiling.variationOf(port) : Variation::Both};
  const std::ptrdiff_t stride = tiling.inner.strides[port];
  const bool mustSeemToVary =
      isInput && call.executable.kernels.hasPowersThatMustAgree() &&
      std::ranges::any_of(ports[port].array.strides, [](std::ptrdiff_t each) { return each != 0; });
  if (mustSeemToVary)
    layout.variation = Variation::Both;
  // In these two cases the Packer copies the column through a contiguous buffer.
  if (isComplex(layout.element))
    return {plainElementOf(type)};
  if (tiling.joinsRuns &&
      tiling.outer.strides[port] != stride * static_cast<std::ptrdiff_t>(tiling.inner.extent))
    return layout;

  const std::ptrdiff_t size = sizeOf(layout.element);
  const bool isImaginaryPart = port != 0 && ports[port - 1].isRealPart;
  // Up to this stride, in elements, it is faster to load whole vectors and drop the elements in
  // between than to load lane by lane.
  constexpr std::ptrdiff_t widestStep = 4;
  if (stride == size)
    return layout;
  if (stride == 2 * size && (ports[port].isRealPart || isImaginaryPart))
    layout.access = isImaginaryPart ? Access::ImaginaryPart : Access::RealPart;
  else if (isInput && stride == 0)
    layout.access = mustSeemToVary ? Access::Strided : Access::Uniform;
  else if (isInput && stride % size == 0 && stride >= -size && stride <= widestStep * size)
    layout.step = static_cast<std::int8_t>(stride / size);
  else
    layout.access = Access::Strided;
  return layout;
}

const KernelPlan &Job::choosePlan() {
  if (call.plan)
    return *call.plan;
  const std::span layouts =
      arena.make<PortLayout>(inputCount + program.module.main().results.size());
  for (std::size_t port = 0; port < layouts.size(); ++port)
    layouts[port] = layoutOf(port);
  KernelStyle style;
  if (reduction) {
    style.fold = tiling.inner.isReduced ? Fold::Rows : Fold::Runs;
    style.reduction = reduction == Reduction::Mean ? Reduction::Sum : *reduction;
  } else if (!tiling.joinsRuns && tiling.outer.extent > 1 &&
             tiling.inner.extent < style.mostLanes) {
    style.mostLanes = foldLanes;
  }
  return call.executable.kernels.choose({style, tiling.joinsRuns, layouts}, elementCount,
                                        isInPlace);
}

void Job::checkOverlap() {
  const std::span footprints = arena.make<Footprint>(ports.size());
  for (std::size_t i = 0; i < ports.size(); ++i) {
    footprints[i] = Footprint(ports[i].array);
    for (std::size_t other = 0; i >= inputCount && other < i; ++other) {
      const Overlap overlap = overlapOf(footprints[i], footprints[other]);
      isInPlace |= overlap == Overlap::SameRows;
      if (overlap != Overlap::None && reduction)
        throwError(Diag::ReductionOverlap);
      if (overlap == Overlap::Other || (overlap == Overlap::SameRows && other >= inputCount))
        throwError(Diag::ColumnOverlap);
    }
    if (i >= inputCount && overlapsItself(ports[i].array))
      throwError(Diag::ColumnOverlap);
  }
}

void Job::checkOperands() {
  if (elementCount == 0)
    return;
  checkOverlap();
  rounding.start(call.inputs, true);
}

/// Gives a worker for the best plan so far. LLVM's plan may become ready during a long call.
Worker &Job::upToDate(std::optional<Worker> &worker) {
  const KernelPlan &best = plan->orBetter();
  return worker && &worker->plan == &best ? *worker : worker.emplace(*this, best);
}

/// A task of a program with loops may run for long. If LLVM's plan becomes ready meanwhile, the
/// task starts again on that plan.
void Job::perform(std::optional<Worker> &worker, const Task &task, std::size_t index) {
  BackgroundCode *successor = upToDate(worker).plan.successor;
  if (!successor || !program.costs.isUnbounded || isInPlace)
    return worker->perform(task, index);
  Takeover takeover(*successor);
  if (!worker->attempt(task, index, takeover))
    upToDate(worker).attempt(task, index, takeover);
}

void Job::run(std::size_t count, const Task &task) {
  if (elementCount != 0) {
    checkOverlap();
    if (!call.firstRow)
      rounding.start(call.inputs, false);
  }
  plan = &choosePlan();
  if (threads > 1 && count > 1) {
    share(count, task);
  } else {
    std::optional<Worker> worker;
    for (std::size_t index = 0; index < count; ++index)
      perform(worker, task, index);
  }
  rounding.report();
}

void Job::share(std::size_t count, const Task &task) {
  const std::function<void()> &hostPoll = *poll;
  SharedPoll shared(hostPoll);
  const std::function<void()> onAnyThread = [&] { shared.poll(); };
  poll = hostPoll ? &onAnyThread : poll;
  auto onEachThread = [&](const TaskLoop &loop) {
    // The first task constructs the worker, since that may throw and only a task is allowed to.
    std::optional<Worker> worker;
    auto performHere = [&](std::size_t index) { perform(worker, task, index); };
    loop(std::ref(performHere));
  };
  runOnThreads(count, threads, std::ref(onEachThread), [&] { shared.askHost(); });
  poll = &hostPoll;
  shared.throwIfStopped();
}

} // namespace rpn
