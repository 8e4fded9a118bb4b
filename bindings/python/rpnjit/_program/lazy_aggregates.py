"""A program with aggregates, over the blocks of Dask arrays.

librpn splits the program into stages that span no rows. Each stage but the last is reduced over
every block, and the blocks' totals are combined for later stages to take as parameters. A Dask task
refers to a stage by the whole program and an index, so each worker compiles the stage itself.
"""

from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from rpnjit import _core
from rpnjit._data.arrays import axes_of
from rpnjit._data.lazy import Blocks
from rpnjit._errors import Error
from rpnjit._program.base import ProgramBase

# The totals so far, by their indices. The key None has the number of rows.
Totals = dict[int | None, Any]


@dataclass(frozen=True)
class Stage:
    program: ProgramBase
    is_column: tuple[bool, ...]
    number: int

    @property
    def core(self) -> _core.Stage:
        return self.program._core.stages(self.is_column)[self.number]

    def arguments(self, totals: Totals, values: tuple[Any, ...]) -> list[Any]:
        return self.program._convert(list(values))[0] + [totals[feed] for feed in self.core.feeds]

    def reduce_block(self, totals: Totals, *values: Any) -> tuple[int, list[Any]]:
        """Gives the number of rows in one block, and the stage's totals over them."""
        stage = self.core
        assert stage.reduction is not None
        count = np.broadcast(*(value for value, a in zip(values, self.is_column) if a)).size
        dtypes = tuple(result.dtype for result in stage.program.results())
        return count, [] if count == 0 else stage.program.reduce(
            self.arguments(totals, values), stage.reduction, partial(axes_of, None),
            dtypes)

    def combine(self, totals: Totals, blocks: list[tuple[int, list[Any]]]) -> Totals:
        stage = self.core
        combined = {**totals, None: float(sum(count for count, _ in blocks))}
        for i, (number, result) in enumerate(zip(stage.gives, stage.program.results())):
            parts = np.array([own[i] for count, own in blocks if count], result.dtype)
            combined[number] = self.total_of(parts, stage.reduction == _core.Reduction.sum)
        return combined

    def total_of(self, parts: Any, is_sum: bool) -> Any:
        if not is_sum and parts.size == 0:
            raise Error("error: there are no rows to take the least or the greatest of",
                        "NothingToReduce")
        with np.errstate(all="ignore"):
            total = (parts.sum() if is_sum else parts.min()).item()
        if (is_sum and isinstance(total, int) and total != sum(parts.tolist())
                and self.program._settings.overflow == "error"):
            raise Error("error: integer overflow in a sum over the rows; convert to float",
                        "IntegerOverflow")
        return total

    def map_block(self, dtypes: tuple[Any, ...], totals: Totals, *values: Any) -> Any:
        results = self.core.program.map(self.arguments(totals, values), dtypes)
        return results[0] if len(results) == 1 else tuple(results)


def run_in_stages(program: ProgramBase, values: list[Any]) -> list[Any]:
    """Gives a Dask array for each result, with no dimensions if all depend only on aggregates."""
    import dask
    import dask.array

    blocks = Blocks(values)
    count = len(program._core.stages(blocks.is_array))
    if count == 0:
        raise TypeError("this program depends on the order of the rows, so it cannot run on each "
                        "block of a Dask array; use rpnjit.evaluate, or compute the array first")
    *earlier, last = (Stage(program, tuple(blocks.is_array), i) for i in range(count))
    totals = dask.delayed(dict)()
    for stage in earlier:
        parts = blocks.apply(stage.reduce_block, object, totals).to_delayed(optimize_graph=False)
        totals = dask.delayed(stage.combine)(totals, parts.ravel().tolist())
    dtypes = program._dtypes_for(program._convert(blocks.samples())[1])
    if last.core.reads_columns:
        return blocks.map(partial(last.map_block, dtypes), dtypes, totals)
    scalars = [0 if scalar is None else scalar for scalar in blocks.scalars]
    results = dask.delayed(partial(last.map_block, dtypes))(totals, *scalars)
    return [dask.array.from_delayed(results if len(dtypes) == 1 else results[i], (), dtype)
            for i, dtype in enumerate(dtypes)]
