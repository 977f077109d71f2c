"""Signs that the counts do not scatter as the noise model assumes."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import chdtri

from epirepro.fit.noise import Normal, Poisson
from epirepro.model.arrays import Array
from epirepro.paper.counts import CountSeries

_RARE = 0.01  # a sign counts where chance alone would give it less often than this
_RARE_DEVIATIONS = 2.33  # the same, in standard deviations
_EXACT = 1e-8  # as a share of the counts: smaller residuals are the solver's own


class Misfit:
    """Of the best fit, which has these `means` and so many `free` values."""

    def __init__(
        self, noise: Normal, series: Sequence[CountSeries], means: Array, free: int
    ) -> None:
        self.scatter = 1.0  # the variance of the counts over that of Poisson counts
        if type(noise) is Poisson:
            # Pearson's statistic, kept from being ruled by means that are nearly zero.
            pearson = float(((noise.counts - means) ** 2 / np.maximum(means, 1)).sum())
            if pearson > chdtri(len(means) - free, _RARE):
                self.scatter = pearson / (len(means) - free)
        self.correlations: dict[str, float] = {}  # of successive residuals, by series
        self.unevenness = 1.0  # under least squares, the variance at large counts over the mean one
        if abs(noise.counts - means).max() <= _EXACT * max(abs(noise.counts).max(), 1):
            return
        if type(noise) is Normal:
            self.unevenness = _unevenness((noise.counts - means) ** 2, means**2)
        for one, residuals in zip(series, by_series(noise.residuals(means), series), strict=True):
            correlation = residuals[1:] @ residuals[:-1] / (residuals @ residuals or 1)
            if correlation > _RARE_DEVIATIONS / math.sqrt(len(residuals)):
                self.correlations[one.name] = float(correlation)

    @property
    def inflation(self) -> float:
        """By about this factor, the noise model understates the variance of an estimate.

        It is that of quasi-likelihood or of uneven errors, times that of a mean of AR(1) errors.
        """
        correlation = max(self.correlations.values(), default=0)
        return self.scatter * self.unevenness * (1 + correlation) / (1 - correlation)


def _unevenness(squares: Array, weights: Array) -> float:
    """1, unless the squared residuals rise with the weights by more than chance.

    Large means steer a fit, so the ratio weighs them as the sandwich estimate of variance does.
    """
    if not np.ptp(weights):
        return 1.0
    first, second = np.argsort([squares, weights], kind="stable").argsort()
    spearman = 1 - 6 * ((first - second) ** 2).mean() / (len(squares) ** 2 - 1)
    is_rising = spearman > _RARE_DEVIATIONS / math.sqrt(len(squares))
    return max(float(np.average(squares, weights=weights) / squares.mean()), 1) if is_rising else 1


def by_series(values: Array, series: Sequence[CountSeries]) -> list[Array]:
    return np.split(values, np.cumsum([len(one.times) for one in series])[:-1])
