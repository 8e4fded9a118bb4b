"""Aggregates, shifts and subscripts anywhere in a formula of evaluate().

Each is replaced by a variable, which an earlier stage computes. `(x - mean(x)) / u[1:]` becomes

    _0 = mean(x)        one kernel, which stores only the total
    _1 = u[1:]          a view
    (x - _0) / _1       one kernel

std, count, any and all are rewritten in terms of mean and sum. Identical stages run only once.
"""

import ast
import operator
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from rpnjit._data import lazy
from rpnjit._data.arrays import axes_of
from rpnjit._evaluate.formula import REDUCTIONS, Formula, name_of, needs_stage, operands_of
from rpnjit._program.program import compile as compile_program

Scope = dict[str, Any]
# Evaluates a formula that has no stages, given its values and `out`.
Runner = Callable[[Formula, list[Any], Any], Any]

# The templates for that rewriting. X is the operand, and KNOWN becomes a condition that leaves out
# the elements in which an input has a gap.
SPELLINGS = {
    "std": "sqrt(mean(abs(X - mean(X, AXIS, keepdims=WIDE)) ** 2, AXIS, keepdims=KEEP))",
    "count": "sum((X != 0) KNOWN, AXIS, keepdims=KEEP)",
    "any": "sum((X != 0) KNOWN, AXIS, keepdims=KEEP) != 0",
    "all": "sum((X == 0) KNOWN, AXIS, keepdims=KEEP) == 0",
}
# The parameters of each function, and how many of them are required.
SIGNATURES = {"shift": (("x", "k", "axis"), 2), "cumsum": (("x", "axis"), 1), "row": ((), 0),
              "len": (("x",), 1), "dot": (("x", "y"), 2), "interp": (("x", "xs", "ys"), 3),
              **dict.fromkeys([*REDUCTIONS, *SPELLINGS], (("x", "axis", "keepdims"), 1))}
INDEX_NODES = (ast.Slice, ast.Tuple, ast.Constant, ast.Name, ast.Load, ast.UnaryOp, ast.USub,
               ast.BinOp, ast.Add, ast.Sub, ast.Mult, ast.FloorDiv, ast.Mod)


def replace_children(node: ast.AST, replaced: dict[ast.AST, ast.expr]) -> None:
    for field, value in ast.iter_fields(node):
        if isinstance(value, list):
            value[:] = [replaced.get(each, each) for each in value]
        elif isinstance(value, ast.AST):
            setattr(node, field, replaced.get(value, value))


def shift(array: Any, distance: Any, axis: int) -> Any:
    if lazy.is_lazy(array):
        raise TypeError("shift takes no Dask arrays; write it with slices, such as x[1:] - x[:-1]")
    if not hasattr(distance, "__index__"):
        raise TypeError(f"the distance of a shift must be an int, not {distance!r}")
    array, distance = np.asarray(array), operator.index(distance)
    if array.ndim == 0:
        return shift(array[None], distance, axis)[0]
    moved = np.empty_like(array, array.dtype if array.dtype.kind in "cf" else float)
    source, target = np.moveaxis(array, axis, 0), np.moveaxis(moved, axis, 0)
    if distance < 0:
        source, target = source[::-1], target[::-1]
    gap = min(abs(distance), len(source))
    target[:gap] = complex(np.nan, np.nan) if moved.dtype.kind == "c" else np.nan
    target[gap:] = source[:len(source) - gap]
    return moved


def dot(a: Any, b: Any) -> Any:
    """np.dot, but integers are first widened to int64, since narrower ones would wrap."""
    is_whole = np.can_cast(a.dtype, np.int64) and np.can_cast(b.dtype, np.int64)
    return np.dot(a.astype(np.int64), b.astype(np.int64)) if is_whole else np.dot(a, b)


def interp(x: Any, xs: Any, ys: Any) -> Any:
    return compile_program("in x; in xs: float[]; in ys: float[]; interp(x, xs, ys)")(x, xs, ys)


OF_WHOLE_ARRAYS: dict[str, Callable[..., Any]] = {"len": len, "dot": dot, "interp": interp}


