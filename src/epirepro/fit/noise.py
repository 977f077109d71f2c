"""Each likelihood as a sum of squares, so that one Gauss-Newton optimiser serves them all.

For counts, the terms are the deviance residuals (McCullagh and Nelder, 1989), and one more for the
rest of -2 log L. The negative binomial has variance m + m²/k, with the best k for the means m at
hand. At that k the likelihood is level in k, so slopes at a fixed k give its exact gradient.
"""

import math

import numpy as np
from scipy.optimize import brentq
from scipy.special import betaln, chdtri, digamma, fdtri, gammaln, xlog1py, xlogy

from epirepro.model.arrays import Array

LEVEL = 0.95
_LEAST_MEAN = 1e-9  # added to each mean, so that a count where none is expected has a finite cost
_NEAR = 1e-5  # a smaller deviance residual is too near 0/0 to give its own slope
_DISPERSIONS = math.log(1e-3), math.log(1e6)  # the range of log k
_RESOLUTION = 1e-9  # as a share of the counts: smaller residuals are the solver's own error


class Normal:
    """Least squares. All counts share one variance, which is estimated."""

    def __init__(self, counts: Array) -> None:
        self.counts = counts

    def terms(self, means: Array) -> tuple[Array, Array]:
        """The terms whose squares add up to the *cost*, and the slope of each by its mean.

        A last term, which has no slope, may follow those of the counts.
        """
        return means - self.counts, np.ones(len(means))

    def objective(self, cost: float) -> float:
        return cost

    def margin(self, best: float, free: int, tested: int = 1) -> float:
        """By how much the cost may pass the best, in a confidence region for `tested` values."""
        floor = _RESOLUTION**2 * (float(self.counts @ self.counts) or 1)
        return max(best * self._f_ratio(free, tested), floor)

    def _f_ratio(self, free: int, tested: int) -> float:
        """From the F test, which allows for the estimated variance (Bates and Watts, 1988)."""
        spare = len(self.counts) - free
        return float(tested * fdtri(tested, spare, LEVEL) / spare)

    def residuals(self, means: Array) -> Array:
        """To show: positive where the count is above the model."""
        return -self.terms(means)[0][: len(means)]

    def dispersion(self, means: Array) -> float | None:
        return None


class Poisson(Normal):
    def terms(self, means: Array) -> tuple[Array, Array]:
        y, m = self.counts, _positive(means)
        deviances = 2 * (_log_ratio(y, m) - (y - m))
        return _deviance_terms(y, m, deviances, m, -2 * (xlogy(y, y) - y - gammaln(y + 1)).sum())

    def objective(self, cost: float) -> float:
        """The negative log-likelihood."""
        return cost / 2

    def margin(self, best: float, free: int, tested: int = 1) -> float:
        return float(chdtri(tested, 1 - LEVEL))


class NegativeBinomial(Poisson):
    def terms(self, means: Array) -> tuple[Array, Array]:
        y, m, k = self.counts, _positive(means), self.dispersion(means)
        deviances = 2 * (_log_ratio(y, m) - _log_ratio(y + k, m + k))
        ways = -np.log(y + k) - betaln(k, y + 1)
        saturated = ways - k * np.log1p(y / k) + xlogy(y, y / (y + k))
        return _deviance_terms(y, m, deviances, m + m * m / k, -2 * saturated.sum())

    def margin(self, best: float, free: int, tested: int = 1) -> float:
        """The F test on the scale of -2 log L, since k is estimated as a variance is."""
        return len(self.counts) * math.log1p(self._f_ratio(free, tested))

    def dispersion(self, means: Array) -> float:
        y, m = self.counts, _positive(means)

        def score(log_k: float) -> float:
            k = math.exp(log_k)
            return k * (digamma(y + k) - digamma(k) - np.log1p(m / k) + (m - y) / (m + k)).sum()

        least, most = _DISPERSIONS
        if not score(most) < 0:
            return math.exp(most)
        return math.exp(brentq(score, least, most, xtol=1e-8) if score(least) > 0 else least)


NOISES = {"normal": Normal, "poisson": Poisson, "negative_binomial": NegativeBinomial}


def _positive(means: Array) -> Array:
    return np.maximum(means, 0) + _LEAST_MEAN


def _log_ratio(y: Array, m: Array) -> Array:
    """y log(y/m), without cancellation where the two are close."""
    return np.where(2 * y > m, xlog1py(y, (y - m) / m), xlogy(y, y / m))


def _deviance_terms(
    y: Array, m: Array, deviances: Array, variances: Array, rest: float
) -> tuple[Array, Array]:
    terms = np.sign(m - y) * np.sqrt(np.maximum(deviances, 0))
    is_near = abs(terms) < _NEAR
    slopes = np.where(is_near, variances**-0.5, (m - y) / variances / np.where(is_near, 1, terms))
    return np.append(terms, math.sqrt(max(rest, 0))), slopes
