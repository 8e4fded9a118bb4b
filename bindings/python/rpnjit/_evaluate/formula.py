"""The syntax of a formula in numexpr's dialect, which is Python's."""

import ast
import math
from collections.abc import Iterable
from difflib import get_close_matches
from typing import Any, NoReturn

from rpnjit import _core
from rpnjit._data.labelled import Gaps
from rpnjit._errors import Error, UnknownName
from rpnjit._translate.operations import SYNONYMS
from rpnjit._translate.translator import symbol_of, walk

# As the outermost call, each of these runs in the same kernel as its operand.
REDUCTIONS = ("sum", "mean", "prod", "min", "max")
# Anywhere else, these calls need a stage (see stages.py). So does a subscript.
SPANNING = (*REDUCTIONS, "std", "count", "any", "all", "cumsum", "shift", "row", "len", "dot",
            "interp")
# These work element by element if they have several arguments, rather than an array and an axis.
OF_SEVERAL = ("sum", "mean", "min", "max")
# A variable hides the constant of the same name, unless that has a prefix, as in np.pi.
CONSTANTS = {**dict.fromkeys(["pi", "Pi", "PI", "π"], math.pi), "e": math.e, "inf": math.inf,
             "nan": math.nan, "true": True, "false": False}
PREFIXES = ("np", "numpy")
ALIASES = {**SYNONYMS, "avg": "mean", "amin": "min", "amax": "max", "count_nonzero": "count",
           "float64": "float"}
OPERATOR_CALLS = {"add": "+", "subtract": "-", "multiply": "*", "divide": "/", "true_divide": "/",
                  "floor_divide": "//", "power": "**", "pow": "**", "xor": "^", "negative": "neg"}


class Formula:
    """A formula that is parsed, but not yet typed. Given a `root`, it is one stage of the formula
    in `text`."""

    def __init__(self, text: str, root: ast.expr | None = None, gaps: Gaps = ()) -> None:
        self.text = text.strip()
        self.gaps = gaps
        self.is_stage = root is not None
        self.root = self.tree = root or self.parse()
        self.reduction, self.axis = "", None
        call = self.root
        if (isinstance(call, ast.Call) and name_of(call) in REDUCTIONS and call.args
                and needs_stage(call)
                and all(keyword.arg != "keepdims" for keyword in call.keywords)):
            self.reduction, self.root = name_of(call), call.args[0]
            for extra in call.args[1:] + [k.value if k.arg == "axis" else k for k in call.keywords]:
                try:
                    self.axis = ast.literal_eval(extra)
                except ValueError:
                    self.refuse(extra, f"{self.reduction} reduces one array along a constant axis; "
                                "minimum and maximum compare two")
        # Under an aggregate, a np.float64 scalar widens float32. An optimiser passes its parameters
        # as such scalars, and its loss must not be rounded to float32.
        self.is_aggregated = bool(self.reduction)
        self.nodes = walk(self.root, operands_of)
        self.needs_stages = any(map(needs_stage, self.nodes))
        mentions = variables_in(self.tree) if self.needs_stages else self.nodes
        self.names = tuple(sorted({n.id for n in mentions if isinstance(n, ast.Name)}))
        self.shortcuts = _core.Shortcuts(self.names)

    def default_for(self, name: str, *scopes: Iterable[Any]) -> Any:
        """The value of a name that none of the scopes has."""
        if name in CONSTANTS:
            return CONSTANTS[name]
        known = [each for scope in scopes for each in scope if isinstance(each, str)]
        remedy = [f"did you mean '{each}'?" for each in get_close_matches(name, known, 1)]
        node = next(each for each in variables_in(self.tree) if getattr(each, "id", "") == name)
        try:
            self.refuse(node, f"unknown name '{name}'; "
                        + (remedy[0] if remedy else "define it, or pass it in local_dict"))
        except Error as error:
            raise UnknownName(name, str(error), error.line, error.column) from None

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


def has_prefix(node: ast.AST) -> bool:
    return isinstance(node, ast.Attribute) and getattr(node.value, "id", "") in PREFIXES


def name_of(call: ast.Call) -> str:
    name: str = getattr(call.func, "attr" if has_prefix(call.func) else "id", "")
    return ALIASES.get(name, name)


def is_literal(node: ast.expr) -> bool:
    return all(isinstance(each, (ast.Constant, ast.Tuple, ast.UnaryOp, ast.unaryop, ast.Load))
               for each in ast.walk(node))


def needs_stage(node: ast.AST) -> bool:
    if type(node) is not ast.Call:
        return type(node) is ast.Subscript
    name = name_of(node)
    return name in SPANNING and (name not in OF_SEVERAL or all(map(is_literal, node.args[1:])))


def variables_in(tree: ast.expr) -> list[ast.expr]:
    others = {node.func if isinstance(node, ast.Call) else getattr(node, "value")
              for node in ast.walk(tree) if isinstance(node, ast.Call) or has_prefix(node)}
    return [node for node in ast.walk(tree) if isinstance(node, ast.Name) and node not in others]


def operands_of(node: ast.AST) -> list[ast.expr]:
    if isinstance(node, (ast.Name, ast.Constant)):
        return []
    if isinstance(node, ast.BinOp):
        return [node.left, node.right]
    if isinstance(node, ast.Compare):
        return [node.left, *node.comparators]
    if isinstance(node, ast.UnaryOp):
        return [node.operand]
    if isinstance(node, ast.Attribute) and not has_prefix(node):
        return [node.value]
    return node.args if isinstance(node, ast.Call) else []


def operator_of(node: ast.AST) -> str | None:
    """The symbol of an operator, or of a call such as add(a, b) that stands for one."""
    if not isinstance(node, ast.Call) or node.keywords:
        return symbol_of(node)
    symbol = OPERATOR_CALLS.get(name_of(node))
    return symbol if len(node.args) == (1 if symbol == "neg" else 2) else None
