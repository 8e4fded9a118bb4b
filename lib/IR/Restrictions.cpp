#include "IR/Restrictions.h"

#include "IR/ArrayWrites.h"
#include "IR/ControlFlow.h"
#include "IR/Parts.h"

namespace rpn {

static void checkParamsAreOnlyRead(const Module &module, const Source &source) {
  const Function &main = module.main();
  if (std::ranges::none_of(main.params, isArray, &Port::type))
    return;
  const ArrayWrites writes(module);
  for (const NodeId id : main.nodes.ids())
    writes.forEachWritten(main, main.nodes[id], [&](NodeId array) {
      if (const Node &root = main.nodes[array]; root.op == Op::Param)
        throwError(source, main.ranges[id], Diag::ReadOnlyArray,
                   {quote(module.names[main.params[root.index()].name])});
    });
}

static void checkPlacesOfRowNodes(const Module &module, const Source &source) {
  for (const Function &function : module.functions) {
    if (!function.spansRows())
      continue;
    const ControlFlow flow(function);
    bool mayHaveReturned = false;
    for (const NodeId id : function.nodes.ids()) {
      mayHaveReturned |= function.nodes[id].op == Op::Return;
      const char *place = &function != &module.main() ? "in a function"
                          : flow.innermostLoop(id)    ? "in a loop"
                          : mayHaveReturned           ? "after a Return"
                                                      : nullptr;
      if (place && function.nodes[id].spansRows())
        throwError(source, function.ranges[id], Diag::RowsMisplaced, {place});
    }
  }
}

void checkRestrictions(const Module &module, const Source &source) {
  checkPlacesOfRowNodes(module, source);
  // Lowering may turn a result into a parameter that the top level fills.
  if (module.level == Module::Level::Source)
    checkParamsAreOnlyRead(module, source);
}

void checkFitsRows(const Module &module, const Source &source) {
  for (const Port &result : module.main().results)
    if (isArray(wholeTypeOf(result)))
      throwError(source, result.range, Diag::ArrayResult,
                 {quote(result.name == NameId::None ? "result" : module.names[result.name]),
                  "a row cannot hold; make a result of each element, or call it once, with any "
                  "columns as array parameters and no output"});
}

} // namespace rpn
