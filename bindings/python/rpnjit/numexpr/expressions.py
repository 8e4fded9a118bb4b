"""What programs import from numexpr.expressions."""

from rpnjit.numexpr._trees import ConstantNode, E, ExpressionNode

__all__ = ["ConstantNode", "E", "ExpressionNode"]
