"""The arguments that lambdify() is given, flattened into the parameters of a program."""

import re
from collections.abc import Sequence
from typing import Any

import numpy as np

from rpnjit._translate.graph import Expression, GraphBuilder

# Where a parameter's value is: the position of an argument, and then indices into that.
Path = tuple[Any, ...]


def is_group(item: Any) -> bool:
    return isinstance(item, (list, tuple, np.ndarray)) or type(item).__name__ == "Tuple"


class Arguments:
    """Finds the parameter for a symbol, or for anything else that is listed as an argument."""

    def __init__(self, args: Any, graph: GraphBuilder) -> None:
        if isinstance(args, str):
            args = args.replace(",", " ").split()
        elif isinstance(args, (set, frozenset)):
            raise TypeError("the arguments must have an order; pass a list, not a set")
        elif not hasattr(args, "__iter__") or getattr(args, "is_symbol", False):
            args = [args]
        self.graph = graph
        self.paths: list[Path] = []
        self.by_node: dict[Any, Expression] = {}
        self.by_name: dict[str, Expression | None] = {}
        # The paths of container arguments, such as an IndexedBase, by name. An element becomes a
        # parameter when it is first used.
        self.containers: dict[str, Path] = {}
        # The shape of each MatrixSymbol among them.
        self.shapes: dict[Path, tuple[int, ...]] = {}
        # For each argument, how many numbers it lists, or 0 if it is a single number.
        self.lengths: list[int] = []
        self.names: list[str] = []
        for position, item in enumerate(args):
            before = len(self.paths)
            self.add(item, (position,))
            self.lengths.append(sum(len(path) > 1 for path in self.paths[before:]))
            self.names.append(item if isinstance(item, str) else str(getattr(item, "name", "")))
        self.types = {type(node) for node in self.by_node}

    def add(self, item: Any, path: Path) -> None:
        if type(item).__name__ in ("IndexedBase", "DeferredVector", "MatrixSymbol"):
            self.containers[item.name] = path
            if item.is_Matrix and all(size.is_Integer for size in item.shape):
                self.shapes[path] = tuple(map(int, item.shape))
        elif is_group(item) or getattr(item, "is_Matrix", False):
            for i, each in enumerate(item):
                self.add(each, (*path, i))
        elif item in self.by_node:
            raise ValueError(f"the argument '{item}' is listed twice")
        else:
            self.by_node[item] = param = self.new_param(path)
            if isinstance(item, str) or (item.is_Symbol and not item.is_Dummy):
                self.by_name[str(item)] = None if str(item) in self.by_name else param

    def new_param(self, path: Path) -> Expression:
        self.paths.append(path)
        return self.graph.parameter(len(self.paths) - 1)

    def element(self, container: str, indices: Sequence[Any]) -> Expression | None:
        if container not in self.containers or not all(
                isinstance(index, int) or index.is_Integer for index in indices):
            return None
        key = container, *map(int, indices)
        if key not in self.by_node:
            self.by_node[key] = self.new_param(self.containers[container] + key[1:])
        return self.by_node[key]

    def param_for(self, node: Any) -> Expression | None:
        if type(node) in self.types and (param := self.by_node.get(node)):
            return param
        if self.containers and type(node).__name__ in ("Indexed", "MatrixElement"):
            return self.element(getattr(node.args[0], "name", ""), node.args[1:])
        if not node.is_Symbol or node.is_Dummy:
            return None
        # The elements of a DeferredVector are symbols with names such as "v[0]".
        if element := re.fullmatch(r"(.*)\[(\d+)\]", node.name):
            if param := self.element(element[1], [int(element[2])]):
                return param
        return self.by_name.get(node.name)
