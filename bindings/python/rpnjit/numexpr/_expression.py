"""A compiled expression, and numexpr's rules for its inputs and its output."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data.arrays import axes_of
from rpnjit._translate.terms import Type
from rpnjit.numexpr._policy import NumexprPolicy
from rpnjit.numexpr._trees import Tree, parse, tree_of
from rpnjit.numexpr._types import NAMES, SIGNATURE_TYPES, STRINGS, type_of_dtype

OPTIONS = {"optimization": ("aggressive", "moderate", "none"), "truediv": ("auto", True, False)}
ORDERS = ("K", "C", "F", "A")


def optimization_in(options: dict[str, Any]) -> str:
    """Validates all options, and gives `optimization`. `truediv` has no effect in Python 3."""
    for name, value in options.items():
        if name not in OPTIONS:
            raise ValueError(f"Unknown keyword argument '{name}'")
        if value not in OPTIONS[name]:
            raise ValueError(f"'{name}' must be one of {OPTIONS[name]}")
    return str(options.get("optimization", "aggressive"))


def check_cast(what: str, source: Any, target: Any, casting: Any) -> None:
    if not np.can_cast(source, target, casting):
        raise TypeError(f"{what} could not be cast from {source} to {target} according to the rule "
                        f"'{casting}'")


def take_input(name: str, value: Any, own: Type, casting: str) -> Any:
    """Converts an input to a number, or to an array that a kernel can read as the type `own`."""
    dtype = own.dtype
    array = np.asarray(value) if isinstance(value, np.ndarray) else np.asarray(value, dtype)
    check_cast(f"'{name}'", array.dtype, dtype, casting)
    if array.ndim == 0:
        return array.astype(dtype).item()
    is_readable = array.dtype.isnative and array.dtype not in (np.float16, np.uint64) and (
        np.can_cast(array.dtype, dtype))
    return array if is_readable else array.astype(dtype)


class Compiled:
    """What NumExpr() gives. Call it with an array for each of `input_names`."""

    def __init__(self, tree: Tree, types: dict[str, Type], optimization: str) -> None:
        policy = NumexprPolicy(types, optimization)
        result = policy.translate(tree.nodes)
        with np.errstate(all="ignore"):
            self._core = policy.compile(policy.convert(result, result.type))
        self.input_names = tuple(types)
        self.signature = "".join(NAMES[each][0] for each in types.values()).encode()
        self.constants = tuple(policy.constants.values())
        self._types = types
        self._reduction, self._axis = policy.reduction, policy.axis
        self._dtype = result.type.dtype

    def run(self, *args: Any, out: Any = None, order: str = "K", casting: str = "safe",
            ex_uses_vml: bool = False) -> Any:
        if len(args) != len(self._types):
            raise ValueError(f"the expression takes {len(self._types)} inputs, not {len(args)}")
        if order not in ORDERS:
            raise ValueError(f"order must be one of {ORDERS}, not {order!r}")
        values = [take_input(name, value, own, casting)
                  for (name, own), value in zip(self._types.items(), args)]
        if out is not None:
            if not isinstance(out, np.ndarray):
                raise TypeError(f"out must be a NumPy array, not {type(out).__name__}")
            check_cast("the result", self._dtype, out.dtype, casting)
        if self._reduction:
            result = self._reduce(values)
        elif out is not None and out.dtype == self._dtype:
            return self._core.map(values, (out,))[0]
        elif order == "K" or out is not None:
            result, = self._core.map(values, (self._dtype,))
        else:
            is_fortran = order == "F" or (order == "A" and all(
                value.flags.f_contiguous for value in values if isinstance(value, np.ndarray)))
            shape = np.broadcast_shapes(*map(np.shape, values))
            result, = self._core.map(values,
                                     (np.empty(shape, self._dtype, "F" if is_fortran else "C"),))
        if out is None:
            return result
        if self._reduction and out.size != result.size:
            raise ValueError(f"out must have the size {result.size} for this reduction")
        np.copyto(out, result, "unsafe")
        return out

    __call__ = run

    def _reduce(self, values: list[Any]) -> Any:
        shape = np.broadcast_shapes(*map(np.shape, values))
        if 0 in shape:
            return np.empty(shape, self._dtype)
        if self._axis is not None and self._axis >= len(shape):
            raise ValueError("reduction axis is out of bounds")
        stored = np.dtype(np.int64) if self._dtype == np.int32 else self._dtype
        totals, = self._core.reduce(values, _core.Reduction[self._reduction],
                                    partial(axes_of, self._axis), (stored,))
        if self._reduction in ("min", "max") and np.isnan(totals).any():
            # numexpr's min and max ignore NaN.
            elements, = self._core.map(values, (stored,))
            totals = np.asarray(getattr(np, "f" + self._reduction).reduce(elements, self._axis))
        return totals.astype(self._dtype, copy=False)

    def _add_shortcut(self, shortcuts: _core.Shortcuts, values: list[Any]) -> None:
        if not self._reduction and (kinds := _core.kinds_of(values)) is not None:
            shortcuts.add(kinds, self._core, self._dtype, None, None)


def types_of(arrays: Iterable[Any]) -> tuple[Type, ...]:
    return tuple(type_of_dtype(array.dtype) for array in arrays)


def NumExpr(ex: Any, signature: Sequence[tuple[str, type]] = (), sanitize: bool = True,
            **kwargs: Any) -> Compiled:
    """Compiles a text, or an expression of `E.a` and the like.

    `signature` gives the name and the type of each input, in order: bool, numpy.int32, numpy.int64,
    float for float32, numpy.double or complex. By default all are doubles, sorted by name.
    """
    tree = parse(ex, sanitize) if isinstance(ex, str) else Tree(tree_of(ex))
    if any(each in (bytes, str) for _, each in signature):
        raise NotImplementedError(STRINGS)
    types = {name: SIGNATURE_TYPES[each] for name, each in signature}
    if signature and sorted(name for name, _ in signature) != list(tree.names):
        raise ValueError(f"the signature names {list(types)}, but the expression has "
                         f"{list(tree.names)}")
    return Compiled(tree, types or dict.fromkeys(tree.names, Type.FLOAT64), optimization_in(kwargs))


def disassemble(nex: Compiled) -> list[str]:
    """Returns the expression's Indexed RPN, the compiler's IR, as a list of lines."""
    return nex._core.emit(_core.Output.ir).splitlines()
