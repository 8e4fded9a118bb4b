"""Applying a function to Dask's arrays and series, one block at a time."""

import operator
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from rpnjit._data.labelled import is_instance, is_nullable
from rpnjit._errors import ProgramWarning, warn


def is_lazy(value: Any) -> bool:
    dask_array = sys.modules.get("dask.array")
    return dask_array is not None and isinstance(value, dask_array.Array)


def is_series(value: Any) -> bool:
    return is_instance(value, "dask.dataframe", "Series")


def arrays_of_series(names: Sequence[str], values: list[Any]) -> tuple[list[Any], Any]:
    """Gives the values with each Dask series made a Dask array, and the first series or None."""
    found = [i for i, value in enumerate(values)
             if is_series(value)] if "dask.dataframe" in sys.modules else []
    if not found:
        return values, None
    first, arrays = values[found[0]], list(values)
    for i in found:
        series, pair = values[i], f"'{names[found[0]]}' and '{names[i]}'"
        if series.npartitions != first.npartitions:
            raise ValueError(f"{pair} have different partitions; take them from one DataFrame")
        if series.divisions != first.divisions:
            warn(ProgramWarning(f"warning: the indexes of {pair} differ, but their elements are "
                                "paired by position; align them first", "DifferentIndexes"))
        # Any partition may have gaps, and the dtype must be known beforehand.
        arrays[i] = (series.astype(np.float64) if is_nullable(series) else series).to_dask_array()
    return arrays, first


def like_series(result: Any, series: Any) -> Any:
    """Makes the result a Dask series with the index of `series`, if it has a row for each row of
    that. Otherwise returns it unchanged."""
    if series is None or not is_lazy(result) or result.numblocks != (series.npartitions,):
        return result
    if not np.isnan(result.shape[0]):
        return result
    return sys.modules["dask.dataframe"].from_dask_array(result, index=series.index)


@dataclass(frozen=True)
class BlockCall:
    """Calls a function on one block of each array, with the scalars put back in their places."""

    function: Callable[..., Any]
    # The call's arguments, with None in place of each array.
    scalars: tuple[Any, ...]
    # For each length that Dask does not know, the index of its array and its (negative) axis.
    unknown: tuple[tuple[int, int], ...]
    # Dask names its tasks after this.
    __name__ = "rpnjit"

    def __call__(self, *blocks: Any) -> Any:
        """Arguments after the blocks are apply()'s `shared`, which the function gets first."""
        lengths: dict[int, int] = {}
        for i, axis in self.unknown:
            if lengths.setdefault(axis, blocks[i].shape[axis]) != blocks[i].shape[axis]:
                raise ValueError("the blocks of Dask arrays of unknown length do not match; call "
                                 "compute_chunk_sizes() on each")
        rest = iter(blocks)
        values = [next(rest) if scalar is None else scalar for scalar in self.scalars]
        results = self.function(*rest, *values)
        return tuple(results) if isinstance(results, tuple) else results


class Blocks:
    """The arguments of a call, of which at least one is a Dask array."""

    def __init__(self, values: list[Any]) -> None:
        import dask.array

        self.is_array = [is_lazy(value) or np.ndim(value) != 0 for value in values]
        self.scalars = tuple(None if a else value for a, value in zip(self.is_array, values))
        self.arrays = [dask.array.asarray(value) for a, value in zip(self.is_array, values) if a]
        self.rank = len(dask.array.core.broadcast_shapes(*(each.shape for each in self.arrays)))
        self.unknown = tuple((i, axis) for i, array in enumerate(self.arrays)
                             for axis in range(-array.ndim, 0) if np.isnan(array.shape[axis]))

    def samples(self) -> list[Any]:
        """The arguments, with an empty array of the same dtype in place of each array."""
        empty = (np.empty(0, array.dtype) for array in self.arrays)
        return [next(empty) if scalar is None else scalar for scalar in self.scalars]

    def apply(self, function: Callable[..., Any], dtype: Any, *shared: Any) -> Any:
        """A Dask array of `function` applied to each block, with `shared` as first arguments."""
        import dask.array

        axes = tuple(range(self.rank))
        pairs = [(array, axes[self.rank - array.ndim:]) for array in self.arrays]
        pairs += [(each, None) for each in shared]  # type: ignore[misc]
        return dask.array.blockwise(BlockCall(function, self.scalars, self.unknown), axes,
                                    *(item for pair in pairs for item in pair),
                                    meta=np.empty((0,) * self.rank, dtype))

    def map(self, function: Callable[..., Any], dtypes: Sequence[Any], *shared: Any) -> list[Any]:
        """Like apply(), but gives a Dask array for each result. If there are several, `function`
        must return them as a tuple."""
        if len(dtypes) == 1:
            return [self.apply(function, dtypes[0], *shared)]
        tuples = self.apply(function, object, *shared)
        return [tuples.map_blocks(operator.getitem, i, meta=np.empty((0,) * self.rank, dtype))
                for i, dtype in enumerate(dtypes)]


def refuse_out(out: Any) -> None:
    if out is not None:
        raise TypeError("out cannot be used with Dask arrays")


def map_lazily(function: Callable[..., Any], values: list[Any]) -> list[Any]:
    """A Dask array for each result. `function` must give empty results for empty arrays."""
    blocks = Blocks(values)
    samples = function(*blocks.samples())
    return blocks.map(function, [sample.dtype for sample in
                                 (samples if isinstance(samples, tuple) else [samples])])
