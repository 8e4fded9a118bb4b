#include "Emit/Emitters.h"
#include "IR/ControlFlow.h"
#include "IR/Printer.h"

namespace rpn {

static std::string dotString(std::string_view text) {
  std::string quoted = "\"";
  for (const char c : text) {
    if (c == '"' || c == '\\')
      quoted += '\\';
    quoted += c == '&' ? "&amp;" : std::string(1, c);
  }
  return quoted + '"';
}

/// Each basic block is a box. Data flows along solid edges, control along dashed ones.
static std::string drawFunction(const Module &module, FunctionId functionId) {
  const Function &function = module.functions[functionId];
  auto nameOf = [&](NodeId id) {
    return 'f' + std::to_string(raw(functionId)) + '_' + std::to_string(raw(id));
  };
  auto control = [&](NodeId from, NodeId to, const std::string &label) {
    return "    " + nameOf(from) + " -> " + nameOf(to) + " [style=dashed, color=red3, label=\"" +
           label + (to <= from ? "\", constraint=false];\n" : "\"];\n");
  };
  const ControlFlow flow(function);
  std::string boxes;
  std::string edges;
  bool startsBlock = true;
  for (const NodeId id : function.nodes.ids()) {
    const Node &node = function.nodes[id];
    if (startsBlock)
      boxes += "    subgraph cluster_" + nameOf(id) + " {\n      label=\"\"; color=gray;\n";
    boxes += "      " + nameOf(id) + " [label=" +
             dotString('%' + std::to_string(raw(id)) + " = " + printNode(module, function, node)) +
             (node.type == Type::Void ? ", shape=box];\n" : "];\n");
    for (const NodeId operand : function.operands(node))
      edges += "    " + nameOf(operand) + " -> " + nameOf(id) + ";\n";

    const bool fallsThrough = node.fallsThrough();
    startsBlock = !fallsThrough || node.isJump() || flow.isJumpTarget(id + 1);
    if (startsBlock)
      boxes += "    }\n";
    if (startsBlock && fallsThrough)
      edges += control(id, id + 1, node.isJump() ? "true" : "");
    if (node.isJump())
      edges += control(id, node.target(), fallsThrough ? "false" : "");
  }
  const std::string_view title =
      functionId == FunctionId::Main ? "program" : module.names[function.name];
  return "  subgraph cluster_" + std::to_string(raw(functionId)) +
         " {\n    label=" + dotString(title) + ";\n" + boxes + edges + "  }\n";
}

std::string emitDot(const Module &module) {
  std::string text = "digraph rpn {\n  node [fontname=monospace];\n";
  for (const FunctionId id : module.functions.ids())
    if (!module.functions[id].isExtern())
      text += drawFunction(module, id);
  return text + "}\n";
}

} // namespace rpn
