"""The syntax of a formula in numexpr's dialect, which is Python's."""

import ast
from typing import NoReturn

from . import _core
from ._errors import Error

REDUCTIONS = ("sum", "prod", "min", "max")


class Formula:
    """Parsed, but not yet typed."""

    def __init__(self, text: str) -> None:
        self.text = text.strip()
        try:
            self.root = ast.parse(self.text, mode="eval").body
        except SyntaxError as error:
            self.fail(error.msg, error.lineno or 1, (error.offset or len(self.text) + 1) - 1)
        except (RecursionError, MemoryError):
            self.fail("the formula is nested too deeply for Python; use rpnjit.compile", 1, 0)
        self.reduction, self.axis = "", None
        call = self.root
        if isinstance(call, ast.Call) and getattr(call.func, "id", "") in REDUCTIONS and call.args:
            self.reduction, self.root = getattr(call.func, "id"), call.args[0]
            for extra in call.args[1:] + [k.value if k.arg == "axis" else k for k in call.keywords]:
                try:
                    self.axis = ast.literal_eval(extra)
                except ValueError:
                    self.refuse(extra, f"{self.reduction} reduces one array along a constant axis; "
                                "minimum and maximum compare two")
        # Operands come before their users.
        self.nodes, stack = [], [self.root]
        while stack:
            self.nodes.append(node := stack.pop())
            stack.extend(operands_of(node))
        self.nodes.reverse()
        self.names = tuple(sorted({n.id for n in self.nodes if isinstance(n, ast.Name)}))
        self.shortcuts = _core.Shortcuts(self.names)

    def fail(self, message: str, line: int, column: int, width: int = 1) -> NoReturn:
        shown = (self.text.splitlines() or [""])[line - 1:line] or [""]
        caret = " " * column + "^" + "~" * (width - 1)
        raise Error(f"<expr>:{line}:{column + 1}: error: {message}\n{shown[0]}\n{caret}",
                    "Unsupported", line, column + 1) from None

    def refuse(self, node: ast.expr | ast.keyword, message: str) -> NoReturn:
        before = self.text.splitlines()[node.lineno - 1].encode()[:node.col_offset].decode()
        part = (ast.get_source_segment(self.text, node) or " ").splitlines()[0]
        self.fail(message, node.lineno, len(before), len(part))


def operands_of(node: ast.AST) -> list[ast.expr]:
    if isinstance(node, ast.BinOp):
        return [node.left, node.right]
    if isinstance(node, ast.Compare):
        return [node.left, *node.comparators]
    if isinstance(node, ast.UnaryOp):
        return [node.operand]
    return node.args if isinstance(node, ast.Call) else []


def operator_of(node: ast.AST) -> type[ast.AST]:
    """The node's own type if it has no single operator."""
    if isinstance(node, (ast.BinOp, ast.UnaryOp)):
        return type(node.op)
    return type(node.ops[0] if isinstance(node, ast.Compare) and len(node.ops) == 1 else node)
