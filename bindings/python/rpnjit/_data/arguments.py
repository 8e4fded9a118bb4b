"""Matching the arguments of a call to the parameters of a program."""

import inspect
import keyword
from collections.abc import Sequence
from functools import lru_cache
from typing import Any

from rpnjit._data import labelled
from rpnjit._errors import UnknownName


@lru_cache(maxsize=256)
def signature_of(names: tuple[str, ...]) -> inspect.Signature:
    """The signature of a function with these parameters. A name that cannot be a keyword argument
    gets a stand-in such as `_0`, and it and all before it are positional-only."""
    shown, by_position = list(names), 0
    seen: set[str] = set()
    for i, name in enumerate(names):
        if not name.isidentifier() or keyword.iskeyword(name) or name == "out" or name in seen:
            shown[i], by_position = f"_{i}", i + 1
            while shown[i] in names:
                shown[i] += "_"
        seen.add(name)
    return inspect.Signature([
        inspect.Parameter(name, inspect.Parameter.POSITIONAL_ONLY if i < by_position
                          else inspect.Parameter.POSITIONAL_OR_KEYWORD)
        for i, name in enumerate(shown)])


def bind(params: tuple[str, ...], args: Sequence[Any], kwargs: dict[str, Any]) -> list[Any]:
    """Gives the value of each parameter, in order.

    If the only positional argument is a table, its columns supply by name the parameters that the
    keywords do not. A table that has none of those names is taken for an array, if it converts to
    one and only one parameter is left.
    """
    columns = labelled.columns_of(args[0]) if len(args) == 1 else None
    if columns is not None:
        found = [name for name in params if name not in kwargs and name in columns]
        if found or not hasattr(args[0], "__array__") or len(kwargs) + 1 != len(params):
            for name in params:
                if name not in kwargs and name not in columns:
                    raise UnknownName(name, f"error: the table has no column '{name}'; add one, or "
                                      f"pass {name}= beside it")
            kwargs = dict(zip(found, labelled.take_columns(args[0], found))) | kwargs
            args = ()
    if not kwargs and len(args) == len(params):
        return list(args)
    given = dict(zip(params, args))
    faults = [f"takes {len(params)} arguments, not {len(args)}"] * (len(args) > len(given))
    faults += [f"got two values for '{name}'" for name in kwargs if name in given]
    # Polars looks for this wording, which is Python's.
    faults += [f"got an unexpected keyword argument '{name}'" for name in kwargs
               if name not in params]
    given.update(kwargs)
    faults += [f"is missing a value for '{name}'" for name in params if name not in given]
    if faults:
        raise TypeError(f"the program {faults[0]}; its parameters are {params}")
    return [given[name] for name in params]
