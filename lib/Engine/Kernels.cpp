#include "Engine/Kernels.h"

#include "Basic/SmallBuffer.h"
#include "Engine/Stages.h"
#include "Interp/Interpreter.h"

#include <cstring>

namespace rpn {

/// The interpreter as the code of a kernel with one lane.
static void interpretRows(rpn_context *context, const rpn_cell *arguments, rpn_cell *) {
  auto &run = static_cast<KernelRun &>(*context);
  const auto &tile = *reinterpret_cast<const rpn_tile *>(arguments);
  run.serve([&] {
    const Function &main = run.host.module.main();
    const std::size_t inputs = main.params.size();
    const std::size_t count = inputs + main.results.size();
    SmallBuffer<Cell, 64> cells(count);
    auto sizeOf = [&](std::size_t i) -> std::size_t {
      return infoOf((i < inputs ? main.params[i] : main.results[i - inputs]).type).bytes;
    };
    for (run.row = 0; run.row < tile.rows * tile.runs; ++run.row) {
      const std::lldiv_t at = std::lldiv(run.row, tile.rows);
      auto element = [&](std::size_t i) {
        const rpn_cursor &cursor = tile.cursors[i];
        return cursor.data + at.quot * cursor.run_stride + at.rem * cursor.stride;
      };
      for (std::size_t i = 0; i < inputs; ++i)
        std::memcpy(cells.data() + i, element(i), sizeOf(i));
      run.startSteps();
      interpret(run, run.effects, cells.data(), cells.data() + inputs);
      for (std::size_t i = inputs; i < count; ++i)
        std::memcpy(element(i), cells.data() + i, sizeOf(i));
    }
  });
}

static KernelPlan planInterpreter(const Function &main) {
  KernelPlan plan;
  plan.main.kernel = {interpretRows, 1, std::ssize(main.params), std::ssize(main.results), 0, 0};
  plan.main.layout = plainLayoutOf(main);
  for (PortLayout &port : plan.main.layout.ports)
    port.access = Access::Strided;
  return plan;
}

struct Kernels::Entry {
  KernelStyle style;
  bool joinsRuns;
  std::vector<PortLayout> ports;
  KernelPlan plan;
  const Entry *older;
};

Kernels::~Kernels() {
  for (const Entry *entry = newest; entry;)
    delete std::exchange(entry, entry->older);
}

const KernelPlan *Kernels::find(const KernelWish &wish) const {
  for (const Entry *entry = newest.load(std::memory_order_acquire); entry; entry = entry->older)
    if (entry->style == wish.style && entry->joinsRuns == wish.joinsRuns &&
        std::ranges::equal(entry->ports, wish.ports))
      return &entry->plan;
  return nullptr;
}

const KernelPlan &Kernels::compile(const KernelWish &wish) {
  const std::scoped_lock lock(compiling);
  if (const KernelPlan *made = find(wish))
    return *made;
  const auto *entry = new Entry{wish.style,
                                wish.joinsRuns,
                                {wish.ports.begin(), wish.ports.end()},
                                compileStages(program, wish),
                                newest};
  newest.store(entry, std::memory_order_release);
  return entry->plan;
}

const KernelPlan &Kernels::choose(const KernelWish &wish, std::size_t rows) {
  // One plain kernel serves every call of a program with many ports.
  const KernelWish granted = wish.ports.size() > mostSpecializedPorts ? KernelWish() : wish;
  const KernelPlan *plan = find(granted);
  if (!plan && !budget.spend(program, rows))
    unlessCodeIsForbidden(program.options(), [&] { plan = &compile(granted); });
  return plan ? *plan : interpreted.get([&] { return planInterpreter(program.module.main()); });
}

} // namespace rpn
