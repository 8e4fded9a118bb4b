"""Reading the caller's variables without keeping them alive."""

import sys
from collections.abc import Mapping, Sequence
from inspect import CO_OPTIMIZED
from types import FrameType
from typing import Any

# Until Python 3.13, f_locals copies a function's variables into a dictionary that the frame keeps.
# An array that the function then deletes or replaces would stay in memory until it returns.
COPIES_LOCALS = sys.version_info < (3, 13)
# The frame's, our variable's, and getrefcount's own.
UNSHARED_REFERENCES = 3


def look_up(names: Sequence[str], frame: FrameType,
            global_dict: Mapping[str, Any] | None) -> list[Any]:
    """Among the frame's locals, and then in `global_dict` or the frame's globals."""
    inner = frame.f_locals
    outer = frame.f_globals if global_dict is None else global_dict
    try:
        values = []
        for name in names:
            values.append(inner[name] if name in inner else outer[name])
        return values
    finally:
        # What a holder of locals() sees must stay. So must the namespace of a module or a class,
        # and what exec() has added to the copy.
        if COPIES_LOCALS and sys.getrefcount(inner) == UNSHARED_REFERENCES:
            code = frame.f_code
            if code.co_flags & CO_OPTIMIZED:
                for name in code.co_varnames + code.co_cellvars + code.co_freevars:
                    if name in inner:
                        del inner[name]
