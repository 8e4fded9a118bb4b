"""lambdify(): SymPy's expressions as compiled functions."""

from rpnjit._lambdify.function import Lambdified
from rpnjit._lambdify.recipes import GraphRecipe, Recipe
from rpnjit._lambdify.results import Block

# Pickles refer to these classes by this module's name.
__all__ = ["Block", "GraphRecipe", "Lambdified", "Recipe"]
Block.__module__ = GraphRecipe.__module__ = Lambdified.__module__ = Recipe.__module__ = __name__
