#include "Engine/Kernels.h"

#include "Basic/FloatEnvironment.h"
#include "Engine/CompileKernels.h"
#include "Engine/RowByRow.h"
#include "Engine/Tiers.h"
#include "Quick/Blocks/InstructionSet.h"

namespace rpn {

namespace {

/// A copy of a KernelWish that owns its ports, and so can outlive the call.
struct KeptWish {
  explicit KeptWish(const KernelWish &wish)
      : style(wish.style), joinsRuns(wish.joinsRuns), ports(wish.ports.begin(), wish.ports.end()),
        math(wish.math) {}
  [[nodiscard]] KernelWish view() const { return {style, joinsRuns, ports, math}; }

  KernelStyle style;
  bool joinsRuns;
  std::vector<PortLayout> ports;
  Math math;
};

} // namespace

struct Kernels::Entry {
  Entry(const PreparedProgram &program, const KernelWish &wish, bool waitsForLLVM)
      : wish(wish), waitsForLLVM(waitsForLLVM),
        hotPlan(program, [this] { return prepareHotPlan(); }) {}

  [[nodiscard]] BackgroundCode::Make prepareHotPlan() const {
    return [kept = wish](const Compilation &copy) {
      return std::make_shared<KernelPlan>(compileKernels(copy, kept.view(), Tier::LLVM));
    };
  }

  const KeptWish wish;
  const bool waitsForLLVM;
  KernelPlan plan;
  BackgroundCode hotPlan;
  Entry *older = nullptr;
};

Kernels::~Kernels() {
  for (const Entry *entry = newest; entry;)
    delete std::exchange(entry, entry->older);
}

bool Kernels::canUseVectorRoutines() const {
  const Function &main = program.module.main();
  return runsInLanes(program.mainEffects(), program.options()) &&
         main.params.size() + main.results.size() <= mostSpecializedPorts;
}

void Kernels::agreeWithOtherStages(Math common) {
  math = common;
  powersMustAgree = std::ranges::count(program.module.main().nodes, Op::Pow, &Node::op) != 0;
}

Kernels::Entry *Kernels::find(const KernelWish &wish, bool waitsForLLVM) const {
  for (Entry *entry = newest.load(std::memory_order_acquire); entry; entry = entry->older)
    if (entry->waitsForLLVM == waitsForLLVM && entry->wish.style == wish.style &&
        entry->wish.joinsRuns == wish.joinsRuns &&
        std::ranges::equal(entry->wish.ports, wish.ports))
      return entry;
  return nullptr;
}

/// A program that cannot run in lanes gets a scalar call for each row. That uses the C library's
/// functions, as LLVM's kernel of one lane does, so the results agree.
KernelPlan Kernels::planQuickly(const KernelWish &wish) {
  if (quick::hasRoutines() && runsInLanes(program.mainEffects(), program.options()))
    return compileKernels(program.compilation(), wish, Tier::Quick);
  auto make = [&] {
    return quick::ScalarCode(program.host, program.effects, {.isMetered = isMetered(program)});
  };
  void *code = nullptr;
  tryToCompile(program.options(), [&] { code = rowCode.get(make).entry(); });
  return planRowByRow(program, reinterpret_cast<rpn_entry *>(code));
}

Kernels::Entry &Kernels::add(const KernelWish &wish, bool waitsForLLVM) {
  const std::scoped_lock lock(compiling);
  if (Entry *made = find(wish, waitsForLLVM))
    return *made;
  const DefaultFloatEnvironment environment;
  auto entry = std::make_unique<Entry>(program, wish, waitsForLLVM);
  auto useLLVM = [&] { entry->plan = compileKernels(program.compilation(), wish, Tier::LLVM); };
  if (!waitsForLLVM || !tryToCompile(program.options(), useLLVM)) {
    PhaseTimer timer(program.options());
    entry->plan = planQuickly(wish);
    timer.finish("quick kernel");
    if (program.options().engine == Engine::Auto && !waitsForLLVM)
      entry->plan.successor = &entry->hotPlan;
  }
  entry->older = newest;
  newest.store(entry.get(), std::memory_order_release);
  return *entry.release();
}

const KernelPlan &Kernels::choose(const KernelWish &wish, std::size_t rows, bool isInPlace) {
  if (program.options().engine == Engine::Interpreter || rows == 0)
    return interpreted.get([&] { return planRowByRow(program, nullptr); });
  // One plain kernel serves every call of a program with many ports.
  KernelWish granted = wish.ports.size() > mostSpecializedPorts ? KernelWish() : wish;
  granted.math = math;
  const bool waitsForLLVM =
      startsWithLLVM(program, isInPlace ? CallKind::RowsInPlace : CallKind::Rows);
  Entry *found = find(granted, waitsForLLVM);
  Entry &entry = found ? *found : add(granted, waitsForLLVM);
  if (!entry.plan.successor)
    return entry.plan;
  if (const void *hot = entry.hotPlan.collect())
    return *static_cast<const KernelPlan *>(hot);
  // A call of fewer than routineRows rows takes as long as a call of that many.
  entry.hotPlan.countRows(std::max(rows, routineRows));
  return entry.plan;
}

} // namespace rpn
