"""lambdify(), which is called the way SymPy's is."""

import math
import re
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data import lazy
from rpnjit._data.arguments import bind, signature_of
from rpnjit._errors import Error
from rpnjit._lambdify.arguments import Arguments
from rpnjit._lambdify.recipes import GraphRecipe, Recipe
from rpnjit._lambdify.results import Block, assemble, lay_out
from rpnjit._lambdify.sympy import SympyTranslator, unsupported
from rpnjit._program.program import Program
from rpnjit._settings import Settings
from rpnjit._translate.graph import GraphBuilder


def as_matrix(value: Any, shape: tuple[int, ...]) -> Any:
    array = np.asarray(value)
    if array.shape[:2] != shape and (1 not in shape or array.shape != (math.prod(shape),)):
        raise ValueError(f"a matrix argument must have the shape {shape}, not {array.shape}")
    return array if array.ndim > 1 else array.reshape(shape)


def is_complex(value: Any) -> bool:
    return isinstance(value, complex) or getattr(getattr(value, "dtype", 0), "kind", "") == "c"


class Lambdified(_core.Callable):
    """A function that rpnjit.lambdify() has made. Arrays among its arguments broadcast."""

    def __init__(self, recipe: GraphRecipe | Recipe) -> None:
        self._recipe = recipe
        # The compiled programs, keyed by which of the parameters are complex.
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
                program = Program(self._recipe.source_for(are_complex), Settings(params, "infix"),
                                  self._recipe.functions)
            except Error as error:
                cause = re.sub(r"^parameter 'a\d+'", "a supplied function", error.message)
                raise unsupported(cause) from None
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
        """Returns a scipy.LowLevelCallable for quad and its kin, as Program's method does."""
        return self._real.low_level_callable()

    def pointer(self) -> Any:
        """The machine code as a ctypes function, with one argument for each symbol.

        See Program.pointer().
        """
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

    `args` are the function's arguments: symbols or their names, calls such as x(t), derivatives, or
    lists of these. A dict in `modules` supplies functions by name. Modules and their names are
    ignored, except that mpmath, sympy and cmath are refused, as is a `printer`. `use_imps` is as in
    SymPy.

    `dummify`, `cse` and `docstring_limit` have no effect: any name is safe, and common
    subexpressions are always shared.
    """
    if printer is not None:
        raise ValueError("rpnjit prints no code, and so takes no printer")
    builder = GraphBuilder()
    arguments, leaves = Arguments(args, builder), list[Any]()
    layout = lay_out(expr, leaves)
    translator = SympyTranslator(builder, arguments.param_for, functions_in(modules), use_imps)
    graph = builder.finish([translator.value_of(leaf) for leaf in leaves] or [builder.literal(0)])
    is_flat = not arguments.containers and all(len(path) <= 2 for path in arguments.paths) and len(
        arguments.paths) == sum(max(length, 1) for length in arguments.lengths)
    return Lambdified(GraphRecipe(
        translator.externs, tuple(arguments.names), arguments.paths,
        tuple(arguments.lengths) if is_flat else None, arguments.shapes, layout, graph))
