#include "Passes/Needs.h"

#include "Transform/Transforms.h"

namespace rpn::need {

template <class Predicate>
static bool hasNoNode(const Module &module, Predicate predicate) {
  return std::ranges::none_of(module.functions, [&](const Function &function) {
    return std::ranges::any_of(function.nodes, predicate);
  });
}

std::string_view findUnmet(unsigned needs, const Module &module) {
  auto lacks = [&](Need need, auto isMet) { return (needs & need) != 0 && !isMet(); };
  auto finds = [&](Need need, auto isUnwanted) {
    return lacks(need, [&] { return hasNoNode(module, isUnwanted); });
  };
  if ((needs & (NotLowered | OnlySourceNodes)) != 0 && module.isLowered())
    return "a module that is not lowered; run it before 'lower'";
  if ((needs & SourceLevel) != 0 && module.level != Module::Level::Source)
    return "a module that is not even partly lowered; run it once, before any pass that lowers";
  // The parser itself adds ShowStack, for a trace.
  if (finds(OnlySourceNodes,
            [](const Node &node) { return node.info().isLowered() && node.op != Op::ShowStack; }))
    return "a module that source text can express; run it before 'lower-literals', 'lower-ports' "
           "and 'version-loops'";
  if (finds(NoFormulas, [](const Node &node) { return !node.info().formula.empty(); }))
    return "a module without built-ins that are formulas; run 'expand-formulas' before it";
  if (lacks(NoComplexNumbers, [&] { return !usesComplex(module); }))
    return "a module without complex numbers; run 'split-complex' before it";
  if (finds(NoRowNodes, &Node::spansRows))
    return "a module that spans no rows; run 'plan-rows' or 'collapse-rows' before it";
  if (finds(NoArrayLiterals, [](const Node &node) { return node.op == Op::ArrayOf; }))
    return "a module without array literals; run 'lower-literals' before it";
  if (lacks(NoArrayResults,
            [&] { return std::ranges::none_of(module.main().results, isArray, &Port::type); }))
    return "a top level that gives no array; run 'lower-ports' before it";
  if ((needs & Lowered) != 0 && !module.isLowered())
    return "a lowered module; run 'lower' before it";
  if (finds(NotOutlined, [](const Node &node) { return node.type == Type::Frame; }))
    return "a module that is not outlined; run it before 'outline'";
  return {};
}

} // namespace rpn::need
