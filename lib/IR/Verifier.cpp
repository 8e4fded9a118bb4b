// Verifies each function in three steps: the layout of its nodes; its jumps, loops and blocks,
// which ControlFlow checks; and then, node by node, the dominance and the types of the operands.
#include "IR/Verifier.h"

#include "IR/ControlFlow.h"
#include "IR/Printer.h"
#include "rpn/detail/Rules.h"

#include <cstdio>
#include <cstdlib>

namespace rpn {
namespace {

class Verifier {
public:
  Verifier(const Module &module, const Function &function, DiagnosticList &diagnostics)
      : module(module), function(function), nodes(function.nodes), diagnostics(diagnostics) {}

  void run() {
    if (!checkLayout())
      return;
    using enum ControlFlow::Blocks;
    std::optional<ControlFlow> flow;
    if (!isStraightLine)
      if (const auto &defect =
              flow.emplace(function, module.isLowered() ? Ignored : EndArrays).defect())
        return report(*defect);
    for (const NodeId id : nodes.ids()) {
      current = id;
      for (const NodeId operand : function.operands(nodes[id])) {
        if (flow && !flow->isInScope(operand, id)) {
          fail(Diag::IRNotDominated, {nameOf(operand), nameOf(id)});
          diagnostics.report(function.ranges[operand], Diag::DeclaredHere, {nameOf(operand)});
          return;
        }
      }
      if (!checkTypes(nodes[id]))
        return;
    }
  }

private:
  static std::string nameOf(NodeId id) { return '%' + std::to_string(raw(id)); }

  bool fail(Diag diag, DiagArgs args = {}) {
    diagnostics.report(function.ranges[current], diag, args);
    return false;
  }

  /// Checks that the last node is a terminator, that each operand comes before its user, and that
  /// each node is allowed at the module's level.
  bool checkLayout() {
    if (nodes.empty() || nodes.back().fallsThrough()) {
      diagnostics.report(nodes.empty() ? function.range : function.ranges.back(), Diag::IRNoReturn);
      return false;
    }
    for (const NodeId id : nodes.ids()) {
      current = id;
      const Node &node = nodes[id];
      isStraightLine &= !isJumpOrBlock(node);
      hasResultFrame |= node.op == Op::ResultFrame;
      for (const NodeId operand : function.operands(node))
        if (operand >= id)
          return fail(Diag::IRForwardOperand, {nameOf(id), nameOf(operand)});
      if (!checkLevel(node))
        return false;
    }
    return true;
  }

  bool checkLevel(const Node &node) {
    const OpInfo &info = node.info();
    if (!module.isLowered())
      return (info.lifetime != Lifetime::Outlined && node.type != Type::Frame) ||
             fail(Diag::IRWrongLevel, {info.name, "lowered"});
    return (info.lifetime != Lifetime::Source && !info.isExpanded() && !holdsComplex(node.type)) ||
           fail(Diag::IRWrongLevel, {info.name, "not yet lowered"});
  }

  void report(const ControlFlow::Defect &defect) {
    current = defect.at;
    if (defect.diag == Diag::IRBadTarget || defect.diag == Diag::IRJumpIntoLoop)
      fail(defect.diag, {nameOf(nodes[current].target())});
    else
      fail(defect.diag);
  }

  bool require(NodeId operand, bool holds, const DiagArg &wanted) {
    const Node &node = nodes[operand];
    return holds ||
           fail(Diag::IROperandType, {nodes[current].info().name, wanted, nameOf(operand),
                                      node.op == Op::Var ? "a variable" : describe(node.type)});
  }
  /// The type of an operand's value. A Var is not a value, so it counts as Void.
  [[nodiscard]] Type typeOf(NodeId operand) const {
    return nodes[operand].op == Op::Var ? Type::Void : nodes[operand].type;
  }
  bool is(NodeId operand, Type type) {
    return typeOf(operand) == type || require(operand, false, describe(type));
  }
  bool isNumeric(NodeId operand) { return require(operand, isNumber(typeOf(operand)), "a number"); }
  bool isFractional(NodeId operand) {
    return require(operand, isFloat(partOf(typeOf(operand))), "a float");
  }
  bool isAnArray(NodeId operand) { return require(operand, isArray(typeOf(operand)), "an array"); }
  bool isVariable(NodeId operand) {
    return require(operand, nodes[operand].op == Op::Var, "a variable");
  }
  bool gives(Type type) {
    const Node &node = nodes[current];
    return node.type == type ||
           fail(Diag::IRResultType, {node.info().name, describe(type), describe(node.type)});
  }

