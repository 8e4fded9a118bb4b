#include "rpn/detail/Variants.h"

#include "Engine/Executable.h"
#include "Engine/Signature.h"
#include "IR/Restrictions.h"

namespace rpn::detail {

Program compileVariant(std::string_view text, Options options, Variant variant) {
  return withinMemory([&] {
    auto input = std::make_shared<Input>(text, std::move(options), std::move(variant));
    Module module = readModuleAndWarn(*input);
    return ProgramAccess::wrap(std::make_shared<Executable>(std::move(input), std::move(module)));
  });
}

std::vector<FunctionInfo> functionsIn(std::string_view text, Options options, Variant variant) {
  options.gradients.clear();
  return withinMemory(
      [&] { return functionsOf(readModule(Input(text, std::move(options), std::move(variant)))); });
}

void *pointerOf(const Program &program) {
  return ProgramAccess::executableOf(program).scalars.cFunction();
}

std::vector<AggregateStage> stagesOf(const Program &program, const std::vector<bool> &isColumn) {
  const Executable &executable = ProgramAccess::executableOf(program);
  const PreparedProgram &prepared = executable.program;
  prepared.checkCounts(isColumn.size(), prepared.results.size());
  checkFitsRows(prepared.module, prepared.input->source);
  for (const NameId name : prepared.module.uniformParams)
    for (std::size_t i = 0; i < isColumn.size(); ++i)
      if (isColumn[i] && prepared.params[i].name == prepared.module.names[name])
        throwError(Diag::GradByColumn, {quote(prepared.params[i].name)});
  const RowStages &all = executable.stages();
  if (all.plan.orderedAt)
    return {};
  std::vector<AggregateStage> stages;
  for (const RowPlan::Stage &stage : all.plan.stages) {
    AggregateStage added{
        ProgramAccess::wrap(all.executables[stages.size()]), std::nullopt, {}, stage.gives, false};
    if (stage.use != RowPlan::Use::Results)
      added.reduction = stage.use == RowPlan::Use::Sums ? Reduction::Sum : Reduction::Min;
    for (const RowPlan::Feed &feed : stage.feeds)
      added.feeds.push_back(feed.kind == RowPlan::Feed::Kind::Total ? std::optional(feed.index)
                                                                    : std::nullopt);
    for (std::size_t i = 0; i < isColumn.size(); ++i)
      added.readsColumns |= isColumn[i] && stage.readsInput[i];
    stages.push_back(std::move(added));
  }
  return stages;
}

} // namespace rpn::detail
