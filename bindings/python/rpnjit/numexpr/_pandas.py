"""Taking numexpr's place in pandas."""

import sys
from collections.abc import Callable, Iterator, MutableMapping
from functools import cached_property
from typing import Any


class IndexResolvers(MutableMapping[Any, Any]):
    """A lazy mapping of the names by which an expression can refer to a frame's index and columns.

    pandas copies the index four times to build this mapping for each eval and query, which takes
    longer than most expressions do. This class builds it only when one of the names is used.
    """

    def __init__(self, make: Callable[[Any], dict[Any, Any]], frame: Any) -> None:
        self.make, self.frame = make, frame.copy(deep=False)
        self.names = dict.fromkeys(make(frame.iloc[:0]))

    @cached_property
    def made(self) -> dict[Any, Any]:
        return self.make(self.frame)

    def __contains__(self, name: Any) -> bool:
        return name in self.names

    def __iter__(self) -> Iterator[Any]:
        return iter(self.names)

    def __len__(self) -> int:
        return len(self.names)

    def __getitem__(self, name: Any) -> Any:
        if name not in self.names:
            raise KeyError(name)
        return self.made[name]

    def __setitem__(self, name: Any, value: Any) -> None:
        self.names[name], self.made[name] = None, value

    def __delitem__(self, name: Any) -> None:
        del self.names[name], self.made[name]


def use_in_pandas() -> None:
    """Makes pandas use this module in place of numexpr. Any later `import numexpr` gives it too."""
    this = sys.modules["numexpr"] = sys.modules["rpnjit.numexpr"]
    import pandas
    from pandas.core.computation import expressions

    # If pandas was imported earlier, it has already looked for numexpr, and cached what it found.
    for name, module in list(sys.modules.items()):
        if name.startswith("pandas.core.computation") and hasattr(module, "NUMEXPR_INSTALLED"):
            vars(module).update(NUMEXPR_INSTALLED=True, ne=this)
    expressions.set_use_numexpr(pandas.get_option("compute.use_numexpr"))
    inherited = getattr(pandas.core.generic.NDFrame, "_get_index_resolvers", None)
    if inherited is not None:
        pandas.DataFrame._get_index_resolvers = lambda frame: IndexResolvers(inherited, frame)
