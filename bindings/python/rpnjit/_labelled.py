"""Tables and columns of pandas, Polars, Arrow and xarray, and masked arrays, as plain arrays.

None of these libraries is imported here: an object of one can exist only if the caller has done so.
"""

import sys
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np

from ._errors import ProgramWarning, warn

PLAIN = (np.ndarray, float, int, complex, np.float64)
LARGEST_DENSE_WHOLE = 2**53


def is_instance(value: Any, module: str, *names: str) -> bool:
    found = sys.modules.get(module)
    return found is not None and isinstance(value, tuple(getattr(found, n, ()) for n in names))


def columns_of(table: Any) -> Collection[Any] | None:
    """None unless it is a table or a mapping."""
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


def take_columns(table: Any, names: Sequence[str]) -> list[Any]:
    columns = [table[name] for name in names]
    if is_instance(table, "xarray", "Dataset"):
        dims = list(dict.fromkeys(dim for column in columns for dim in column.dims))
        return [column.variable.set_dims(dims).data for column in columns]
    for name, column in zip(names, columns):
        if is_instance(table, "pandas", "DataFrame") and column.ndim != 1:
            raise ValueError(f"the table has several columns named '{name}'; rename all but one")
    return columns


def with_gaps(name: str, floats: Any, were_whole: bool) -> Any:
    if were_whole and np.any(np.abs(floats) >= LARGEST_DENSE_WHOLE):
        warn(ProgramWarning(f"warning: '{name}' has gaps, and so becomes floats, which may round "
                            "its integers beyond 2^53; fill the gaps", "RoundedWholeNumber"))
    return floats


def from_pandas(name: str, column: Any) -> Any:
    dtype = column.dtype
    if isinstance(dtype, np.dtype) or dtype.kind not in "biuf":
        return np.asarray(column)
    own = getattr(dtype, "numpy_dtype", None)
    if not column.isna().any():
        return column.to_numpy(own)
    floats = column.to_numpy(own if dtype.kind == "f" else np.float64, na_value=np.nan)
    return with_gaps(name, floats, dtype.kind in "iu")


def to_numpy(name: str, value: Any) -> Any:
    """With NaN for gaps, and without a copy if there are none. Other values stay as they are."""
    if isinstance(value, np.ma.MaskedArray):
        kind = value.dtype.kind
        if not np.ma.is_masked(value) or kind not in "biufc":
            return value.data
        floats = np.ma.filled(value.astype(value.dtype if kind in "fc" else np.float64), np.nan)
        return with_gaps(name, floats, kind in "iu")
    if is_instance(value, "pandas", "Series", "Index") or is_instance(
            value, "pandas.api.extensions", "ExtensionArray"):
        return from_pandas(name, value)
    if is_instance(value, "pandas", "DataFrame") and not all(
            isinstance(dtype, np.dtype) for dtype in value.dtypes):
        return np.stack([from_pandas(name, column) for _, column in value.items()], axis=1)
    if value is getattr(sys.modules.get("pandas"), "NA", PLAIN):
        return np.nan
    if is_instance(value, "polars", "Series"):
        if value.null_count() and value.dtype == sys.modules["polars"].Boolean:
            value = value.cast(float)
        return with_gaps(name, value.to_numpy(), value.dtype.is_integer() and value.null_count())
    if is_instance(value, "pyarrow", "Array", "ChunkedArray"):
        if value.null_count and value.type == "bool":
            value = value.cast("double")
        is_integer = sys.modules["pyarrow"].types.is_integer(value.type)
        return with_gaps(name, np.asarray(value), is_integer and value.null_count)
    return value


def labels_differ(a: Any, b: Any) -> bool:
    """Of two objects that NumPy would pair off by position."""
    if is_instance(a, "xarray", "DataArray") and is_instance(b, "xarray", "DataArray"):
        return any(one != other for one, other in zip(a.dims[::-1], b.dims[::-1])) or any(
            dim in b.indexes and a.sizes[dim] == b.sizes[dim] and not index.equals(b.indexes[dim])
            for dim, index in a.indexes.items())
    return (all(is_instance(each, "pandas", "Series", "DataFrame") for each in (a, b))
            and a.shape == b.shape and not all(x.equals(y) for x, y in zip(a.axes, b.axes)))


def unwrap(names: Sequence[str], values: Sequence[Any], whole: Collection[int] = ()) -> list[Any]:
    """Warns if labels differ, except for the values at the positions `whole`."""
    plain, first = list(values), None
    for i, value in enumerate(values):
        if type(value) in PLAIN:
            continue
        plain[i] = to_numpy(names[i], value)
        if i in whole or not hasattr(type(value), "reindex_like"):
            continue
        if first is None:
            first = i
        elif labels_differ(values[first], value):
            warn(ProgramWarning(
                f"warning: the indexes of '{names[first]}' and '{names[i]}' differ, but their "
                "elements are paired by position; align them first, or pass their .to_numpy()",
                "DifferentIndexes"))
    return plain