class Stages:
    def __init__(self, formula: Formula, runner: Runner) -> None:
        self.formula = formula
        self.runner = runner
        self.prefix = "_" * (1 + max(map(len, formula.names), default=0))
        self.row = self.prefix + "row"
        self.stages: dict[str, Callable[[Scope], Any]] = {}
        self.known: dict[str, str] = {}
        self.totals: set[str] = set()
        self.views: list[str] = []
        # The names that appear at least once without a subscript.
        self.whole: set[str] = set()
        # Formula.gaps, extended by the views and shifts of inputs that have gaps.
        self.gaps = dict(formula.gaps)
        self.last = self.stage_for(self.rewrite(formula.parse()))

    def stage_for(self, root: ast.expr) -> Formula:
        return Formula(self.formula.text, root, tuple(self.gaps.items()))

    def run(self, values: list[Any], out: Any) -> Any:
        scope = dict(zip(self.formula.names, values))
        for name, stage in self.stages.items():
            scope[name] = stage(scope)
        if out is None and (name := getattr(self.last.tree, "id", "")) in self.totals:
            return scope[name]
        return self.runner(self.last, self.values_for(self.last, scope), out)

    def values_for(self, formula: Formula, scope: Scope) -> list[Any]:
        """The values of a stage's names. row() counts along the first axis of the stage's other
        operands. If those are all scalars, it uses the shape of the whole formula's inputs, after
        their subscripts."""
        if self.row not in formula.names:
            return [scope[name] for name in formula.names]
        if any(lazy.is_lazy(each) and np.isnan(each.size) for each in scope.values()):
            raise TypeError("row() needs the lengths of Dask arrays; call compute_chunk_sizes()")
        shape = np.broadcast_shapes(*(np.shape(scope.get(name, 0)) for name in formula.names))
        if not shape:
            inputs = [scope[name] for name in self.whole if name in self.formula.names]
            inputs += [self.stages[name](scope) for name in self.views]
            shape = np.broadcast_shapes(*map(np.shape, inputs))
        rows = np.arange(shape[0]).reshape(-1, *[1] * (len(shape) - 1)) if shape else 0
        return [scope.get(name, rows) for name in formula.names]

    def rewrite(self, root: ast.expr) -> ast.expr:
        """Adds the stages of an expression, from the inside out, and gives the expression with
        their variables in their places."""
        nodes = [root]
        for node in nodes:
            nodes += [node.value] if isinstance(node, ast.Subscript) else operands_of(node)
        indexed = {node.value for node in nodes if isinstance(node, ast.Subscript)}
        self.whole |= {node.id for node in nodes
                       if isinstance(node, ast.Name) and node not in indexed}
        replaced: dict[ast.AST, ast.expr] = {}
        for node in reversed(nodes):
            replace_children(node, replaced)
            if needs_stage(node):
                replaced[node] = ast.copy_location(self.stand_in_for(node), node)
        return replaced.get(root, root)

    def stand_in_for(self, node: Any) -> ast.expr:
        if isinstance(node, ast.Subscript):
            array, index = self.operand(node.value), self.index(node.slice)
            view = self.add(ast.dump(node), lambda scope: array(scope)[index(scope)])
            if getattr(node.value, "id", "") in self.formula.names:
                self.views.append(view.id)
            if kind := self.gaps.get(getattr(node.value, "id", "")):
                self.gaps[view.id] = kind
            return view
        name, given = name_of(node), self.arguments(node)
        if name == "row":
            return ast.Name(self.row, ast.Load())
        if name in OF_WHOLE_ARRAYS:
            arrays = [self.operand(given[param], name == "dot") for param in SIGNATURES[name][0]]
            return self.add(ast.dump(node),
                            lambda scope: OF_WHOLE_ARRAYS[name](*(each(scope) for each in arrays)))
        axis, keeps = (self.constant(given.get(key), name) for key in ("axis", "keepdims"))
        if name in SPELLINGS:
            return self.rewrite(self.spell(node, given["x"], axis, bool(keeps)))
        key = f"{name} {axis} {bool(keeps)} {ast.dump(given['x'])}"
        if name in REDUCTIONS:
            call = ast.Call(node.func, [given["x"], ast.Constant(axis)], [])
            ast.copy_location(call, node)
            total = self.add(key, partial(self.reduce, self.stage_for(call), keeps))
            self.totals.add(total.id)
            return total
        array = self.operand(given["x"])
        if name == "cumsum":
            return self.add(key, lambda scope: array(scope).cumsum(axis=axis))
        distance = self.index(given["k"])
        moved = self.add(key + ast.dump(given["k"]),
                         lambda scope: shift(array(scope), distance(scope), axis or 0))
        if self.names_with_gaps(given["x"]):
            self.gaps[moved.id] = self.gaps.get(getattr(given["x"], "id", ""), "f")
        return moved

    def add(self, key: str, stage: Callable[[Scope], Any]) -> ast.Name:
        name = self.known.setdefault(key, f"{self.prefix}{len(self.known)}")
        self.stages.setdefault(name, stage)
        return ast.Name(name, ast.Load())

    def arguments(self, call: ast.Call) -> dict[str, ast.expr]:
        params, needed = SIGNATURES[name_of(call)]
        given = dict(zip(params, call.args))
        given.update({keyword.arg or "": keyword.value for keyword in call.keywords})
        if (len(given) != len(call.args) + len(call.keywords) or not given.keys() <= set(params)
                or not given.keys() >= set(params[:needed]) or len(call.args) < min(needed, 1)):
            self.formula.refuse(call, f"write {name_of(call)}({', '.join(params[:needed])})"
                                + "".join(f", or add {each}=" for each in params[needed:]))
        return given

    def constant(self, node: ast.expr | None, function: str) -> Any:
        try:
            return node and ast.literal_eval(node)
        except ValueError:
            assert node is not None
            self.formula.refuse(node, f"{function} takes one array, and constants for its options; "
                                "minimum and maximum compare two")

    def index(self, node: ast.expr) -> Callable[[Scope], Any]:
        if not all(isinstance(each, INDEX_NODES) for each in ast.walk(node)):
            self.formula.refuse(node, "an index may have slices, numbers, names and + - * // %")
        echo = ast.Subscript(ast.Name("", ast.Load()), node, ast.Load())
        code = compile(ast.fix_missing_locations(ast.Expression(ast.copy_location(echo, node))),
                       "<expr>", "eval")
        return lambda scope: eval(code, {"__builtins__": {}, "": np.s_}, scope)

    def operand(self, node: ast.expr, is_aggregated: bool = False) -> Callable[[Scope], Any]:
        """Gives a function that evaluates `node` in a scope. A plain name is not copied."""
        if isinstance(node, ast.List):
            table = np.array(self.constant(node, "a list"))
            return lambda scope: table
        formula = self.stage_for(node)
        formula.is_aggregated = is_aggregated

        def value(scope: Scope) -> Any:
            values = self.values_for(formula, scope)
            if not isinstance(node, ast.Name):
                return self.runner(formula, values, None)
            return values[0] if lazy.is_lazy(values[0]) else np.asarray(values[0])
        return value

    def names_with_gaps(self, operand: ast.expr) -> list[str]:
        """The operand's variables that have gaps, except those that it tests for NaN itself."""
        nodes = list(ast.walk(operand))
        tested = {each for node in nodes if isinstance(node, ast.Call)
                  and name_of(node) in ("isnan", "isfinite") for each in ast.walk(node)}
        names = [node for node in nodes if isinstance(node, ast.Name) and node.id in self.gaps]
        return sorted({node.id for node in names} - {node.id for node in names if node in tested})

    def spell(self, call: ast.Call, operand: ast.expr, axis: Any, keeps: bool) -> ast.expr:
        known = "".join(f" & ({name} == {name})" for name in self.names_with_gaps(operand))
        tree = ast.parse(SPELLINGS[name_of(call)].replace(" KNOWN", known), mode="eval")
        parts: dict[str, ast.expr] = {"X": operand, "AXIS": ast.Constant(axis),
                                      "KEEP": ast.Constant(keeps),
                                      "WIDE": ast.Constant(axis is not None)}
        nodes = [ast.copy_location(node, call) for node in ast.walk(tree)]
        replaced: dict[ast.AST, ast.expr] = {
            node: parts[node.id] for node in nodes if getattr(node, "id", "") in parts
            and isinstance(node, ast.Name)}
        for node in nodes:
            replace_children(node, replaced)
        return tree.body

    def reduce(self, formula: Formula, keeps: bool, scope: Scope) -> Any:
        values = self.values_for(formula, scope)
        totals = self.runner(formula, values, None)
        if not keeps:
            return totals
        rank = max(map(np.ndim, values), default=0)
        axes = axes_of(formula.axis, rank)
        return totals[(*(None if axis in axes else slice(None) for axis in range(rank)), ...)]
