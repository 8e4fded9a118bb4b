#include "Engine/RowStages.h"

#include "Engine/Executable.h"
#include "IR/Printer.h"

namespace rpn {

static RowPlan planFor(const PreparedProgram &program) {
  Module module = program.reread();
  dropUnreachable(module, {});
  splitModule(module, program.options());
  // Only the prepared module knows which externs are pure.
  for (const FunctionId id : module.functions.ids())
    module.functions[id].kind = program.module.functions[id].kind;
  return planRows(module, program.input->source, program.options().limits.nodes);
}

RowStages::RowStages(const PreparedProgram &program) : plan(planFor(program)) {
  for (RowPlan::Stage &stage : plan.stages) {
    if (program.options().onPass)
      program.options().onPass("plan-rows", printModule(stage.module));
    executables.push_back(std::make_shared<Executable>(program.input, std::move(stage.module), "",
                                                       ScalarCalls::Expected::No));
  }
}

} // namespace rpn
