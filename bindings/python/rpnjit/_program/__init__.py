"""compile(), and the programs that it makes."""

from rpnjit._program.program import named_results, restore

# Pickles refer to these functions by this module's name.
__all__ = ["named_results", "restore"]
named_results.__module__ = restore.__module__ = __name__
