"""Derivatives in the shapes that SciPy's `jac=` and `hess=` expect."""

from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data import arrays
from rpnjit._program.base import ProgramBase


class Derivative:
    """A function with the arguments of a program, which gives its derivatives as an array.

    The array has one more axis than the program's result for a Jacobian, and two for a Hessian.
    """

    def __init__(self, program: ProgramBase, names: tuple[str, ...], order: int) -> None:
        array_params = {param.name: param for param in program._array_params.values()}
        if len(program.results) != 1:
            raise TypeError(f"a program must have one result for this, not {len(program.results)}; "
                            "gather them in an array")
        self.program, self.order = program, order
        self.names = names or tuple(array_params)[:1] or program.params
        self.array = array_params.get(self.names[0]) if self.names else None
        if len(self.names) > 1 and array_params.keys() & self.names:
            raise TypeError("differentiate by one array, or else by numbers")
        self.whole = program._derive((self.names,) * order)
        # The programs for calls over rows, by the array's length. They take it as separate numbers.
        self.by_elements: dict[int, ProgramBase] = {}
        self.__name__ = program.__name__
        self.__signature__ = program.__signature__

    def __call__(self, /, *args: Any, **kwargs: Any) -> Any:
        values = self.program._bind(args, kwargs)
        if self.array is None:
            return self.stack(self.whole(*values), len(self.names))
        if all(i in self.program._array_params or np.ndim(value) == 0
               for i, value in enumerate(values)):
            return self.whole(*values)[-1]
        return self.over_rows(self.array, values)

    def over_rows(self, array: _core.Variable, values: list[Any]) -> Any:
        position = self.program.params.index(array.name)
        elements = list(arrays.whole(array, values[position]))
        if type(arrays.scalar_like(values[position])) is int:
            elements = [each.item() for each in elements]
        if (length := len(elements)) not in self.by_elements:
            names = tuple(f"{array.name}[{i}]" for i in range(length))
            self.by_elements[length] = self.program._derive((names,) * self.order,
                                                            (array.name, length))
        values[position:position + 1] = elements
        return self.stack(self.by_elements[length](*values), length)

    def stack(self, results: tuple[Any, ...], count: int) -> Any:
        """Stacks the derivatives of the highest order, which come last among the results."""
        stacked = np.stack(results[-count**self.order:], axis=-1)
        return stacked.reshape(stacked.shape[:-1] + (count,) * self.order)

    def __reduce__(self) -> tuple[Any, ...]:
        return getattr(self.program, "jacobian" if self.order == 1 else "hessian"), (self.names,)
