#include "Engine/RowStages.h"

#include "Basic/FloatEnvironment.h"
#include "Engine/Executable.h"
#include "Passes/PassRunner.h"

namespace rpn {

static RowPlan planFor(const PreparedProgram &program) {
  Module module = program.reread();
  const PassContext context{program.input->source, program.options()};
  runPass(PassId::DropUnreachable, module, context);
  // Only the prepared module knows which externs are pure.
  for (const FunctionId id : module.functions.ids())
    module.functions[id].kind = program.module.functions[id].kind;
  PassTarget target = PassTarget::inPlace(module);
  runPasses(pipeline::planRows, target, context);
  return std::move(target.rowPlan).value_or(RowPlan());
}

/// Each stage recomputes the values that it shares with earlier ones, yet `y == max(y)` must hold
/// in some row. So if one stage has to call the C library, all do. And none uses Math::Fast, which
/// would let LLVM round differently in each.
static Math commonMath(std::span<const std::shared_ptr<Executable>> stages,
                       const Options &options) {
  auto needsCLibrary = [](const std::shared_ptr<Executable> &stage) {
    return stage->program.mainEffects().callsLibrary && !stage->kernels.canUseVectorRoutines();
  };
  return options.math == Math::Strict || std::ranges::any_of(stages, needsCLibrary)
             ? Math::Strict
             : Math::Standard;
}

RowStages::RowStages(const PreparedProgram &program) {
  const DefaultFloatEnvironment environment;
  plan = planFor(program);
  for (RowPlan::Stage &stage : plan.stages)
    executables.push_back(std::make_shared<Executable>(program.input, std::move(stage.module), "",
                                                       ScalarCalls::Expected::No));
  const Math math = commonMath(executables, program.options());
  for (const auto &stage : executables)
    stage->kernels.agreeWithOtherStages(math);
}

} // namespace rpn
