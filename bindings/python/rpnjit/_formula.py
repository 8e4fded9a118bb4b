"""The syntax of a formula in numexpr's dialect, which is Python's."""

import ast
from typing import NoReturn

from . import _core
from ._errors import Error

# One kernel does each of these, if it is outermost.
REDUCTIONS = ("sum", "mean", "prod", "min", "max")
# These need stages, as does an index.
SPANNING = (*REDUCTIONS, "std", "count", "any", "all", "cumsum", "shift", "row")


class Formula:
    """Parsed, but not yet typed. With a `root`, it is a stage of the formula that `text` has."""

    def __init__(self, text: str, root: ast.expr | None = None) -> None:
        self.text = text.strip()
        self.is_stage = root is not None
        self.root = self.tree = root or self.parse()
        self.reduction, self.axis = "", None
        call = self.root
        if (isinstance(call, ast.Call) and name_of(call) in REDUCTIONS and call.args
                and all(keyword.arg != "keepdims" for keyword in call.keywords)):
            self.reduction, self.root = name_of(call), call.args[0]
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
        self.needs_stages = any(map(needs_stage, self.nodes))
        mentions = variables_in(self.tree) if self.needs_stages else self.nodes
        self.names = tuple(sorted({n.id for n in mentions if isinstance(n, ast.Name)}))
        self.shortcuts = _core.Shortcuts(self.names)

    def parse(self) -> ast.expr:
        try:
            return ast.parse(self.text, mode="eval").body
        except SyntaxError as error:
            self.fail(error.msg, error.lineno or 1, (error.offset or len(self.text) + 1) - 1)
        except (RecursionError, MemoryError):
            self.fail("the formula is nested too deeply for Python; use rpnjit.compile", 1, 0)

    def own_text(self) -> str:
        return ast.unparse(self.tree) if self.is_stage else self.text

    def fail(self, message: str, line: int, column: int, width: int = 1) -> NoReturn:
        shown = (self.text.splitlines() or [""])[line - 1:line] or [""]
        caret = " " * column + "^" + "~" * (width - 1)
        raise Error(f"<expr>:{line}:{column + 1}: error: {message}\n{shown[0]}\n{caret}",
                    "Unsupported", line, column + 1) from None

    def refuse(self, node: ast.expr | ast.keyword, message: str) -> NoReturn:
        before = self.text.splitlines()[node.lineno - 1].encode()[:node.col_offset].decode()
        part = (ast.get_source_segment(self.text, node) or " ").splitlines()[0]
        self.fail(message, node.lineno, len(before), len(part))


def name_of(call: ast.Call) -> str:
    return getattr(call.func, "id", "")


def needs_stage(node: ast.AST) -> bool:
    return name_of(node) in SPANNING if type(node) is ast.Call else type(node) is ast.Subscript


def variables_in(tree: ast.expr) -> list[ast.expr]:
    functions = {node.func for node in ast.walk(tree) if isinstance(node, ast.Call)}
    return [node for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in functions]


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
