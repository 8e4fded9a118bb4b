"""Reading the caller's variables without keeping them alive.

Until Python 3.13, f_locals copies a function's variables into a dictionary that the frame keeps, so
an array that the function then deletes would stay in memory until it returns. We set the copies to
None. Python renews them before anyone else gets to see the dictionary.
"""

import sys
from collections.abc import Callable, Mapping, Sequence
from inspect import CO_OPTIMIZED
from types import CodeType, FrameType
from typing import Any

COPIES_LOCALS = sys.version_info < (3, 13)
# The frame's, our variable's, and getrefcount's own.
UNSHARED_REFERENCES = 3
# The latest caller's code, and its blanks. A code object is too slow to hash for a larger cache.
latest: tuple[CodeType | None, dict[str, None]] = (None, {})


def blanks(code: CodeType) -> dict[str, None]:
    """None for each variable that is copied. Those of a module or a class are not."""
    names = code.co_varnames + code.co_cellvars + code.co_freevars
    return dict.fromkeys(names) if code.co_flags & CO_OPTIMIZED else {}


def look_up(names: Sequence[str], frame: FrameType, global_dict: Mapping[str, Any] | None,
            default_for: Callable[..., Any]) -> list[Any]:
    """Among the frame's locals, and then in `global_dict` or the frame's globals. For any other
    name, `default_for` gets it and those two."""
    global latest
    inner = frame.f_locals
    outer = frame.f_globals if global_dict is None else global_dict
    try:
        values = []
        for name in names:
            try:
                values.append(inner[name] if name in inner else outer[name])
            except KeyError:
                values.append(default_for(name, list(inner), outer))
        return values
    finally:
        # What a holder of locals() sees must stay.
        if COPIES_LOCALS and sys.getrefcount(inner) == UNSHARED_REFERENCES:
            code, blank = latest
            if code is not frame.f_code:
                _, blank = latest = frame.f_code, blanks(frame.f_code)
            if blank:
                inner.update(blank)
