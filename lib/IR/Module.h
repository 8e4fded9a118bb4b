// Indexed RPN: each function is one flat array of nodes, and a node's index is its name.
#pragma once

#include "Basic/Index.h"
#include "Basic/NameTable.h"
#include "Basic/Source.h"
#include "IR/Cell.h"
#include "IR/Ops.h"
#include "rpn/detail/NativeFunction.h"

#include <array>
#include <bit>
#include <memory>
#include <span>

namespace rpn {

enum class NodeId : std::uint32_t { None = UINT32_MAX };
enum class FunctionId : std::uint32_t { Main = 0, None = UINT32_MAX };

/// What produced a node. This has no bearing on the node's value.
enum class Origin : std::uint8_t {
  Program,
  /// An inner node of a rule that the compiler has expanded, such as a formula or a derivative.
  /// `--check-finite` does not check its value.
  Rule,
  /// Bookkeeping that lowering has added. A trace does not show it.
  Lowering,
};

/// Operands fill `fields` from the front. An immediate takes the last field, a literal the last
/// two; an operand list takes the first two for its start and length in Function::operandLists.
struct Node {
  constexpr Node(Op op, Type type = Type::Void, std::array<NodeId, 3> fields = {},
                 Origin origin = Origin::Program)
      : op(op), type(type), origin(origin), fields(fields) {}

  Op op;
  Type type;
  Origin origin;
  /// The compiler has shown that no check of this node can fail. On a loop's latch it means that
  /// the loop ends, and need not count its steps. On a BrFalse it marks the test ahead of a
  /// versioned loop, which is nearly always true. IR text can carry this flag only if it is marked
  /// as lowered.
  bool isProven = false;
  std::array<NodeId, 3> fields;

  static Node ofInt(std::int64_t number) { return ofBits(Op::Int, Type::Int, number); }
  /// For a float32, `number` is rounded to that precision but still stored as a double.
  static Node ofFloat(double number, Type type = Type::Float) {
    assert(isFloat(type));
    const double rounded = type == Type::Float32 ? static_cast<float>(number) : number;
    return ofBits(Op::Float, type, std::bit_cast<std::int64_t>(rounded));
  }
  static Node ofImaginary(double number, Type type) {
    return ofBits(Op::Imaginary, type, ofFloat(number, partOf(type)).bits());
  }
  static Node literal(Cell cell, Type type) {
    return isFloat(type) ? ofFloat(toValue(cell, type).asFloat(), type) : ofInt(cell.i);
  }
  /// Returns a copy of this node with another immediate: an index of any kind, or a small integer.
  template <class T>
  [[nodiscard]] Node with(T immediate) const {
    assert(!carries(Immediate::None) && !carries(Immediate::Literal));
    Node changed = *this;
    changed.fields[2] = static_cast<NodeId>(immediate);
    return changed;
  }

  [[nodiscard]] const OpInfo &info() const { return infoOf(op); }
  [[nodiscard]] bool carries(Immediate kind) const { return info().immediate == kind; }
  /// Whether the node is a literal that fits in one cell, which excludes Imaginary and String.
  [[nodiscard]] bool isLiteral() const { return op == Op::Int || op == Op::Float; }
  [[nodiscard]] bool makesArray() const { return hasFlag(op, op::MakesArray); }
  [[nodiscard]] bool spansRows() const { return hasFlag(op, op::SpansRows); }
  [[nodiscard]] bool isJump() const { return hasFlag(op, op::Jump); }
  [[nodiscard]] bool fallsThrough() const { return !hasFlag(op, op::Terminator); }
  [[nodiscard]] bool isAlias() const { return hasFlag(op, op::Alias); }

