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
# The references to a locals dictionary that nobody else holds: the frame's, our variable's, and
# getrefcount's argument.
UNSHARED_REFERENCES = 3
# The latest caller's code, and blanks() of it. Code objects hash too slowly for a larger cache.
latest: tuple[CodeType | None, dict[str, None]] = (None, {})


def blanks(code: CodeType) -> dict[str, None]:
    """Maps each variable that f_locals copies to None. A module's or a class's are not copied."""
    names = code.co_varnames + code.co_cellvars + code.co_freevars
    return dict.fromkeys(names) if code.co_flags & CO_OPTIMIZED else {}


def look_up(names: Sequence[str], frame: FrameType, global_dict: Mapping[str, Any] | None,
            default_for: Callable[..., Any]) -> list[Any]:
    """Looks up each name in the frame's locals, and then in `global_dict` or else the frame's
    globals. A name in neither gets the value default_for(name, local names, globals)."""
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
        # Leave the dictionary alone if someone else holds it, as after a call of locals().
        if COPIES_LOCALS and sys.getrefcount(inner) == UNSHARED_REFERENCES:
            code, blank = latest
            if code is not frame.f_code:
                _, blank = latest = frame.f_code, blanks(frame.f_code)
            if blank:
                inner.update(blank)
