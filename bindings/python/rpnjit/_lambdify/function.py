"""lambdify(), which is called the way SymPy's is."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data import lazy
from rpnjit._data.arguments import bind, signature_of
from rpnjit._errors import Error
from rpnjit._lambdify.sympy import ALWAYS_COMPLEX, Statements, unsupported
from rpnjit._program.program import Program
from rpnjit._settings import Settings

# Where a parameter's value is: the position of an argument, and then indices into that.
Path = tuple[Any, ...]


def is_group(item: Any) -> bool:
    return isinstance(item, (list, tuple, np.ndarray)) or type(item).__name__ == "Tuple"


class Arguments:
    """Finds the parameter for a symbol, or for anything else that is listed as an argument."""

    def __init__(self, args: Any) -> None:
        if isinstance(args, str):
            args = args.replace(",", " ").split()
        elif isinstance(args, (set, frozenset)):
            raise TypeError("the arguments must have an order; pass a list, not a set")
        elif not hasattr(args, "__iter__") or getattr(args, "is_symbol", False):
            args = [args]
        self.paths: list[Path] = []
        self.by_node: dict[Any, str] = {}
        self.by_name: dict[str, str | None] = {}
        # Arguments such as IndexedBase, whose elements become parameters when they are used.
        self.containers: dict[str, Path] = {}
        # Of those that are a MatrixSymbol.
        self.shapes: dict[Path, tuple[int, ...]] = {}
        # For each argument, how many numbers it lists, or 0 if it is one.
        self.lengths: list[int] = []
        self.names: list[str] = []
        for position, item in enumerate(args):
            before = len(self.paths)
            self.add(item, (position,))
            self.lengths.append(sum(len(path) > 1 for path in self.paths[before:]))
            self.names.append(item if isinstance(item, str) else str(getattr(item, "name", "")))
        self.types = {type(node) for node in self.by_node}

    def add(self, item: Any, path: Path) -> None:
        if type(item).__name__ in ("IndexedBase", "DeferredVector", "MatrixSymbol"):
            self.containers[item.name] = path
            if item.is_Matrix and all(size.is_Integer for size in item.shape):
                self.shapes[path] = tuple(map(int, item.shape))
        elif is_group(item) or getattr(item, "is_Matrix", False):
            for i, each in enumerate(item):
                self.add(each, (*path, i))
        elif item in self.by_node:
            raise ValueError(f"the argument '{item}' is listed twice")
        else:
            self.by_node[item] = param = self.new_param(path)
            if isinstance(item, str) or (item.is_Symbol and not item.is_Dummy):
                self.by_name[str(item)] = None if str(item) in self.by_name else param

    def new_param(self, path: Path) -> str:
        self.paths.append(path)
        return f"p{len(self.paths) - 1}"

    def element(self, container: str, indices: Sequence[Any]) -> str | None:
        if container not in self.containers or not all(
                isinstance(index, int) or index.is_Integer for index in indices):
            return None
        key = container, *map(int, indices)
        if key not in self.by_node:
            self.by_node[key] = self.new_param(self.containers[container] + key[1:])
        return self.by_node[key]

    def param_for(self, node: Any) -> str | None:
        if type(node) in self.types and (param := self.by_node.get(node)):
            return param
        if self.containers and type(node).__name__ in ("Indexed", "MatrixElement"):
            return self.element(getattr(node.args[0], "name", ""), node.args[1:])
        if not node.is_Symbol or node.is_Dummy:
            return None
        # A DeferredVector makes such symbols.
        if element := re.fullmatch(r"(.*)\[(\d+)\]", node.name):
            if param := self.element(element[1], [int(element[2])]):
                return param
        return self.by_name.get(node.name)


@dataclass(frozen=True)
class Block:
    """Results that follow each other, and make one number or one array."""

    start: int
    shape: tuple[int, ...]
    is_boolean: bool

    def of_floats(self, flat: Any) -> Any:
        if not self.shape:
            return bool(flat[self.start]) if self.is_boolean else flat.item(self.start)
        array = flat[self.start:self.start + math.prod(self.shape)].reshape(self.shape)
        return array.astype(bool) if self.is_boolean else array

    def of_results(self, results: Sequence[Any]) -> Any:
        own = results[self.start:self.start + math.prod(self.shape)]
        if not self.shape:
            return own[0] != 0 if self.is_boolean else own[0]
        if not own:
            return np.empty(self.shape)
        array = np.stack(own).reshape(self.shape + np.shape(own[0]))
        return array != 0 if self.is_boolean else array


def lay_out(expr: Any, leaves: list[Any]) -> Any:
    """The same lists, tuples and dicts, with Blocks in them. Adds their entries to `leaves`."""
    import sympy

    if isinstance(expr, (dict, sympy.Dict)):
        return {key: lay_out(each, leaves) for key, each in expr.items()}
    if is_group(expr):
        items = [lay_out(each, leaves) for each in expr]
        return items if isinstance(expr, (list, np.ndarray)) else tuple(items)
    expr = sympy.sympify(expr, strict=not isinstance(expr, str))
    if isinstance(expr, sympy.MatrixExpr) and not isinstance(expr, sympy.MatrixBase):
        expr = expr.as_explicit()
    if isinstance(expr, sympy.NDimArray):
        shape, entries = expr.shape, sympy.flatten(expr.tolist()) if expr.shape else [expr[()]]
    else:
        shape, entries = (expr.shape, expr.flat()) if expr.is_Matrix else ((), [expr])
    is_boolean = bool(entries) and all(each.is_Relational or each.is_Boolean for each in entries)
    leaves += entries
    return Block(len(leaves) - len(entries), tuple(map(int, shape)), is_boolean)


def assemble(layout: Any, fill: Callable[[Block, Any], Any], results: Any) -> Any:
    if type(layout) is Block:
        return fill(layout, results)
    if type(layout) is dict:
        return {key: assemble(each, fill, results) for key, each in layout.items()}
    return type(layout)([assemble(each, fill, results) for each in layout])


def as_matrix(value: Any, shape: tuple[int, ...]) -> Any:
    array = np.asarray(value)
    if array.shape[:2] != shape and (1 not in shape or array.shape != (math.prod(shape),)):
        raise ValueError(f"a matrix argument must have the shape {shape}, not {array.shape}")
    return array if array.ndim > 1 else array.reshape(shape)


def is_complex(value: Any) -> bool:
    return isinstance(value, complex) or getattr(getattr(value, "dtype", 0), "kind", "") == "c"


@dataclass(frozen=True)
class Recipe:
    """All that a function needs, without any of SymPy's objects."""

    lines: list[str]
    # These two are as in Statements.
    origins: list[str]
    sums: dict[int, int]
    functions: dict[str, Callable[..., Any]]
    names: tuple[str, ...]
    paths: list[Path]
    # As for _core.Program.run_flat(), or None if the arguments are not so plain.
    lengths: tuple[int, ...] | None
    shapes: dict[Path, tuple[int, ...]]
    layout: Any

    def text_for(self, are_complex: Sequence[bool]) -> str:
        """A complex sum or product gets no negative zero, which would put 1 - x**2 below a branch
        cut."""
        causes = ALWAYS_COMPLEX | sum(2 << i for i, each in enumerate(are_complex) if each)
        return "\n".join(line[:-1] + " + 0j;" if self.sums.get(i, 0) & causes else line
                         for i, line in enumerate(self.lines))


