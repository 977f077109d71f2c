"""Sobol indices and their bootstrap confidence intervals, by SciPy."""

import warnings

import numpy as np
from scipy import stats

from epirepro.model.arrays import Array

_RESAMPLES = 299


def sobol_indices(outputs: Array, confidence: float, seed: int) -> Array:
    """From one output by sample (A, B, then each AB) and draw.

    The result is by parameter, by first order and total, and by estimate, low and high.
    """
    parameters, draws = len(outputs) - 2, outputs.shape[1]
    if parameters == 1:  # on which SciPy fails
        return sobol_indices(outputs[[0, 1, 2, 2]], confidence, seed)[:1]

    def estimate(chosen: np.ndarray) -> Array:
        sample = outputs[:, None, chosen]
        design = {"f_A": sample[0], "f_B": sample[1], "f_AB": sample[2:]}
        found = stats.sobol_indices(func=design, n=draws)
        return np.column_stack([found.first_order.ravel(), found.total_order.ravel()])

    with warnings.catch_warnings():
        # A parameter without any effect has a degenerate interval, and rightly so.
        warnings.simplefilter("ignore", stats.DegenerateDataWarning)
        # The result's own `bootstrap` adds a jackknife, whose time is quadratic in the draws.
        interval = stats.bootstrap(
            [np.arange(draws)],
            estimate,
            n_resamples=_RESAMPLES,
            vectorized=False,
            method="percentile",
            confidence_level=confidence,
            rng=np.random.default_rng(seed),
        ).confidence_interval
    return np.stack([estimate(np.arange(draws)), interval.low, interval.high], axis=-1)
