"""Fits a * exp(-k * t) to points with SciPy, using the Jacobian from Program.grad."""

import numpy as np
import rpnjit
from scipy.optimize import least_squares

times = np.linspace(0, 3, 100)
measured = 2.5 * np.exp(-1.3 * times) + 1e-4 * np.sin(700 * times)

residual = rpnjit.compile("in t, y, a, k; a * exp(-k * t) - y")
jacobian = residual.grad("a", "k")
fit = least_squares(lambda p: residual(times, measured, *p), [1, 1],
                    jac=lambda p: np.column_stack(jacobian(times, measured, *p)[1:]))
print("a = {:.3f}, k = {:.3f}".format(*fit.x))
