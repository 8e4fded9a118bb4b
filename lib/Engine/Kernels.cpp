#include "Engine/Kernels.h"

#include "Engine/RowByRow.h"
#include "Engine/Stages.h"
#include "Engine/Tiers.h"
#include "Quick/Blocks/InstructionSet.h"

namespace rpn {

namespace {

/// A wish that outlives its call.
struct KeptWish {
  explicit KeptWish(const KernelWish &wish)
      : style(wish.style), joinsRuns(wish.joinsRuns), ports(wish.ports.begin(), wish.ports.end()) {}
  [[nodiscard]] KernelWish view() const { return {style, joinsRuns, ports}; }

  KernelStyle style;
  bool joinsRuns;
  std::vector<PortLayout> ports;
};

} // namespace

struct Kernels::Entry {
  explicit Entry(const KernelWish &wish) : wish(wish) {}

  const KeptWish wish;
  KernelPlan plan;
  /// That the quick plan has run, until it is hot.
  std::atomic<std::uint64_t> rows = 0;
  BackgroundCode hotPlan;
  Entry *older = nullptr;
};

Kernels::~Kernels() {
  for (const Entry *entry = newest; entry;)
    delete std::exchange(entry, entry->older);
}

Kernels::Entry *Kernels::find(const KernelWish &wish) const {
  for (Entry *entry = newest.load(std::memory_order_acquire); entry; entry = entry->older)
    if (entry->wish.style == wish.style && entry->wish.joinsRuns == wish.joinsRuns &&
        std::ranges::equal(entry->wish.ports, wish.ports))
      return entry;
  return nullptr;
}

/// Where LLVM's kernel would have one lane, and so the C library's functions, this has the same.
KernelPlan Kernels::planQuickly(const KernelWish &wish) {
  if (quick::hasRoutines() && runsInLanes(program.mainEffects(), program.options()))
    return compileStages(program.compilation(), wish, Tier::Quick);
  auto make = [&] { return quick::ScalarCode(program.host, program.effects, {}); };
  void *code = nullptr;
  tryToCompile(program.options(), [&] { code = rowCode.get(make).entry(); });
  return planRowByRow(program, reinterpret_cast<rpn_entry *>(code));
}

Kernels::Entry &Kernels::add(const KernelWish &wish) {
  const std::scoped_lock lock(compiling);
  if (Entry *made = find(wish))
    return *made;
  auto entry = std::make_unique<Entry>(wish);
  auto useLLVM = [&] { entry->plan = compileStages(program.compilation(), wish, Tier::LLVM); };
  if (!startsWithLLVM(program) || !tryToCompile(program.options(), useLLVM)) {
    PhaseTimer timer(program.options());
    entry->plan = planQuickly(wish);
    timer.finish("quick kernel");
    if (program.options().engine == Engine::Auto)
      entry->plan.successor = &entry->hotPlan;
  }
  entry->older = newest;
  newest.store(entry.get(), std::memory_order_release);
  return *entry.release();
}

const KernelPlan &Kernels::countRows(Entry &entry, std::size_t rows) {
  if (const void *hot = entry.hotPlan.collect(program.options()))
    return *static_cast<const KernelPlan *>(hot);
  // A call of a few rows takes as long as one of so many.
  rows = std::max(rows, routineRows);
  const std::uint64_t most = program.costs.quickRows;
  if (entry.rows.load(std::memory_order_relaxed) > most ||
      entry.rows.fetch_add(rows, std::memory_order_relaxed) + rows > most)
    entry.hotPlan.order(program, [&]() -> BackgroundCode::Make {
      return [wish = entry.wish](const Compilation &copy) {
        return std::make_shared<KernelPlan>(compileStages(copy, wish.view(), Tier::LLVM));
      };
    });
  return entry.plan;
}

const KernelPlan &Kernels::choose(const KernelWish &wish, std::size_t rows) {
  if (program.options().engine == Engine::Interpreter || rows == 0)
    return interpreted.get([&] { return planRowByRow(program, nullptr); });
  // One plain kernel serves every call of a program with many ports.
  const KernelWish granted = wish.ports.size() > mostSpecializedPorts ? KernelWish() : wish;
  Entry *found = find(granted);
  Entry &entry = found ? *found : add(granted);
  return entry.plan.successor ? countRows(entry, rows) : entry.plan;
}

} // namespace rpn