class Lambdified(_core.Callable):
    """A function that rpnjit.lambdify() has made. Arrays among its arguments broadcast."""

    def __init__(self, recipe: Recipe) -> None:
        self._recipe = recipe
        # By which of the parameters are complex.
        self._programs: dict[tuple[bool, ...], Program] = {}
        self._real = real = self._program_for((False,) * len(recipe.paths))
        self._lengths = recipe.lengths if all(d.kind != "c" for d in real._dtypes) else None
        is_plain = recipe.layout == Block(0, (), False) and recipe.lengths is not None
        super().__init__(real._core, is_plain and not any(recipe.lengths or ()))
        self.__name__ = "lambdified"
        self.__signature__ = signature_of(recipe.names)

    def _program_for(self, are_complex: tuple[bool, ...]) -> Program:
        if are_complex not in self._programs:
            params = tuple(f"p{i}:{'complex' if each else 'float'}"
                           for i, each in enumerate(are_complex))
            try:
                program = Program(self._recipe.text_for(are_complex), Settings(params, "infix"),
                                  self._recipe.functions)
            except Error as error:
                origin = self._recipe.origins[error.line - 1:error.line]
                raise unsupported(f"in {''.join(origin)}: {error.message}") from None
            program._heeds_scalars = True
            program._shown_params = tuple(self._recipe.names[i] for i, *_ in self._recipe.paths)
            self._programs[are_complex] = program
        return self._programs[are_complex]

    def _call(self, /, *args: Any, **kwargs: Any) -> Any:
        recipe = self._recipe
        if self._lengths is not None and not kwargs:
            if (flat := self._real._core.run_flat(args, self._lengths)) is not None:
                return assemble(recipe.layout, Block.of_floats, flat)
        values = self._leaves_of(bind(tuple(self.__signature__.parameters), args, kwargs))
        program = self._program_for(tuple(map(is_complex, values)))
        results = program(*values)
        return assemble(recipe.layout, Block.of_results,
                        [results] if len(program.results) == 1 else results or [])

    def _leaves_of(self, arguments: list[Any]) -> list[Any]:
        for i, (argument, length) in enumerate(zip(arguments, self._recipe.lengths or ())):
            if length and (not hasattr(argument, "__len__") or len(argument) != length):
                raise ValueError(f"argument {i + 1} must hold {length} values")
        values = []
        for path in self._recipe.paths:
            value: Any = arguments
            for depth, index in enumerate(path, 1):
                value = getattr(value, "iloc", value)[index]
                if shape := self._recipe.shapes.get(path[:depth]):
                    value = as_matrix(value, shape)
            if isinstance(value, (list, tuple)):
                value = np.asarray(value)
            elif getattr(value, "is_number", False) and not lazy.is_series(value):
                value = float(value) if value.is_real else complex(value)
            values.append(value)
        return values

    def low_level_callable(self) -> Any:
        """As for a Program."""
        return self._real.low_level_callable()

    def pointer(self) -> Any:
        """As for a Program. It takes each symbol as an argument of its own."""
        return self._real.pointer()

    def __reduce__(self) -> tuple[Any, ...]:
        return Lambdified, (self._recipe,)

    def __repr__(self) -> str:
        return f"<rpnjit.lambdify {self.__signature__}>"


