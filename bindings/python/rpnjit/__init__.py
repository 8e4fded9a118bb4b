"""Formulas compiled to vector code, for NumPy, pandas and Dask arrays."""

from . import _core
from ._errors import Error, ProgramWarning
from ._evaluate import evaluate
from ._program import Program, compile

__all__ = ["Error", "Program", "ProgramWarning", "compile", "evaluate", "set_num_threads"]
__version__ = _core.version()


def set_num_threads(count: int) -> int:
    """Sets the most threads that one call uses, 0 for one on each core. Returns the old setting."""
    if count < 0:
        raise ValueError("the number of threads cannot be negative")
    return _core.set_num_threads(count)