  bool matches(std::span<const NodeId> operands, std::span<const Port> ports) {
    if (operands.size() != ports.size())
      return fail(Diag::IROperandCount,
                  {nodes[current].info().name, countOf(ports.size(), "operand"), operands.size()});
    for (std::size_t i = 0; i < ports.size(); ++i)
      if (!is(operands[i], ports[i].type))
        return false;
    return true;
  }

  bool checkCall(const Node &node) {
    const Function &callee = module.functions[node.callee()];
    for (std::size_t i = 1; i < callee.results.size(); ++i)
      if (current + i >= nodes.nextId() ||
          nodes[current + i] != Node{Op::Result, callee.results[i].type, {current}}.with(i))
        return fail(Diag::IRBadResult);
    return matches(function.operands(node), callee.params) && gives(callee.resultType());
  }

  /// Checks only that the Result belongs to a Call. checkCall() has checked its position and type.
  bool checkResult(const Node &node) {
    const Node &call = nodes[node.operand(0)];
    return (call.op == Op::Call &&
            raw(current) - raw(node.operand(0)) < module.functions[call.callee()].results.size()) ||
           fail(Diag::IRBadResult);
  }

  bool checkPrint(std::span<const NodeId> items) {
    for (std::size_t i = 0; i < items.size(); ++i) {
      if (typeOf(items[i]) != Type::String && !isNumeric(items[i]))
        return false;
      if (nodes[items[i]].op == Op::Parts &&
          (i + 2 >= items.size() || !isFloat(typeOf(items[i + 1])) ||
           typeOf(items[i + 1]) != typeOf(items[i + 2])))
        return fail(Diag::IRBadParts);
    }
    return gives(Type::Void);
  }

  bool checkOperation(const Node &node) {
    const OpInfo &info = node.info();
    const Type precision = function.precisionOf(node);
    for (std::size_t i = 0; i < info.arity; ++i)
      if (!is(node.operand(i), info.operandType(i, precision)))
        return false;
    return gives(info.resultType(precision));
  }

