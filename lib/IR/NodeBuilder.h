// Appends well-formed nodes to a function. It knows their layout, but no rule of the language.
#pragma once

#include "IR/Module.h"

namespace rpn {

class NodeBuilder {
public:
  explicit NodeBuilder(Function &function, SourceRange place = SourceRange::nowhere())
      : place(place), function(function) {}

  NodeId add(Node node) { return function.append(withOrigin(node), place); }
  /// Adds a variadic node, whose operands are `list`.
  NodeId add(Node node, std::span<const NodeId> list) {
    return function.append(withOrigin(node), list, place);
  }
  [[nodiscard]] Type typeOf(NodeId id) const { return function.nodes[id].type; }

  /// Adds a node marked as proven, such as an operation or an array access that needs no checks.
  NodeId addProven(Node node) {
    node.isProven = true;
    return add(node);
  }
  /// Adds a proven operation on two ints. The caller must know that it cannot fail or overflow.
  NodeId compute(Op operation, NodeId a, NodeId b) {
    return addProven({operation, Type::Int, {a, b}});
  }

  NodeId integer(std::int64_t number) { return add(Node::ofInt(number)); }
  NodeId real(double number, Type type) { return add(Node::ofFloat(number, type)); }
  NodeId constant(Value value) {
    const Type type = rpn::typeOf(value.type());
    if (!isComplex(type))
      return add(Node::literal(toCell(value, type), type));
    const std::complex number = value.asComplex();
    if (std::bit_cast<std::int64_t>(number.real()) == 0)
      return add(Node::ofImaginary(number.imag(), type));
    return add({Op::MakeComplex,
                type,
                {real(number.real(), partOf(type)), real(number.imag(), partOf(type))}});
  }
  NodeId string(NameId text) { return add(Node{Op::String, Type::String}.with(text)); }
  NodeId param(std::size_t position, Type type) {
    return add(Node{Op::Param, type}.with(position));
  }
  NodeId bind(NameId name, NodeId value, Type type) {
    return add(Node{Op::Bind, type, {value}}.with(name));
  }
  NodeId mention(NodeId binding) { return add({Op::NameRef, typeOf(binding), {binding}}); }
  NodeId cast(NodeId value, Type type) { return add({Op::Cast, type, {value}}); }
  /// Like cast(), but adds no node if the value already has the type.
  NodeId convert(NodeId value, Type type) {
    return typeOf(value) == type ? value : cast(value, type);
  }
  NodeId truth(NodeId value) { return add({Op::Truth, Type::Int, {value}}); }
  NodeId power(NodeId base, int exponent, Type type) {
    return add(Node{Op::Powi, type, {base}}.with(exponent));
  }

  NodeId variable(Type type, NameId name = NameId::None) {
    return add(Node{Op::Var, type}.with(name));
  }
  NodeId load(NodeId variable) { return add({Op::Load, typeOf(variable), {variable}}); }
  void store(NodeId variable, NodeId value) { add({Op::Store, Type::Void, {variable, value}}); }

  NodeId newArray(NodeId length, NodeId fill, Type type) {
    return add({Op::NewArray, type, {length, fill}});
  }
  NodeId length(NodeId array) { return add({Op::Length, Type::Int, {array}}); }
  NodeId element(NodeId array, NodeId position) {
    return add({Op::Element, elementOf(typeOf(array)), {array, position}});
  }
  void setElement(NodeId array, NodeId position, NodeId value) {
    add({Op::SetElement, Type::Void, {array, position, value}});
  }

  /// These two omit the bounds check, so `position` must be known to be within bounds.
  NodeId provenElement(NodeId array, NodeId position) {
    return addProven({Op::Element, elementOf(typeOf(array)), {array, position}});
  }
  void setProvenElement(NodeId array, NodeId position, NodeId value) {
    addProven({Op::SetElement, Type::Void, {array, position, value}});
  }

  /// `operands` are the condition, and then up to two ints for the message.
  void raiseIf(Diag fault, std::initializer_list<NodeId> operands) {
    add(Node{Op::RaiseIf}.with(fault), operands);
  }

  /// These two add a forward jump, whose target a later call of land() sets.
  NodeId branchIfFalse(NodeId condition) { return add({Op::BrFalse, Type::Void, {condition}}); }
  NodeId jump() { return add({Op::Jmp}); }
  void land(NodeId jump) { function.land(jump); }
  void closeLoop(NodeId header) { add(Node{Op::Jmp}.with(header)); }
  /// Adds a loop from `first` up to but excluding `end`, whose rounds do not count as steps. `body`
  /// is called with the node of the counter's value, and adds the loop's body.
  template <class Body>
  void countFrom(NodeId first, NodeId end, Body body) {
    const NodeId counter = variable(Type::Int);
    store(counter, first);
    const NodeId index = load(counter);
    const NodeId exit = branchIfFalse(compute(Op::LtInt, index, end));
    body(index);
    store(counter, compute(Op::AddInt, index, integer(1)));
    addProven(Node{Op::Jmp}.with(index));
    function.land(exit);
  }
  void startBlock() { add({Op::BlockStart}); }
  void endBlock() { add({Op::BlockEnd}); }

  /// Returns the Call node. The callee's result number i is the node at that index plus i.
  NodeId call(FunctionId callee, std::span<const NodeId> arguments, std::span<const Port> results) {
    const NodeId first =
        add(Node{Op::Call, results.empty() ? Type::Void : results[0].type}.with(callee), arguments);
    for (std::size_t i = 1; i < results.size(); ++i)
      add(Node{Op::Result, results[i].type, {first}}.with(i));
    return first;
  }
  void returnValues(std::span<const NodeId> values) { add({Op::Return}, values); }
  NodeId print(std::span<const NodeId> items) { return add({Op::Print}, items); }

  /// The source range of the nodes that are added next.
  SourceRange place;
  Origin origin = Origin::Program;

private:
  [[nodiscard]] Node withOrigin(Node node) const {
    node.origin = origin;
    return node;
  }

  Function &function;
};

} // namespace rpn