  [[nodiscard]] NodeId operand(std::size_t i) const {
    assert(info().arity != variadic && i < info().arity);
    return fields[i];
  }
  [[nodiscard]] NodeId variable() const {
    assert(op == Op::Load || op == Op::Store);
    return fields[0];
  }
  [[nodiscard]] NodeId array() const {
    assert(op == Op::Length || op == Op::Element || op == Op::SetElement);
    return fields[0];
  }
  /// The index into the array.
  [[nodiscard]] NodeId position() const {
    assert(op == Op::Element || op == Op::SetElement);
    return fields[1];
  }
  [[nodiscard]] NodeId stored() const {
    assert(op == Op::Store || op == Op::SetElement || op == Op::StoreSlot || op == Op::AssignSlot);
    return fields[info().arity - 1];
  }
  [[nodiscard]] NodeId condition() const {
    assert(op == Op::BrFalse);
    return fields[0];
  }
  [[nodiscard]] std::int64_t bits() const {
    assert(carries(Immediate::Literal));
    return std::bit_cast<std::int64_t>(std::array{fields[1], fields[2]});
  }
  [[nodiscard]] double floatValue() const {
    assert(op == Op::Float || op == Op::Imaginary);
    return std::bit_cast<double>(bits());
  }
  [[nodiscard]] Cell cell() const {
    return op == Op::Int ? Cell{.i = bits()} : toCell(floatValue(), type);
  }
  [[nodiscard]] int integer() const {
    assert(carries(Immediate::Integer));
    return static_cast<int>(fields[2]);
  }
  /// The position of a parameter, a result or a slot, or a count of slots.
  [[nodiscard]] std::size_t index() const {
    assert(carries(Immediate::Param) || carries(Immediate::Integer));
    return raw(fields[2]);
  }
  [[nodiscard]] NameId name() const {
    assert(carries(Immediate::Name) || carries(Immediate::String));
    return static_cast<NameId>(fields[2]);
  }
  [[nodiscard]] NodeId target() const {
    assert(carries(Immediate::Target));
    return fields[2];
  }
  [[nodiscard]] FunctionId callee() const {
    assert(carries(Immediate::Callee));
    return static_cast<FunctionId>(fields[2]);
  }
  [[nodiscard]] Diag fault() const {
    assert(carries(Immediate::Fault));
    return static_cast<Diag>(fields[2]);
  }

  bool operator==(const Node &other) const {
    return op == other.op && type == other.type && fields == other.fields;
  }

private:
  static Node ofBits(Op op, Type type, std::int64_t bits) {
    const auto halves = std::bit_cast<std::array<NodeId, 2>>(bits);
    return {op, type, {NodeId{}, halves[0], halves[1]}};
  }
};
static_assert(sizeof(Node) == 16);

/// A parameter or a result. The result of a function or of a plain formula has no name.
struct Port {
  /// How a pass has changed the port. splitComplex() turns a complex number into a Real and an
  /// Imaginary port of the same name, and a complex array into an array of Pairs. Lowering may then
  /// replace an array that the top level takes or gives by an int, its Handle.
  enum class Part : std::uint8_t { Whole, Real, Imaginary, Pairs, Handle };

  NameId name = NameId::None;
  Type type = Type::Float;
  SourceRange range = SourceRange::nowhere();
  Part part = Part::Whole;
  /// For a Handle, the type that the source gave the array.
  Type array = Type::Void;
  /// Set for an array that the top level takes as a pointer. C declares that pointer const.
  bool isReadOnly = false;
};

struct Function {
  enum class Kind : std::uint8_t {
    Defined,
    Extern,
    /// An extern that its host has declared pure.
    PureExtern,
    /// An extern that is called at its `native` address. It takes floats and returns a float.
    Native,
    /// Outlined from a large function.
    Piece,
  };

  static constexpr std::size_t mostDirectParams = 16;

  NameId name = NameId::None;
  Kind kind = Kind::Defined;
  SourceRange range = SourceRange::nowhere();
  std::vector<Port> params;
  std::vector<Port> results;
  IndexVector<NodeId, Node> nodes;
  IndexVector<NodeId, SourceRange> ranges;
  std::vector<NodeId> operandLists;
  /// Added by the compiler, and so neither listed nor exported.
  bool isGenerated = false;
  /// In the calculator, a later definition has taken this function's name. Earlier callers still
  /// call this function.
  bool isReplaced = false;
  /// Nothing can call the function, so its nodes have been removed.
  bool isUnreachable = false;
  detail::NativeFunction native{};

