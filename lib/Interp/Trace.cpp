#include "IR/Printer.h"
#include "Interp/Frame.h"
#include "Interp/Interpreter.h"

namespace rpn {

static bool isAdded(const Node &node) {
  return node.origin == Origin::Lowering || node.op == Op::ShowStack;
}

void prepareTrace(Host &host) {
  for (const Function &function : host.module.functions) {
    std::vector<NodeId> &added = host.addedNodes.emplace_back();
    for (const NodeId id : function.nodes.ids())
      if (isAdded(function.nodes[id]))
        added.push_back(id);
  }
}

static std::string showValue(const Frame &frame, NodeId id) {
  const Type type = frame.function->nodes[id].type;
  if (isArray(type) && frame.values[raw(id)].pointer)
    return std::to_string(lengthOf(frame.values[raw(id)], infoOf(elementOf(type)).bytes)) +
           " elements";
  return isNumber(type) ? toValue(frame.values[raw(id)], type).toString() : "";
}

static std::string showStack(const Execution &execution, const Frame &frame, const Node &node,
                             NodeId id) {
  const std::vector<Item> entries = itemsOf(*frame.function, node);
  std::string line =
      "  " + std::string(execution.host.source.text(frame.function->ranges[id])) + "  stack:";
  line += entries.size() < node.index() ? " ..." : "";
  for (const Item &entry : entries)
    line += ' ' + (isNumber(entry.type) ? frame.valueOf(entry).toString() : "");
  return line;
}

/// Numbers the nodes as --emit=ir does, that is, without counting those that lowering adds.
static std::string showNode(const Execution &execution, const Frame &frame, NodeId id,
                            bool withValue) {
  const Function &function = *frame.function;
  const std::vector<NodeId> &added =
      execution.host.addedNodes[FunctionId(&function - execution.host.module.functions.data())];
  auto number = [&](NodeId each) {
    return each - (std::ranges::lower_bound(added, each) - added.begin());
  };
  std::string line(execution.host.module.names[function.name]);
  line += (line.empty() ? "%" : ": %") + std::to_string(raw(number(id))) + " = " +
          printNode(execution.host.module, function, function.nodes[id], number);
  if (const std::string value = withValue ? showValue(frame, id) : ""; !value.empty()) {
    constexpr std::size_t valueColumn = 36;
    line.resize(std::max(line.size() + 1, valueColumn), ' ');
    line += "-> " + value;
  }
  return line;
}

const Node *trace(const Execution &execution, const Frame &frame, const Node *finished,
                  const Node *next) {
  auto idOf = [&](const Node *node) { return NodeId(node - frame.function->nodes.data()); };
  auto send = [&](const std::string &line) { execution.host.options.trace(line + '\n'); };
  if (finished && finished->type != Type::Void && !isAdded(*finished))
    send(showNode(execution, frame, idOf(finished), true));
  if (next->op == Op::ShowStack)
    send(showStack(execution, frame, *next, idOf(next)));
  else if (next->type == Type::Void && !isAdded(*next))
    send(showNode(execution, frame, idOf(next), false));
  return next;
}

} // namespace rpn
