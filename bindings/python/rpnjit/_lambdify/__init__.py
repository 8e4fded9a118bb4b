"""lambdify(): SymPy's expressions as compiled functions."""
