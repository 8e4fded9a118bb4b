// Expands the compiler's own formulas, which are written in infix, into nodes that are all real.
#pragma once

#include "IR/NodeBuilder.h"

namespace rpn {

/// The nodes of a number: one, or two for a complex number.
struct Parts {
  NodeId real = NodeId::None;
  NodeId imaginary = NodeId::None;

  [[nodiscard]] bool isComplex() const { return imaginary != NodeId::None; }
};

/// A formula from a row of Ops.def. Its parameters are the operands a, b and c, and the result r.
Function parseFormulaOfRow(const OpInfo &row, std::string_view text);

class Expander {
public:
  /// Where a formula has a float, the new nodes have `precision`.
  Expander(NodeBuilder &builder, Type precision) : builder(builder), precision(precision) {}

  /// A formula has no effects, so both arms of a conditional are computed and one is selected. That
  /// keeps the result free of branches. Only those of Complex.infix may call functions.
  Parts expand(const Function &formula, std::span<const Parts> arguments);
  /// The value of a pure node, given those of its operands.
  Parts apply(Node node, std::span<const Parts> operands);
  /// As apply(), for a row of either precision: it is computed in double and rounded once. Only
  /// that last step comes from the program, and must be finite if the module asks.
  Parts applyInDouble(Node node, std::span<Parts> operands);
  /// Each part as a float of that type.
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