  bool checkTypes(const Node &node) {
    const auto [a, b, c] = node.fields;
    switch (node.op) {
    case Op::Int: return gives(Type::Int);
    case Op::Float: return isFloat(node.type) || gives(Type::Float);
    case Op::Imaginary: return isComplex(node.type) || gives(Type::Complex);
    case Op::Parts:
    case Op::String: return gives(Type::String);
    case Op::Param: return gives(function.params[node.index()].type);
    case Op::Bind: return (isArray(typeOf(a)) || isNumeric(a)) && gives(typeOf(a));
    case Op::NameRef:
      // Outlining may put the Bind in another piece.
      return require(a, nodes[a].op == Op::Bind || nodes[a].op == Op::LoadSlot, "a Bind") &&
             gives(typeOf(a));
    case Op::Cast:
      return isNumeric(a) && (isComplex(node.type) ||
                              (isFloat(node.type) && !isComplex(typeOf(a))) || gives(typeOf(a)));
    case Op::Truth: return isFractional(a) && gives(Type::Int);
    case Op::Powi:
      return (detail::isMultipliedExponent(node.integer()) || fail(Diag::IRBadExponent)) &&
             isFractional(a) && gives(typeOf(a));
    case Op::Var: return isNumber(node.type) || gives(Type::Float);
    case Op::Load: return isVariable(a) && gives(nodes[a].type);
    case Op::Store: return isVariable(a) && is(b, nodes[a].type) && gives(Type::Void);
    case Op::BrFalse:
      return require(a, typeOf(a) == Type::Int || typeOf(a) == Type::Float, "an int or a float") &&
             gives(Type::Void);
    case Op::Return:
      return (hasResultFrame || matches(function.operands(node), function.results)) &&
             gives(Type::Void);
    case Op::Call: return checkCall(node);
    case Op::Result: return checkResult(node);
    case Op::Print: return checkPrint(function.operands(node));
    case Op::NewArray: return is(a, Type::Int) && isNumeric(b) && gives(arrayOf(typeOf(b)));
    case Op::NewPairArray:
      return is(a, Type::Int) && require(b, isFloat(typeOf(b)), "a float") && is(c, typeOf(b)) &&
             gives(arrayOf(typeOf(b)));
    case Op::Length: return isAnArray(a) && gives(Type::Int);
    case Op::Element: return isAnArray(a) && is(b, Type::Int) && gives(elementOf(typeOf(a)));
    case Op::SetElement:
      return isAnArray(a) && is(b, Type::Int) && is(c, elementOf(typeOf(a))) && gives(Type::Void);
    case Op::Release: return (nodes[a].op == Op::HeapFrame || isAnArray(a)) && gives(Type::Void);
    case Op::ArrayOf:
      return (isArray(node.type) || gives(Type::FloatArray)) &&
             std::ranges::all_of(function.operands(node),
                                 [&](NodeId each) { return is(each, elementOf(node.type)); });
    case Op::RowMin:
    case Op::RowMax:
      return require(a, !isComplex(typeOf(a)), "a real number") && isNumeric(a) && gives(typeOf(a));
    case Op::RowSum:
    case Op::RunningSum: return isNumeric(a) && gives(typeOf(a));
    case Op::RowMean: return isFractional(a) && gives(typeOf(a));
    case Op::Shift: return isFractional(a) && is(b, Type::Int) && gives(typeOf(a));
    case Op::RowNumber: return gives(Type::Int);
    case Op::ConstantArray: return gives(arrayOf(module.constantArrays[node.index()]->element));
    case Op::Borrow: return is(a, Type::Int) && isAnArray(current);
    case Op::Keep: return isAnArray(a) && gives(Type::Int);
    case Op::RaiseIf:
    case Op::FailIf:
      if (const std::size_t count = function.operands(node).size(); count < 1 || count > 3)
        return fail(Diag::IROperandCount, {node.info().name, "one to three operands", count});
      return std::ranges::all_of(function.operands(node),
                                 [&](NodeId each) { return is(each, Type::Int); }) &&
             gives(Type::Void);
    case Op::HasNoMemory: return isAnArray(a) && gives(Type::Int);
    case Op::IsTooDeep: return gives(Type::Int);
    case Op::UniformPow: return isFractional(a) && is(b, typeOf(a)) && gives(typeOf(a));
    case Op::StackFrame:
    case Op::HeapFrame:
    case Op::ParamFrame:
    case Op::ResultFrame: return gives(Type::Frame);
    case Op::LoadSlot: return is(a, Type::Frame) && (isArray(node.type) || isNumeric(current));
    case Op::StoreSlot:
    case Op::AssignSlot:
      return is(a, Type::Frame) && (isArray(typeOf(b)) || isNumeric(b)) && gives(Type::Void);
    case Op::BlockStart:
    case Op::BlockEnd:
    case Op::Jmp:
    case Op::ShowStack: return gives(Type::Void);
    case Op::Step: return is(a, Type::Int) && gives(Type::Void);
#include "IR/ComputingCases.inc"
#include "IR/ExpandedCases.inc"
      return checkOperation(node);
    }
    unreachable("not an opcode");
  }

  const Module &module;
  const Function &function;
  const IndexVector<NodeId, Node> &nodes;
  DiagnosticList &diagnostics;
  NodeId current{};
  bool isStraightLine = true;
  /// The function's pieces store its results in a frame, so its Return has no operands.
  bool hasResultFrame = false;
};

} // namespace

void verify(const Module &module, DiagnosticList &diagnostics) {
  for (const Function &function : module.functions)
    if (!function.isExtern() && !function.isUnreachable)
      Verifier(module, function, diagnostics).run();
}

void assertValidAfter([[maybe_unused]] std::string_view pass,
                      [[maybe_unused]] const Module &module) {
#ifndef NDEBUG
  DiagnosticList diagnostics;
  verify(module, diagnostics);
  if (!diagnostics.hasErrors())
    return;
  const std::string report = printModule(module) + "invalid IR after '" + std::string(pass) +
                             "': " + diagnostics.firstMessage();
  (void)std::fprintf(stderr, "%s\n", report.c_str());
  std::abort();
#endif
}

} // namespace rpn
