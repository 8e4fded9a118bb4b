"""Tables and columns of pandas, Polars, Arrow and xarray, and masked arrays, as plain arrays.

None of these libraries is imported here: an object of one can exist only if the caller has done so.
"""

import sys
from collections.abc import Collection, Mapping, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from rpnjit._errors import ProgramWarning, warn

PLAIN = (np.ndarray, float, int, complex, np.float64)
LARGEST_DENSE_WHOLE = 2**53
# For each input that has gaps, its name and the `dtype.kind` that it had before it became floats.
Gaps = tuple[tuple[str, str], ...]


def is_instance(value: Any, module: str, *names: str) -> bool:
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, n, ()) for n in names))


def columns_of(table: Any) -> Collection[Any] | None:
    """The column names of a table, or the keys of a mapping. None for anything else."""
    if isinstance(table, np.ndarray):
        names: tuple[str, ...] | None = table.dtype.names
        return names
    if isinstance(table, Mapping):
        return table
    if is_instance(table, "polars", "LazyFrame"):
        raise TypeError("a LazyFrame has no columns yet; pass its .collect()")
    if is_instance(table, "pyarrow", "Table", "RecordBatch"):
        return list(table.column_names)
    if any(is_instance(table, module, "DataFrame")
           for module in ("pandas", "polars", "dask.dataframe")):
        return list(table.columns)
    return None


def dims_of(dataset: Any, names: Sequence[str]) -> list[Any]:
    """The dimensions that the named variables of an xarray Dataset use.

    The order does not depend on how anything is spelled. It is that of the first named variable
    which has them all, or else the order in which they appear in the Dataset's variables, taken by
    falling rank.
    """
    wanted = {dim for name in names for dim in dataset[name].dims}
    by_rank = sorted(dataset.variables.items(), key=lambda each: -each[1].ndim)
    whole = [each for name, each in by_rank if name in names and len(each.dims) == len(wanted)]
    return list(dict.fromkeys(dim for each in whole[:1] or [each for _, each in by_rank]
                              for dim in each.dims if dim in wanted))


def with_dims(column: Any, dims: list[Any]) -> Any:
    """A view of an xarray column with exactly these dimensions. It keeps its labels, so that they
    can be compared with those of other arguments."""
    if list(column.dims) == dims:
        return column
    return column.expand_dims([dim for dim in dims if dim not in column.dims]).transpose(*dims)


def take_columns(table: Any, names: Sequence[str]) -> list[Any]:
    columns = [table[name] for name in names]
    if is_instance(table, "xarray", "Dataset"):
        dims = dims_of(table, names)
        return [with_dims(column, dims[min(map(dims.index, column.dims), default=len(dims)):])
                for column in columns]
    for name, column in zip(names, columns):
        if is_instance(table, "pandas", "DataFrame") and column.ndim != 1:
            raise ValueError(f"the table has several columns named '{name}'; rename all but one")
    return columns


class Gapped(NamedTuple):
    """An array of floats with NaN for each gap, and the `dtype.kind` of the original."""

    floats: Any
    kind: str


def with_gaps(name: str, floats: Any, kind: str) -> Gapped:
    if kind in "iu" and np.any(np.abs(floats) >= LARGEST_DENSE_WHOLE):
        warn(ProgramWarning(f"warning: '{name}' has gaps, and so becomes floats, which may round "
                            "its integers beyond 2^53; fill the gaps", "RoundedWholeNumber"))
    return Gapped(floats, kind)


def filled_with_nan(name: str, masked: Any) -> Any:
    kind = masked.dtype.kind
    floats = np.ma.filled(masked.astype(masked.dtype if kind in "fc" else np.float64), np.nan)
    return with_gaps(name, floats, kind).floats


def warn_of_dropped_meaning(name: str, value: Any) -> None:
    kind = type(value)
    unit = next((getattr(value, each) for each in ("unit", "units") if hasattr(kind, each)), None)
    if unit is not None and str(unit) not in ("", "dimensionless"):
        dropped = f"its unit '{unit}'"
    elif unit is None and isinstance(value, np.ndarray) and (
            isinstance(value, np.matrix) or kind.__array_ufunc__ is not np.ndarray.__array_ufunc__):
        dropped = f"what {kind.__name__} means by its own arithmetic"
    else:
        return
    warn(ProgramWarning(f"warning: only the numbers of '{name}' are used, and not {dropped}; "
                        "convert it to a plain array of the numbers that you mean",
                        "MeaningDropped"))


def is_nullable(series: Any) -> bool:
    return not isinstance(series.dtype, np.dtype) and series.dtype.kind in "biuf"


def from_pandas(name: str, column: Any) -> Any:
    dtype = column.dtype
    if isinstance(dtype, np.dtype) or dtype.kind not in "biuf":
        return np.asarray(column)
    own = getattr(dtype, "numpy_dtype", None)
    if not column.isna().any():
        return column.to_numpy(own)
    floats = column.to_numpy(own if dtype.kind == "f" else np.float64, na_value=np.nan)
    return with_gaps(name, floats, dtype.kind)


def from_masked(name: str, value: Any) -> Any:
    if not np.ma.is_masked(value) or value.dtype.kind not in "biufc":
        return value.data
    return Gapped(filled_with_nan(name, value), value.dtype.kind)


