// Inlines the compiler's own formulas, which are written in infix. The nodes that result are all
// real: a complex value becomes a pair of them.
#pragma once

#include "IR/NodeBuilder.h"

namespace rpn {

/// The nodes of a number: one, or two for a complex number.
struct Parts {
  NodeId real = NodeId::None;
  NodeId imaginary = NodeId::None;

  [[nodiscard]] bool isComplex() const { return imaginary != NodeId::None; }
};

/// Parses a formula from an entry of Ops.def. Its parameters are the operands a, b and c, and the
/// result r.
Function parseOpFormula(const OpInfo &entry, std::string_view text);

class Expander {
public:
  /// `precision` is the type that the new nodes get wherever a formula has a float.
  Expander(NodeBuilder &builder, Type precision) : builder(builder), precision(precision) {}

  /// Inlines `formula` without branches. A formula has no effects, so both arms of a conditional
  /// are computed and one is selected. Only the formulas of Complex.infix may call functions.
  Parts expand(const Function &formula, std::span<const Parts> arguments);
  /// Adds the nodes that compute a pure node, given the values of its operands.
  Parts apply(Node node, std::span<const Parts> operands);
  /// Like apply(), but computes in double and rounds once to the node's precision. Only the
  /// rounding counts as a node of the program, so `--check-finite` ignores the values before it.
  Parts applyInDouble(Node node, std::span<Parts> operands);
  /// Converts each part of `number` to the float type `part`.
  Parts convert(Parts number, Type part);

  /// Whether apply() does no arithmetic for this node, and takes parts of any precision.
  static bool onlyMovesParts(const Node &node);

private:
  Parts applyFormula(Op op, std::initializer_list<Parts> operands);
  Parts select(NodeId condition, Parts first, Parts second);
  Parts power(Parts base, int exponent);

  NodeBuilder &builder;
  Type precision;
};

} // namespace rpn