  [[nodiscard]] bool isExtern() const {
    return kind == Kind::Extern || kind == Kind::PureExtern || kind == Kind::Native;
  }
  /// Whether the parameters are all numbers, and so many that a back end may pass them in memory.
  [[nodiscard]] bool hasManyParams() const {
    for (const Port &param : params)
      if (!isNumber(param.type))
        return false;
    return params.size() > mostDirectParams;
  }
  [[nodiscard]] bool spansRows() const { return std::ranges::any_of(nodes, &Node::spansRows); }
  /// The type of a call of this function.
  [[nodiscard]] Type resultType() const { return results.empty() ? Type::Void : results[0].type; }

  /// The float type in which the operation `node` is computed.
  [[nodiscard]] Type precisionOf(const Node &node) const {
    const std::size_t first = node.info().signature.find_first_of("fz");
    return first < node.info().arity && partOf(nodes[node.operand(first)].type) == Type::Float32
               ? Type::Float32
               : Type::Float;
  }

  [[nodiscard]] std::span<const NodeId> operands(const Node &node) const {
    if (node.info().arity != variadic)
      return {node.fields.data(), node.info().arity};
    return {operandLists.data() + raw(node.fields[0]), raw(node.fields[1])};
  }
  std::span<NodeId> mutableOperands(Node &node) {
    const std::span<const NodeId> view = operands(node);
    return {const_cast<NodeId *>(view.data()), view.size()};
  }

  NodeId append(Node node, SourceRange where) {
    ranges.add(where);
    return nodes.add(node);
  }
  /// Appends a variadic node, whose operands are `list`.
  NodeId append(Node node, std::span<const NodeId> list, SourceRange where) {
    assert(node.info().arity == variadic);
    node.fields[0] = static_cast<NodeId>(operandLists.size());
    node.fields[1] = static_cast<NodeId>(list.size());
    operandLists.insert(operandLists.end(), list.begin(), list.end());
    return append(node, where);
  }
  /// Points an earlier jump at the next node to be appended.
  void land(NodeId jump) {
    assert(nodes[jump].isJump());
    nodes[jump] = nodes[jump].with(nodes.nextId());
  }
  void removeLast() {
    nodes.pop_back();
    ranges.pop_back();
  }
};

/// An array that nothing changes. Code may hold its address, so the copies of a module share it.
struct ConstantArray {
  ConstantArray(Type element, std::span<const Cell> cells);
  ConstantArray(const ConstantArray &) = delete;
  ConstantArray &operator=(const ConstantArray &) = delete;

  [[nodiscard]] std::size_t length() const { return bytes / infoOf(element).bytes; }
  [[nodiscard]] Node literalAt(std::size_t position) const;

  /// `elements` and `bytes` are laid out as an rpn_span.
  const void *elements;
  std::uint64_t bytes;
  Type element;
  std::vector<char> storage;
};

struct Module {
  /// How far the module has come on its way to a back end.
  enum class Level : std::uint8_t {
    /// The released text format can hold the module.
    Source,
    /// The module may have nodes and ports that only the compiler makes, but its checks are
    /// implicit.
    PartlyLowered,
    /// Every check is a node, and so is the end of each array's life. Source blocks now matter only
    /// to a debugger.
    Lowered,
  };

  /// The top level comes first.
  IndexVector<FunctionId, Function> functions;
  NameTable names;
  std::vector<std::shared_ptr<const ConstantArray>> constantArrays;
  /// Parameters that must have the same value in all rows, because the program is differentiated by
  /// them and the derivative passes from one row to another.
  std::vector<NameId> uniformParams;
  bool wraps = false;
  bool checksFinite = false;
  Level level = Level::Source;

  [[nodiscard]] bool isLowered() const { return level == Level::Lowered; }
  Function &main() { return functions[FunctionId::Main]; }
  [[nodiscard]] const Function &main() const { return functions[FunctionId::Main]; }
};

} // namespace rpn
