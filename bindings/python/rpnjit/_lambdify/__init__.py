"""lambdify(): SymPy's expressions as compiled functions."""

from rpnjit._lambdify.function import Block, Lambdified, Recipe

# Pickles find these here.
__all__ = ["Block", "Lambdified", "Recipe"]
Block.__module__ = Lambdified.__module__ = Recipe.__module__ = __name__