def from_dask(name: str, value: Any) -> Any:
    """A masked Dask array always becomes floats: any block may have gaps, and the dtype must be
    known before the blocks are computed."""
    if not isinstance(value._meta, np.ma.MaskedArray) or value.dtype.kind not in "biufc":
        warn_of_dropped_meaning(name, value._meta)
        return value
    meta = np.empty(value._meta.shape, value.dtype if value.dtype.kind in "fc" else np.float64)
    return Gapped(value.map_blocks(partial(filled_with_nan, name), meta=meta), value.dtype.kind)


def to_numpy(name: str, value: Any) -> Any:
    """Unwraps another library's column or array. Gives a Gapped if it has gaps, and otherwise
    avoids a copy. Values of any other type are returned unchanged."""
    if is_instance(value, "xarray", "DataArray", "Variable"):
        value = value.data
    if is_instance(value, "dask.array", "Array"):
        return from_dask(name, value)
    if is_instance(value, "astropy.utils.masked", "Masked"):
        warn_of_dropped_meaning(name, value.unmasked)
        return from_masked(name, np.ma.MaskedArray(np.asarray(value.unmasked), value.mask))
    if is_instance(value, "astropy.nddata", "NDData"):
        warn_of_dropped_meaning(name, value)
        mask = False if value.mask is None else value.mask
        return from_masked(name, np.ma.MaskedArray(value.data, mask))
    if isinstance(value, (list, tuple)) and value and isinstance(value[0], np.ndarray) and any(
            map(np.ma.is_masked, value)):
        return from_masked(name, np.ma.stack(value))
    if isinstance(value, np.ma.MaskedArray):
        warn_of_dropped_meaning(name, value)
        return from_masked(name, value)
    if is_instance(value, "pandas", "Series", "Index") or is_instance(
            value, "pandas.api.extensions", "ExtensionArray"):
        return from_pandas(name, value)
    if is_instance(value, "pandas", "DataFrame") and not all(
            isinstance(dtype, np.dtype) for dtype in value.dtypes):
        columns = [from_pandas(name, column) for _, column in value.items()]
        stacked = np.stack([getattr(column, "floats", column) for column in columns], axis=1)
        return Gapped(stacked, "f") if any(type(each) is Gapped for each in columns) else stacked
    if value is getattr(sys.modules.get("pandas"), "NA", PLAIN):
        return np.nan
    if is_instance(value, "polars", "Series"):
        if value.null_count() and value.dtype == sys.modules["polars"].Boolean:
            return Gapped(value.cast(float).to_numpy(), "b")
        kind = "i" if value.dtype.is_integer() else "f"
        return with_gaps(name, value.to_numpy(), kind) if value.null_count() else value.to_numpy()
    if is_instance(value, "pyarrow", "Array", "ChunkedArray"):
        if value.null_count and value.type == "bool":
            return Gapped(np.asarray(value.cast("double")), "b")
        kind = "i" if sys.modules["pyarrow"].types.is_integer(value.type) else "f"
        return with_gaps(name, np.asarray(value), kind) if value.null_count else np.asarray(value)
    warn_of_dropped_meaning(name, value)
    return to_numpy(name, value.magnitude) if is_instance(value, "pint", "Quantity") else value


def labels_differ(a: Any, b: Any) -> bool:
    """Whether the labels of two xarray or pandas objects disagree with pairing them by position."""
    if is_instance(a, "xarray", "DataArray") and is_instance(b, "xarray", "DataArray"):
        return any(one != other for one, other in zip(a.dims[::-1], b.dims[::-1])) or any(
            dim in b.indexes and a.sizes[dim] == b.sizes[dim] and not index.equals(b.indexes[dim])
            for dim, index in a.indexes.items())
    return (all(is_instance(each, "pandas", "Series", "DataFrame") for each in (a, b))
            and a.shape == b.shape and not all(x.equals(y) for x, y in zip(a.axes, b.axes)))


def unwrap(names: Sequence[str], values: Sequence[Any],
           whole: Collection[int] = ()) -> tuple[list[Any], Gaps]:
    """Applies to_numpy() to each value, and lists those with gaps. Warns if the values' labels
    differ, ignoring the array parameters, whose positions are in `whole`."""
    plain, first = list(values), None
    gaps: Gaps = ()
    for i, value in enumerate(values):
        if type(value) in PLAIN:
            continue
        plain[i] = to_numpy(names[i], value)
        if type(plain[i]) is Gapped:
            plain[i], kind = plain[i]
            gaps += ((names[i], kind),)
        elif is_instance(value, "dask.dataframe", "Series") and is_nullable(value):
            gaps += ((names[i], value.dtype.kind),)
        if i in whole or not hasattr(type(value), "reindex_like"):
            continue
        if first is not None and labels_differ(values[first], value):
            warn(ProgramWarning(
                f"warning: the indexes of '{names[first]}' and '{names[i]}' differ, but their "
                "elements are paired by position; align them first, or pass their .to_numpy()",
                "DifferentIndexes"))
        if first is None or value.ndim > values[first].ndim:
            first = i
    return plain, gaps
