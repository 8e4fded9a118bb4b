"""evaluate(): formulas in Python's syntax, with NumPy's dtypes."""
