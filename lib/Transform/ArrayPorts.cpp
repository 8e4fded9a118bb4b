// With handles, every port of the top level is one cell, so calls and kernels treat an array as
// they do an int that is the same for all rows. `in xs: float[]; out ys = [xs[0]];` becomes
//
//   program(xs: int handle of float[]) -> (ys: int handle of float[])
//   %0 = Param xs
//   %1 = Borrow %0 : float[]
//   ...
//   %8 = Keep %4
//   %9 = Return %8
#include "IR/ArrayWrites.h"
#include "IR/Parts.h"
#include "Transform/Rewriter.h"
#include "Transform/Transforms.h"

#include <set>

namespace rpn {
namespace {

Port handleOf(const Port &port) {
  return {port.name, Type::Int, port.range, Port::Part::Handle, wholeTypeOf(port)};
}

class PortLowering {
public:
  PortLowering(Module &module, ArrayPassing passing)
      : module(module), from(module.main()), passing(passing), rewriter(from),
        borrowed(from.params.size(), NodeId::None) {}

  Function run() {
    rewriter.origin = Origin::Lowering;
    passing == ArrayPassing::Handles ? declareHandles() : declarePointers();
    for (const NodeId id : from.nodes.ids()) {
      rewriter.startAt(id);
      const Node &node = from.nodes[id];
      if (node.op == Op::Return)
        addReturn(from.operands(node));
      else if (node.op == Op::Param && borrowed[node.index()] != NodeId::None)
        rewriter.values[id] =
            rewriter.bind(from.params[node.index()].name, borrowed[node.index()], node.type);
      else
        rewriter.copy(id);
    }
    return rewriter.finish();
  }

private:
  void declareHandles() {
    for (std::size_t i = 0; i < from.params.size(); ++i) {
      if (!isArray(from.params[i].type))
        continue;
      rewriter.to.params[i] = handleOf(from.params[i]);
      borrowed[i] = rewriter.add({Op::Borrow, from.params[i].type, {rewriter.param(i, Type::Int)}});
    }
    for (Port &result : rewriter.to.results)
      result = isArray(result.type) ? handleOf(result) : result;
  }

  void declarePointers() {
    for (Port &param : rewriter.to.params)
      param.isReadOnly = isArray(param.type);
    rewriter.to.results.clear();
    for (Port result : from.results) {
      if (isArray(result.type) && result.name == NameId::None)
        result.name = module.names.intern("result");
      (isArray(result.type) ? rewriter.to.params : rewriter.to.results).push_back(result);
    }
  }

  void addReturn(std::span<const NodeId> operands) {
    const Origin origin = std::exchange(rewriter.origin, Origin::Lowering);
    const SourceRange place = rewriter.place;
    std::vector<NodeId> values;
    for (const NodeId operand : operands)
      values.push_back(rewriter.values[operand]);
    passing == ArrayPassing::Handles ? keepArrays(values) : storeArrays(values);
    rewriter.origin = origin;
    rewriter.place = place;
    rewriter.returnValues(values);
  }

  void copyElements(NodeId target, NodeId array) {
    const NodeId first = rewriter.integer(0);
    rewriter.countFrom(first, rewriter.length(array), [&](NodeId i) {
      rewriter.setProvenElement(target, i, rewriter.provenElement(array, i));
    });
  }

  /// Copies each array result that the execution has not allocated, or that is also an earlier
  /// result. Afterwards no result aliases a parameter, a constant array or another result.
  void copySharedArrays(std::span<NodeId> values) {
    std::set<NodeId> taken;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Type type = from.results[i].type;
      const NodeId root = rootOf(rewriter.to, values[i]);
      if (!isArray(type) || (rewriter.to.nodes[root].makesArray() && taken.insert(root).second))
        continue;
      rewriter.place = from.results[i].range;
      const NodeId zero = rewriter.add(Node::literal({}, elementOf(type)));
      values[i] = rewriter.newArray(rewriter.length(root), zero, type);
      copyElements(values[i], root);
    }
  }

  /// Hands the array results over to the host. All copies are made first, since a failure after a
  /// Keep would leak the kept array.
  void keepArrays(std::span<NodeId> values) {
    copySharedArrays(values);
    for (NodeId &value : values)
      if (isArray(rewriter.typeOf(value)))
        value = rewriter.add({Op::Keep, Type::Int, {value}});
  }

  /// Copies the array results into their extra parameters, and removes them from `values`. Nothing
  /// is written unless all lengths are right. A destination may overlap an input array.
  void storeArrays(std::vector<NodeId> &values) {
    copySharedArrays(values);
    std::vector<std::pair<NodeId, NodeId>> copies;
    for (std::size_t i = 0; i < values.size(); ++i) {
      const Port &result = from.results[i];
      if (!isArray(result.type))
        continue;
      rewriter.place = result.range;
      const NodeId target = rewriter.param(from.params.size() + copies.size(), result.type);
      const NodeId parts = rewriter.integer(result.part == Port::Part::Pairs ? 1 : 0);
      const NodeId has = rewriter.compute(Op::Shr, rewriter.length(values[i]), parts);
      const NodeId room = rewriter.compute(Op::Shr, rewriter.length(target), parts);
      rewriter.raiseIf(Diag::ResultLength, {rewriter.compute(Op::NeInt, has, room), has, room});
      copies.emplace_back(target, values[i]);
    }
    for (const auto &[target, array] : copies)
      copyElements(target, array);
    std::erase_if(values, [&](NodeId value) { return isArray(rewriter.typeOf(value)); });
  }

  Module &module;
  const Function &from;
  ArrayPassing passing;
  Rewriter rewriter;
  /// The Borrow node of each parameter that has become a handle, and None for the others.
  std::vector<NodeId> borrowed;
};

} // namespace

bool lowerArrayPorts(Module &module, ArrayPassing passing) {
  if (!hasArrayPorts(module.main()))
    return false;
  Function lowered = PortLowering(module, passing).run();
  module.main() = std::move(lowered);
  return true;
}

} // namespace rpn