def functions_in(modules: Any) -> dict[str, Callable[..., Any]]:
    functions: dict[str, Callable[..., Any]] = {}
    for module in reversed(modules) if isinstance(modules, (list, tuple)) else [modules]:
        if isinstance(module, Mapping):
            functions.update(module)
        elif getattr(module, "__name__", module) in ("mpmath", "sympy"):
            raise ValueError("rpnjit computes in doubles; use sympy.lambdify for mpmath or SymPy")
        elif getattr(module, "__name__", module) == "cmath":
            raise ValueError("for the values of cmath, leave it out and pass complex arguments")
    return functions


def lambdify(args: Any, expr: Any, modules: Any = None, printer: Any = None, use_imps: bool = True,
             dummify: bool = False, cse: Any = False, docstring_limit: Any = None) -> Lambdified:
    """Compiles a SymPy expression, or lists, tuples, dicts and matrices of them, to a function.

    `args` are its arguments: symbols or their names, calls such as x(t), derivatives, or lists of
    these. A dict among `modules` supplies functions by name, and the names of modules are ignored.
    Common subexpressions are always shared and any name is safe, so the last three options change
    nothing.
    """
    if printer is not None:
        raise ValueError("rpnjit prints no code, and so takes no printer")
    arguments, leaves = Arguments(args), list[Any]()
    layout = lay_out(expr, leaves)
    statements = Statements(arguments.param_for, functions_in(modules), use_imps)
    values = [statements.value_of(leaf) for leaf in leaves]
    lines = statements.lines + [f"out r{i} = {value};" for i, value in enumerate(values)]
    is_flat = not arguments.containers and all(len(path) <= 2 for path in arguments.paths) and len(
        arguments.paths) == sum(max(length, 1) for length in arguments.lengths)
    return Lambdified(Recipe(
        lines or ["out r = 0;"], statements.origins, statements.sums, statements.externs,
        tuple(arguments.names), arguments.paths, tuple(arguments.lengths) if is_flat else None,
        arguments.shapes, layout))
