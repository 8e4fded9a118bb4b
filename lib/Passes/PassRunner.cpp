#include "Passes/PassRunner.h"

#include "Basic/FloatEnvironment.h"
#include "Basic/PhaseTimer.h"
#include "Derive/Differentiate.h"
#include "IR/Printer.h"
#include "IR/Verifier.h"
#include "Transform/Kernel/Lanes.h"

namespace rpn {

static bool isTurnedOff(const PassInfo &pass, const Options &options) {
  return ((pass.traits & trait::Optimizes) != 0 && options.optLevel == 0) ||
         ((pass.traits & trait::MovesCode) != 0 && options.debugInfo);
}

/// Returns false only if the pass has left the module as it was.
static bool call(PassId pass, PassTarget &target, const PassContext &context) {
  switch (pass) {
#define RPN_PASS(Id, Name, Call, ...)                                                              \
  case PassId::Id: return Call;
#include "Passes/Passes.def"
  }
  unreachable("not a pass");
}

static void finish(const PassInfo &pass, PassTarget &target, const Options &options) {
  target.forEachOutput([&](Module &module) {
    if ((pass.traits & trait::Lowers) != 0)
      module.level = std::max(module.level, Module::Level::PartlyLowered);
    assertValidAfter(pass.name, module);
    if (options.onPass)
      options.onPass(pass.name, printModule(module));
  });
}

void runPasses(std::span<const PassId> passes, PassTarget &target, const PassContext &context) {
  // Passes fold constants, which must not depend on the host's rounding mode or trip its traps.
  const DefaultFloatEnvironment environment;
  for (const PassId id : passes) {
    const PassInfo &pass = infoOf(id);
    if (isTurnedOff(pass, context.options))
      continue;
    assert(!target.rowPlan && !target.hoisted && "a divided module takes no more passes");
    assert(need::findUnmet(pass.needs, target.get()).empty());
    PhaseTimer timer(context.options);
    if (!call(id, target, context))
      continue;
    timer.finish(pass.name);
    finish(pass, target, context.options);
  }
}

} // namespace rpn
