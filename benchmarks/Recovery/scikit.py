"""Times scikit-learn's Lasso and LassoLars for RecoveryComparison.cs, and judges all three solutions by one formula.

Usage: scikit.py FILE ROWS COLUMNS ALPHA TOLERANCE, where FILE holds the doubles of A by columns, of y and of a solution.
Prints the two times, then the optimality residuals of that solution, of Lasso and of LassoLars.
"""
import sys
import time

import numpy as np
from sklearn.linear_model import Lasso, LassoLars

rows, columns, alpha, tolerance = int(sys.argv[2]), int(sys.argv[3]), float(sys.argv[4]), float(sys.argv[5])
entries, y, given = np.split(np.fromfile(sys.argv[1]), [rows * columns, rows * columns + rows])
a = entries.reshape((rows, columns), order="F")
shared = dict(alpha=alpha / rows, fit_intercept=False, max_iter=100_000)


def optimality(u):
    g = a.T @ (y - a @ u)
    # LassoLars leaves round-off in the entries that it drops.
    used = np.abs(u) > 1e-12 * np.abs(u).max()
    return np.where(used, np.abs(g - alpha * np.sign(u)), np.maximum(np.abs(g) - alpha, 0)).max() / alpha


def fastest(model):
    """The least processor time of up to five fits, or of as many as start within two seconds."""
    times = []
    while len(times) < 5 and sum(times) < 2:
        start = time.process_time()
        model.fit(a, y)
        times.append(time.process_time() - start)
    return min(times), optimality(np.ravel(model.coef_))


# Lasso stops on a duality gap. Warm starts find about the loosest setting that meets the tolerance, and are not timed.
search = Lasso(tol=1e-3, warm_start=True, copy_X=False, **shared)
while optimality(search.fit(a, y).coef_) > tolerance and search.tol > 1e-15:
    search.tol /= 2
while (lasso := fastest(Lasso(tol=search.tol, copy_X=False, **shared)))[1] > tolerance and search.tol > 1e-15:
    search.tol /= 4
lars = fastest(LassoLars(fit_path=False, **shared))
print(lasso[0], lars[0], optimality(given), lasso[1], lars[1])
