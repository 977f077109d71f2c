"""Partial rank correlation coefficients (Marino, Hogue, Ray and Kirschner, 2008).

A parameter's is the correlation of its ranks with the output's, once the linear effect of the other
parameters' ranks is taken out of both.
"""

import numpy as np

from epirepro.model.arrays import Array

SPARE_DRAWS = 8  # beyond one for each parameter, without which there are no coefficients
_ROUNDING = 1e-9  # share of the output's ranks that is left when the others explain it all


def prcc(sample: Array, output: Array, confidence: float) -> Array:
    """`sample` is by parameter and draw. The result has for each its estimate, low, high and p.

    The interval is by Fisher's transformation, and p is from Student's t, two-sided.
    """
    from scipy import stats  # slow to import, and no shard needs it

    count, draws = sample.shape
    ranks = stats.rankdata([*sample, output], axis=1)
    ranks -= ranks.mean(axis=1, keepdims=True)
    x, y = ranks[:-1].T, ranks[-1]
    # One regression on all the parameters gives each partial one (Frisch, Waugh and Lovell).
    inverse = np.linalg.pinv(x.T @ x, hermitian=True)
    slopes = inverse @ (x.T @ y)
    explained = slopes / np.sqrt(np.diag(inverse))
    left = np.hypot(explained, np.linalg.norm(y - x @ slopes))
    is_left = left > _ROUNDING * np.linalg.norm(y)
    r = np.divide(explained, left, out=np.zeros(count), where=is_left)
    freedom = draws - count - 1
    with np.errstate(divide="ignore"):
        z, t = np.arctanh(r), r * np.sqrt(freedom / (1 - r**2))
    width = stats.norm.ppf((1 + confidence) / 2) / np.sqrt(freedom - 1)
    p = 2 * stats.t.sf(abs(t), freedom)
    return np.column_stack([r, np.tanh(z - width), np.tanh(z + width), p])
