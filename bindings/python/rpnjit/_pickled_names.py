"""Keeps the names that pickles use, wherever their objects are now defined.

A pickle names a function or a class by its module. Those of released versions name the modules of
a flat package, for programs and lambdified functions, for the public functions themselves, and for
the tasks in a graph of Dask's.
"""

import sys
from types import ModuleType
from typing import Any

from rpnjit import _evaluate, _lambdify, _program
from rpnjit._data import arrays, lazy
from rpnjit._evaluate import calls, reductions
from rpnjit._lambdify import function, recipes, results
from rpnjit._program import lazy_aggregates, pointers, program

# New pickles also use these names, so that the files within a folder are free to move.
FOLDERS: list[tuple[ModuleType, list[Any]]] = [
    (_evaluate, [calls.evaluate, calls.evaluate_block]),
    (_lambdify, [function.lambdify, function.Lambdified, recipes.GraphRecipe, recipes.Recipe,
                 results.Block]),
    (_program, [program.compile, program.named_results, program.Program, program.restore])]
for folder, objects in FOLDERS:
    for each in objects:
        each.__module__ = folder.__name__
        setattr(folder, each.__name__, each)

sys.modules.update({"rpnjit._arrays": arrays, "rpnjit._lazy": lazy,
                    "rpnjit._lazy_aggregates": lazy_aggregates, "rpnjit._pointers": pointers,
                    "rpnjit._reductions": reductions})
